import { RasterFrame, VectorFrame, type Tile } from 'geoframes';
import { expectTypeOf } from 'vitest';

type RowOf<Frame extends { toRows(): Promise<unknown[]> }> = Awaited<
  ReturnType<Frame['toRows']>
>[number];
type BandsOf<Frame extends { toRows(): Promise<unknown[]> }> = keyof {
  [K in keyof RowOf<Frame> as RowOf<Frame>[K] extends Tile ? K : never]: 0;
};

declare const scenes: { red: string; nir: string; date: Date; cloud: number }[];
const catalog = RasterFrame.fromCatalog(scenes, { bands: ['red', 'nir'], time: 'date' });
expectTypeOf<BandsOf<typeof catalog>>().toEqualTypeOf<'red' | 'nir'>();
expectTypeOf<RowOf<typeof catalog>['cloud']>().toEqualTypeOf<number>();
// @ts-expect-error: no such column
RasterFrame.fromCatalog(scenes, { bands: ['rde'] });
// @ts-expect-error: no such column
RasterFrame.fromCatalog(scenes, { bands: ['red'], time: 'when' });

export const files = RasterFrame.read({ a: 'a.tif', b: ['b.tif'] }, { method: 'bilinear' });
expectTypeOf<BandsOf<typeof files>>().toEqualTypeOf<'a' | 'b'>();

const ndvi = catalog.mask('red > 1').withBand('ndvi', '(nir - red) / (nir + red)').select('ndvi');
expectTypeOf<BandsOf<typeof ndvi>>().toEqualTypeOf<'ndvi'>();
// @ts-expect-error: select has dropped it
ndvi.reclassify('red', { 1: 2 });

export const classes = ndvi
  .reclassify('ndvi', [[0, 1, 5]], { as: 'class' })
  .stack(catalog)
  .stack(ndvi);
expectTypeOf<BandsOf<typeof classes>>().toEqualTypeOf<
  'ndvi' | 'class' | 'red' | 'nir' | 'ndvi_2'
>();

expectTypeOf(await ndvi.stats(['mean', 'count'], { period: 'month' }).toRows()).toEqualTypeOf<
  { time: Date | null; mean: number | null; count: number }[]
>();
expectTypeOf(await catalog.stats('max', { by: 'cloud' }).toRows()).toEqualTypeOf<
  { cloud: number; red_max: number | null; nir_max: number | null }[]
>();
expectTypeOf(
  await catalog
    .groupBy('cloud')
    .agg({ top: ['red', 'max'] })
    .toRows(),
).toEqualTypeOf<{ cloud: number; top: number | null }[]>();
// @ts-expect-error: no such band
catalog.stats({ x: ['blue', 'mean'] });

export const one = catalog.composite('p90', { by: 'cloud' });
expectTypeOf<BandsOf<typeof one>>().toEqualTypeOf<'red' | 'nir'>();
expectTypeOf<keyof RowOf<typeof one>>().toEqualTypeOf<
  'source' | 'time' | 'crs' | 'extent' | 'cloud' | 'red' | 'nir'
>();
export const several = catalog.composite(['min', 'max']);
expectTypeOf<BandsOf<typeof several>>().toEqualTypeOf<`${'red' | 'nir'}_${'min' | 'max'}`>();
export const counted = ndvi.composite('histogram', { values: [1, 2] });
expectTypeOf<BandsOf<typeof counted>>().toEqualTypeOf<'ndvi_1' | 'ndvi_2'>();
// @ts-expect-error: no such statistic
catalog.composite('average');

const farms = VectorFrame.read<{ farm: string }>('farms.zip');
const [farm] = await farms.zonalStats(ndvi.mosaic().composite('p90'), ['mean']).toRows();
expectTypeOf(farm.mean).toEqualTypeOf<number | null>();

export const mapped = catalog.mapTiles(
  ({ bands, row }) => bands.red.map((red) => red * row.cloud),
  { bands: ['x'] },
);
expectTypeOf<BandsOf<typeof mapped>>().toEqualTypeOf<'x'>();
// @ts-expect-error: the function must give the bands that it names
catalog.mapTiles(({ bands }) => ({ y: bands.red }), { bands: ['x'] });

const [pixel] = await ndvi.pixels().toRows();
expectTypeOf(pixel.ndvi).toEqualTypeOf<number | null>();
expectTypeOf(pixel.pixelX).toEqualTypeOf<number>();
expectTypeOf((await catalog.metadata().toRows())[0].bands).toEqualTypeOf<string[]>();
