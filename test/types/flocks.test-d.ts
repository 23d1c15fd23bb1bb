import { VectorFrame, type Geometry } from 'geoframes';
import { expectTypeOf } from 'vitest';

const ships = VectorFrame.read<{
  mmsi: number | null;
  name: string;
  at: Date;
  iso: string;
  frame: number;
}>('ships.csv');
const sizes = { diameter: 100, minSize: 3 };

const [flock] = await ships.findFlocks({ id: 'mmsi', time: 'at', ...sizes, minSteps: 3 }).toRows();
expectTypeOf(flock).toEqualTypeOf<{
  members: number[];
  size: number;
  start: Date;
  end: Date;
  steps: number;
  distance: number;
  geometry: Geometry | null;
}>();

const [disk] = await ships.findDisks({ id: 'name', time: 'frame', ...sizes }).toRows();
expectTypeOf(disk).toEqualTypeOf<{
  members: string[];
  size: number;
  time: number;
  geometry: Geometry | null;
}>();

const [fromText] = await ships.findDisks({ id: 'name', time: 'iso', ...sizes }).toRows();
expectTypeOf(fromText.time).toEqualTypeOf<Date>();

const [untyped] = await VectorFrame.read('any.csv')
  .findDisks({ id: 'a', time: 'b', ...sizes })
  .toRows();
expectTypeOf(untyped.time).toEqualTypeOf<Date | number>();
expectTypeOf(untyped.members).toEqualTypeOf<(string | number | bigint)[]>();

// @ts-expect-error: no such column
ships.findDisks({ id: 'msi', time: 'at', ...sizes });
// @ts-expect-error: minSteps is required
ships.findFlocks({ id: 'mmsi', time: 'at', ...sizes });
// @ts-expect-error: the fixes' columns are gone
ships.findDisks({ id: 'mmsi', time: 'at', ...sizes }).select('name');
