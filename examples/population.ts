// Population moved from the counties of Colorado to a grid of service districts. The borders are the
// Census Bureau's, from the package us-atlas. The counts and the land cover are made up.
import { readFileSync } from 'node:fs';
import { RasterFrame, VectorFrame } from 'geoframes';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';

const file = new URL('../node_modules/us-atlas/counties-10m.json', import.meta.url);
const atlas = JSON.parse(readFileSync(file, 'utf8')) as Topology<{ counties: GeometryCollection }>;
const counties = VectorFrame.fromRows(
  feature(atlas, atlas.objects.counties)
    .features.filter(({ id }) => String(id).startsWith('08'))
    .map(({ geometry }, i) => ({
      people: 5000 + 1000 * ((i * 37) % 90),
      age: 30 + (i % 20),
      geometry,
    })),
  { crs: 'EPSG:4326' },
);

const districts = VectorFrame.fromRows(
  Array.from({ length: 8 }, (_, i) => {
    const [west, south] = [-110 + 2 * (i % 4), 36.5 + 2.5 * Math.floor(i / 4)];
    const [east, north] = [west + 2, south + 2.5];
    const corners = `${west} ${south}, ${east} ${south}, ${east} ${north}, ${west} ${north}`;
    return { district: `D${i + 1}`, wkt: `POLYGON ((${corners}, ${west} ${south}))` };
  }),
  { wkt: 'wkt', crs: 'EPSG:4326' },
);

const [FOREST, FARMLAND, TOWN] = [41, 82, 23];
const [width, height] = [400, 250];
const cover = Uint8Array.from({ length: width * height }, (_, pixel) => {
  const wave = Math.sin((pixel % width) / 11) * Math.cos(Math.floor(pixel / width) / 8);
  return wave > 0.9 ? TOWN : wave > -0.2 ? FARMLAND : FOREST;
});
const density = RasterFrame.fromArray({
  width,
  height,
  transform: [-110, 0.02, 0, 41.5, 0, -0.02],
  crs: 'EPSG:4326',
  bands: { cover },
}).reclassify('cover', { [FOREST]: 0.1, [FARMLAND]: 1, [TOWN]: 50 });

const moved = districts
  .arealInterpolate(counties, { extensive: ['people'] })
  .rename({ people: 'byArea' })
  .arealInterpolate(counties, { extensive: ['people'], intensive: ['age'], weights: density })
  .rename({ people: 'byLandCover' });

await moved.drop('geometry').show();
console.log('The districts cover the state, so nobody is lost:');
await counties.agg({ counties: ['people', 'sum'] }).show();
await moved.agg({ byArea: ['byArea', 'sum'], byLandCover: ['byLandCover', 'sum'] }).show();
