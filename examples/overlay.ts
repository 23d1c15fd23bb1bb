// Makes city blocks from a street network, and shares the people of two wards among them by area.
import { VectorFrame } from 'geoframes';

const [EAST, NORTH] = [500_000, 5_000_000];
const path = (...points: [x: number, y: number][]): string =>
  points.map(([x, y]) => `${EAST + x} ${NORTH + y}`).join(', ');
const options = { wkt: 'wkt', crs: 32633 } as const;

// The streets cross between their vertices, and run on past the last crossing.
const streets = VectorFrame.fromRows(
  [0, 100, 200, 300].flatMap((at, i) => [
    { street: `Street ${i + 1}`, wkt: `LINESTRING (${path([-30, at], [340, at + 10])})` },
    { street: `Avenue ${i + 1}`, wkt: `LINESTRING (${path([at, -30], [at + 10, 340])})` },
  ]),
  options,
);

const ward = (west: number, east: number): string =>
  `POLYGON ((${path([west, -50], [east, -50], [east, 350], [west, 350], [west, -50])}))`;
const wards = VectorFrame.fromRows(
  [
    { ward: 'West', people: 4000, wkt: ward(-50, 150) },
    { ward: 'East', people: 1000, wkt: ward(150, 350) },
  ],
  options,
).withColumn('density', 'people / area(geometry)');

console.log('People in each block');
await streets
  .polygonize()
  .overlay(wards)
  .withColumn('share', 'density * area(geometry)')
  .dissolve('faceId', { people: ['share', 'sum'], wards: ['ward', 'variety'] })
  .drop('geometry')
  .show();

console.log('Dead ends in each ward');
await streets
  .toDcel()
  .overlay(wards)
  .dangles()
  .withColumn('metres', 'length(geometry)')
  .groupBy('ward')
  .agg({ ends: ['street', 'count'], metres: ['metres', 'sum'] })
  .show();
