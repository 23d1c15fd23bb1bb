// Where in Colorado could a solar farm go? The borders are the Census Bureau's, from the package
// us-atlas. The power lines, houses and terrain are made up.
import { readFileSync } from 'node:fs';
import { RasterFrame, VectorFrame } from 'geoframes';
import { feature } from 'topojson-client';

const file = new URL('../node_modules/us-atlas/states-10m.json', import.meta.url);
const atlas = JSON.parse(readFileSync(file, 'utf8')) as Parameters<typeof feature>[0];
const colorado = VectorFrame.fromGeoJSON(feature(atlas, 'states')).filter('name == "Colorado"');

const powerLines = VectorFrame.fromRows(
  [
    { wkt: 'LINESTRING (-109 39.1, -106.8 39.6, -105 39.7, -102 39.3)' },
    { wkt: 'LINESTRING (-104.9 41, -105 39.7, -104.6 38.2, -104.5 37)' },
  ],
  { wkt: 'wkt', crs: 'EPSG:4326' },
);

const houses = VectorFrame.fromRows(
  Array.from({ length: 20_000 }, (_, i) => ({
    lon: -105 + 3 * Math.sin(i * 12.9898) * Math.sin(i * 0.71),
    lat: 39.3 + 1.7 * Math.sin(i * 78.233) * Math.cos(i * 0.37),
  })),
  { x: 'lon', y: 'lat', crs: 'EPSG:4326' },
);

const [width, height] = [720, 420];
const metres = Float32Array.from({ length: width * height }, (_, pixel) => {
  const [x, y] = [pixel % width, Math.floor(pixel / width)];
  const mountains = Math.exp(-(((x - 260) / 130) ** 2));
  return 1300 + mountains * (1800 + 900 * Math.sin(x / 7) * Math.cos(y / 9));
});
const dem = RasterFrame.fromArray({
  width,
  height,
  transform: [-109.1, 0.01, 0, 41.1, 0, -0.01],
  crs: 'EPSG:4326',
  bands: { metres },
});

const pieces = await colorado
  .constrain(
    [
      { name: 'far from a line', within: powerLines, distance: 8000 },
      { name: 'steep', raster: dem.slope(), where: 'slope < 3' },
      { name: 'near a house', outside: houses, distance: 1000 },
    ],
    { minArea: 2e6, keepRejected: true },
  )
  .withColumn('km2', 'area / 1e6')
  .cache();

console.log('What each rule cost:');
await pieces
  .groupBy('rejectedBy')
  .agg({ pieces: ['area', 'count'], km2: ['km2', 'sum'] })
  .show();

console.log('The largest sites:');
await pieces
  .filter('isNull(rejectedBy)')
  .sort('area', { descending: true })
  .limit(5)
  .centroid()
  .select('km2')
  .show();
