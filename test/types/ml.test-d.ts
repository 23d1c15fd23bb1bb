import { Frame, RasterFrame, VectorFrame, type DanfoFrame } from 'geoframes';
import { sql, vectorSql } from 'geoframes/sql';
import { expectTypeOf } from 'vitest';

const rowOf = async <Row>(frame: { toRows(): Promise<Row[]> }) => (await frame.toRows())[0];

const fields = VectorFrame.read<{ crop: string; code: number }>('fields.zip');
const image = RasterFrame.read({ red: 'red.tif', nir: 'nir.tif' });

expectTypeOf((await fields.toMatrix(['code'])).data).toEqualTypeOf<Float32Array>();
expectTypeOf(
  (await image.toMatrix(['red'], { dtype: 'float64' })).data,
).toEqualTypeOf<Float64Array>();
for await (const { columns } of fields.shuffle().matrixBatches(['code'])) {
  expectTypeOf(columns).toEqualTypeOf<'code'[]>();
}
// @ts-expect-error There is no such column.
await fields.toMatrix(['cod']);
// @ts-expect-error There is no such column.
fields.sample({ n: 1, by: 'cod' });

const folded = await rowOf(fields.withFolds({ folds: 5, blockSize: 100, group: 'crop' }));
expectTypeOf(folded.fold).toEqualTypeOf<number | null>();

const pixel = await rowOf(image.samplePixels({ labels: fields, by: 'crop', n: 9 }));
expectTypeOf([pixel.red, pixel.code, pixel.pixelX]).toEqualTypeOf<number[]>();
image.samplePixels({ by: 'red', n: 9 });
// @ts-expect-error Without labels, there is no such column.
image.samplePixels({ by: 'crop', n: 9 });

const chip = await rowOf(image.chips({ size: 8, labels: fields, value: 'code' }));
expectTypeOf([chip.red, chip.label]).toEqualTypeOf<Float32Array[]>();
expectTypeOf(await rowOf(image.chips({ size: 8 }))).not.toHaveProperty('label');
// @ts-expect-error The labels have no such column.
image.chips({ size: 8, labels: fields, value: 'cod' });

image.predict(({ data }) => data).select('prediction');
image.predict(({ data }) => ({ a: data, b: data }), { bands: ['a', 'b'] }).select('b');
// @ts-expect-error The input's bands are gone.
image.predict({ module: 'model.js' }).select('red');

expectTypeOf(sql<{ n: number }>('select 1 n', { fields, image })).toEqualTypeOf<
  Frame<{ n: number }>
>();
vectorSql('from fields where code = $code', { fields }, { code: 1 }).buffer(5);
// @ts-expect-error A table must be a frame.
sql('from rows', { rows: [{ a: 1 }] });

const dataFrame = await fields.toDanfo();
expectTypeOf(dataFrame).toEqualTypeOf<DanfoFrame>();
VectorFrame.fromDanfo<{ code: number }>(dataFrame, { crs: 4326 }).select('code');
