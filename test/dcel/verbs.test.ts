import { VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { features, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';
import { faultOf } from './geos.js';
import {
  areaOf,
  box,
  boxRing,
  lengthOf,
  line,
  point,
  points,
  polygon,
  polygonsOf,
} from './shapes.js';

const warnings = strictQueries();
const withAreas = async (frame) =>
  (await frame.toRows()).map(({ geometry, ...row }) => ({ ...row, area: areaOf(geometry) }));

describe('dissolve', () => {
  const plots = VectorFrame.fromRows([
    { owner: 'b', value: 1, geometry: box(0, 0, 1, 1) },
    { owner: null, value: 2, geometry: box(0, 0, 5, 1) },
    { owner: 'b', value: 4, geometry: box(1, 0, 2, 1) },
    { owner: 'a', value: 8, geometry: box(9, 9, 11, 11) },
    { owner: 'c', value: 16, geometry: null },
    { owner: 'a', value: 32, geometry: box(10, 10, 12, 12) },
  ]);

  test('gives a row for each key, in order, with its aggregates', async () => {
    expect(await withAreas(plots.dissolve('owner', { total: ['value', 'sum'] }))).toEqual([
      { owner: 'a', total: 40, area: 7 },
      { owner: 'b', total: 5, area: 2 },
      { owner: 'c', total: 16, area: 0 },
      { owner: null, total: 2, area: 5 },
    ]);
    expect(warnings).toEqual([]);
  });

  test('without keys gives one row, with no inner border', async () => {
    const [{ geometry }, ...rest] = await plots.dissolve().toRows();
    expect([polygonsOf(geometry).length, areaOf(geometry), rest]).toEqual([2, 12, []]);
    expect(await withAreas(plots.dissolve([], { n: ['value', 'count'] }))).toEqual([
      { n: 6, area: 12 },
    ]);
    expect(await plots.filter('value < 0').dissolve().toRows()).toEqual([]);
  });

  test('keeps what lines and points add to the polygons, once', async () => {
    const mixed = [
      box(0, 0, 2, 2),
      line([1, 1], [4, 1]),
      line([3, 1], [5, 1]),
      point(1, 0.5),
      point(7, 7),
      point(7, 7),
    ];
    const [{ geometry }] = await features(mixed).dissolve().toRows();
    expect([areaOf(geometry), lengthOf(geometry)]).toEqual([4, 3]);
    expect(geometry.geometries.filter(({ type }) => type === 'Point')).toEqual([point(7, 7)]);
  });

  test('joins groups across chunks', async () => {
    const many = features(
      Array.from({ length: 33_000 }, (_, i) => (i % 32_999 ? null : box(i, 0, i + 1, 1))),
    );
    const merged = many.withColumn('key', 'id % 32999').dissolve('key', { last: ['id', 'max'] });
    expect(await withAreas(merged.filter('last != key'))).toEqual([
      { key: 0, last: 32_999, area: 2 },
    ]);
  });

  test('refuses unknown columns and the geometry', async () => {
    await expect(plots.dissolve('ownr').schema()).rejects.toThrow(/dissolve.*'owner'/);
    await expect(plots.dissolve('geometry').schema()).rejects.toMatchObject({ code: 'NAME_CLASH' });
  });
});

describe('clip', () => {
  const mask = features([box(0, 0, 3, 2), box(2, 0, 4, 2)]);

  test('cuts each row once by all of the mask, and keeps only its columns', async () => {
    const shapes = features([
      box(9, 9, 10, 10),
      box(1, 1, 5, 5),
      line([-1, 0.5], [9, 0.5]),
      point(2.5, 2),
      box(4, 0, 5, 1),
    ]);
    const rows = await shapes.clip(mask).toRows();
    expect(rows.map(({ id }) => id)).toEqual([1, 2, 3]);
    expect(areaOf(rows[0].geometry)).toBe(3);
    expect(rows.slice(1)).toEqual([
      { id: 2, geometry: line([0, 0.5], [4, 0.5]) },
      { id: 3, geometry: point(2.5, 2) },
    ]);
  });

  test('an empty mask leaves nothing', async () => {
    expect(await mask.clip(mask.filter('id < 0')).toRows()).toEqual([]);
  });
});

describe('makeValid', () => {
  const multi = (...polygons) => ({ type: 'MultiPolygon', coordinates: polygons });
  const shell = boxRing(0, 0, 4, 4);

  test.each([
    ['a bow-tie', polygon(points(0, 0, 2, 2, 2, 0, 0, 2, 0, 0)), 2, 2],
    ['an open ring', polygon(shell.slice(0, -1)), 16, 1],
    ['a spike', polygon(points(0, 0, 4, 0, 9, 0, 4, 0, 4, 4, 0, 0)), 8, 1],
    ['a ring that goes round twice', polygon([...shell, ...shell]), 16, 1],
    ['a hole across its shell', polygon(shell, boxRing(3, 1, 5, 2)), 15, 1],
    ['a hole outside its shell', polygon(shell, boxRing(5, 5, 6, 6)), 17, 2],
    ['holes that overlap', polygon(shell, boxRing(1, 1, 2.5, 2), boxRing(2, 1, 3, 2)), 14, 1],
    ['a hole that cuts it in two', polygon(shell, points(0, 2, 2, 1, 4, 2, 2, 3, 0, 2)), 12, 2],
    ['parts that overlap', multi([shell], [boxRing(2, 2, 6, 6)]), 28, 1],
    ['a part in another', multi([shell], [boxRing(1, 1, 2, 2)]), 16, 1],
    ['a ring without area', polygon(points(0, 0, 1, 1, 2, 2, 0, 0)), 0, 0],
  ])('repairs %s', async (_, geometry, area, parts) => {
    const [, row] = await features([box(0, 0, 1, 1), geometry])
      .makeValid()
      .toRows();
    expect([areaOf(row.geometry), polygonsOf(row.geometry).length]).toEqual([area, parts]);
    expect(faultOf(row.geometry)).toBeUndefined();
    expect(warnings).toMatchObject([
      { code: 'REPAIRED_GEOMETRY', message: expect.stringContaining(' row 1 ') },
    ]);
  });

  test('leaves valid geometries as they are', async () => {
    const valid = features([
      polygon(shell.toReversed(), boxRing(1, 1, 2, 2)),
      polygon([
        [0, 0, 5],
        [1, 0, 6],
        [1, 0, 6],
        [1, 1, 7],
        [0, 0, 5],
      ]),
      line([0, 0], [2, 2], [2, 0], [0, 2]),
      point(1, 1),
      null,
    ]);
    expect(await valid.makeValid().toRows()).toEqual(await valid.toRows());
    expect(warnings).toEqual([]);
  });

  test('changes just the random polygons that GEOS finds invalid', async () => {
    const random = seededRandom(Number(process.env.OVERLAY_SEEDS ?? 1));
    const times = (count, make) => Array.from({ length: count }, make);
    const whole = (below) => Math.floor(below * random());
    const ring = (corners) => {
      const path = times(corners, () => [whole(7), whole(7)]);
      return [...path, path[0]];
    };
    const makers = [
      () => polygon(ring(3 + whole(4))),
      () => polygon(boxRing(0, 0, 6, 6), ...times(1 + whole(2), () => ring(3))),
      () => multi(...times(2, () => [ring(3)])),
      () => multi([boxRing(-1, -1, 7, 7), ring(4)], [ring(3)]),
    ];
    const shapes = times(1500, (_, i) => makers[i % makers.length]());
    for (const { id, geometry } of await features(shapes).makeValid().toRows()) {
      const given = JSON.stringify(shapes[id]);
      expect(faultOf(geometry), given).toBeUndefined();
      expect(JSON.stringify(geometry) === given, given).toBe(!faultOf(shapes[id]));
    }
  });
});
