import { Frame, RasterFrame, VectorFrame, type Geometry } from 'geoframes';
import { expectTypeOf } from 'vitest';

const rowOf = async <Row>(frame: { toRows(): Promise<Row[]> }) => (await frame.toRows())[0];
type Shaped<Row> = {
  [K in keyof Row | 'geometry']: K extends keyof Row ? Row[K] : Geometry | null;
};

const wells = VectorFrame.read<{ id: number; reach: number }>('wells.zip');
const tracts = VectorFrame.read<{ id: string; people: number }>('tracts.zip');
type Well = { id: number; reach: number };

expectTypeOf(await rowOf(wells.spatialJoin(tracts, { predicate: 'within' }))).toEqualTypeOf<
  Shaped<Well & { id_2: string; people: number }>
>();
expectTypeOf(await rowOf(wells.spatialJoin(tracts, { how: 'left' }))).toEqualTypeOf<
  Shaped<Well & { id_2: string | null; people: number | null }>
>();
expectTypeOf(await rowOf(wells.nearestJoin(tracts.select('people')))).toEqualTypeOf<
  Shaped<Well & { people: number; distance: number }>
>();
expectTypeOf(
  await rowOf(wells.nearestJoin(tracts.select('people'), { how: 'left' })),
).toEqualTypeOf<Shaped<Well & { people: number | null; distance: number | null }>>();
expectTypeOf(
  await rowOf(wells.buffer('reach').simplify(1).explode().boundary().centroid()),
).toEqualTypeOf<Shaped<Well>>();

const rules = [
  { within: wells, distance: 5 },
  { raster: RasterFrame.read('dem.tif'), where: 'b1 < 9' },
];
expectTypeOf(await rowOf(tracts.constrain(rules))).toEqualTypeOf<Shaped<{ area: number }>>();
expectTypeOf(await rowOf(tracts.constrain(rules, { keepRejected: true }))).toEqualTypeOf<
  Shaped<{ rejectedBy: string | null; area: number }>
>();
expectTypeOf(await rowOf(wells.arealInterpolate(tracts, { extensive: ['people'] }))).toEqualTypeOf<
  Shaped<Well & { people: number | null }>
>();

// @ts-expect-error: there is no such predicate
wells.spatialJoin(tracts, { predicate: 'inside' });
// @ts-expect-error: a table has no geometry
wells.spatialJoin(Frame.fromRows([{ id: 1 }]));
// @ts-expect-error: a misspelt column
wells.buffer('rech');
// @ts-expect-error: a misspelt column
wells.arealInterpolate(tracts, { extensive: ['peple'] });
// @ts-expect-error: a rule is one or the other
tracts.constrain([{ within: wells, outside: wells }]);
