import { Dcel, Frame, VectorFrame, type Geometry } from 'geoframes';
import { expectTypeOf } from 'vitest';

const rowOf = async <Row>(frame: { toRows(): Promise<Row[]> }) => (await frame.toRows())[0];
type Shaped<Row> = {
  [K in keyof Row | 'geometry']: K extends keyof Row ? Row[K] : Geometry | null;
};

const tracts = VectorFrame.read<{ id: number; people: number }>('tracts.zip');
const soils = VectorFrame.read<{ id: string; soil: string }>('soils.zip');

expectTypeOf(await rowOf(tracts.overlay(soils))).toEqualTypeOf<
  Shaped<{ id: number; people: number; id_2: string; soil: string }>
>();
expectTypeOf(await rowOf(tracts.overlay(soils, { how: 'identity' }))).toEqualTypeOf<
  Shaped<{ id: number; people: number; id_2: string | null; soil: string | null }>
>();
expectTypeOf(await rowOf(tracts.overlay(soils, { how: 'difference' }))).toEqualTypeOf<
  Shaped<{ id: number; people: number }>
>();
expectTypeOf(
  await rowOf(tracts.select('id').overlay([soils.select('id'), tracts], { how: 'union' })),
).toEqualTypeOf<
  Shaped<{ id: number | null; id_2: string | null; id_3: number | null; people: number | null }>
>();
expectTypeOf(await rowOf(tracts.overlay([soils].slice()))).toExtend<{
  people: number;
  other?: unknown;
}>();
VectorFrame.read('a.zip').overlay(VectorFrame.read('b.zip')).select('anything');

const dcel = await tracts.toDcel().overlay(soils.toDcel()).cache();
expectTypeOf(dcel.toFrame('identity')).toEqualTypeOf(tracts.overlay(soils, { how: 'identity' }));
expectTypeOf(await rowOf(dcel.overlay(soils).faces())).toEqualTypeOf<
  Shaped<{ faceId: number; rows: number[]; rows_2: number[]; rows_3: number[] }>
>();
expectTypeOf(await rowOf(Dcel.read<[{ id: number }]>('a.dcel').toFrame())).toEqualTypeOf<
  Shaped<{ id: number }>
>();
Dcel.read('a.dcel').overlay(soils).toFrame('union').select('anything');

expectTypeOf(await rowOf(tracts.polygonize())).toEqualTypeOf<Shaped<{ faceId: number }>>();
expectTypeOf(await rowOf(soils.dissolve('soil', { n: ['id', 'count'] }))).toEqualTypeOf<
  Shaped<{ soil: string; n: number }>
>();
expectTypeOf(await rowOf(soils.dissolve())).toEqualTypeOf<{ geometry: Geometry | null }>();
expectTypeOf(tracts.clip(soils).makeValid()).toEqualTypeOf(tracts);

// @ts-expect-error -- a misspelt column
tracts.overlay(soils).select('soill');
// @ts-expect-error -- a difference has only the left's columns
tracts.overlay(soils, { how: 'difference' }).select('soil');
// @ts-expect-error -- a misspelt how
tracts.overlay(soils, { how: 'unoin' });
// @ts-expect-error -- a misspelt key
soils.dissolve('soill');
// @ts-expect-error -- a table has no geometry
tracts.overlay(Frame.fromRows([{ id: 1 }]));
