import { Frame, RasterFrame, VectorFrame } from 'geoframes';

const zones = VectorFrame.read<{ name: string; people: number }>('zones.gpkg');
const scene = RasterFrame.read('scene.tif', { bands: ['red', 'nir'] });

await scene.plot({ rgb: ['nir', 'red', 'red'], layers: [zones, { frame: zones, color: 'white' }] });
await zones
  .zonalStats(scene, 'mean', { by: 'time' })
  .plot({ x: 'time', y: 'red_mean', by: 'name' });
await zones.explore({ column: 'people', layers: [{ frame: scene, band: 'nir', opacity: 0.5 }] });

// @ts-expect-error: there is no such band.
await scene.plot({ band: 'blue' });
// @ts-expect-error: there is no such column.
await zones.plot({ column: 'peeple' });
// @ts-expect-error: there is no such column.
await Frame.fromRows([{ a: 1 }]).plot({ x: 'b' });
// @ts-expect-error: a table has no place on a map.
await zones.plot({ layers: [Frame.fromRows([{ a: 1 }])] });
