import { Frame, VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/close.js';
import { features, strictQueries } from '../support/frames.js';
import {
  areaOf,
  box,
  boxRing,
  lengthOf,
  line,
  point,
  points,
  polygon,
  signedArea,
  totalArea,
} from './shapes.js';

const warnings = strictQueries();
const areas = async (frame) =>
  (await frame.toRows()).map(({ geometry, ...row }) => [...Object.values(row), areaOf(geometry)]);
const names = async (frame) => (await frame.schema()).columns.map(({ name }) => name);
const [a, b] = [features([box(0, 0, 2, 2)]), features([box(1, 1, 3, 3)])];

describe('polygons', () => {
  test.each([
    ['intersection', [[0, 0, 1]]],
    [
      'union',
      [
        [0, 0, 1],
        [0, null, 3],
        [null, 0, 3],
      ],
    ],
    [
      'identity',
      [
        [0, 0, 1],
        [0, null, 3],
      ],
    ],
    [
      'symmetricDifference',
      [
        [0, null, 3],
        [null, 0, 3],
      ],
    ],
    ['difference', [[0, 3]]],
  ] as const)('%s of two boxes', async (how, expected) => {
    expect(await areas(a.overlay(b, { how }))).toEqual(expected);
    expect(await areas(a.toDcel().overlay(b.toDcel()).toFrame(how))).toEqual(expected);
    expect(await a.overlay(b, { how }).count()).toBe(expected.length);
    expect(warnings).toEqual([]);
  });

  test('a clashing column gets the position of its input', async () => {
    const three = a.overlay([b, features([box(1.5, 0, 4, 4)])]);
    expect(await names(three)).toEqual(['id', 'id_2', 'id_3', 'geometry']);
    expect(await areas(three.select('id_3'))).toEqual([[0, 0.5]]);
  });

  test('disjoint and empty layers', async () => {
    for (const other of [features([box(5, 5, 6, 6)]), b.filter('id > 0'), features([null])]) {
      expect(await a.overlay(other).toRows()).toEqual([]);
      expect(await other.overlay(a).toRows()).toEqual([]);
      expect(await names(a.overlay(other))).toEqual(['id', 'id_2', 'geometry']);
      const [first] = await a.overlay(other, { how: 'union' }).toRows();
      expect(first).toEqual({ id: 0, id_2: null, geometry: box(0, 0, 2, 2) });
    }
    const none = a.filter('id > 0');
    expect(await none.overlay(none, { how: 'union', mergeSlivers: 1 }).toRows()).toEqual([]);
  });

  test('a layer with itself', async () => {
    const layer = features([box(0, 0, 1, 1), box(1, 0, 3, 1)]);
    expect(await areas(layer.overlay(layer))).toEqual([
      [0, 0, 1],
      [1, 1, 2],
    ]);
    expect(await layer.overlay(layer, { how: 'difference' }).toRows()).toEqual([]);
  });

  test('a layer that overlaps itself gives a row for each pair', async () => {
    const layer = features([box(0, 0, 2, 2), box(1, 0, 3, 2)]);
    expect(await areas(layer.overlay(b))).toEqual([
      [0, 0, 1],
      [1, 0, 2],
    ]);
  });

  test('a copy moved by 1e-9, far from the origin', async () => {
    const layer = (by) =>
      features(
        [0, 1, 2].map((i) =>
          polygon(
            points(i, 0, i + 1, 0.3, i + 1, 1.3, i, 1, i, 0).map((p) =>
              p.map((v) => 5e6 + 100 * v + by),
            ),
          ),
        ),
      );
    const rows = await layer(0).overlay(layer(1e-9), { how: 'union' }).toRows();
    expect(totalArea(rows.filter(({ id }) => id !== null))).toBeCloseTo(30_000, 5);
    expect(totalArea(rows.filter(({ id_2 }) => id_2 !== null))).toBeCloseTo(30_000, 5);
    expect(warnings).toEqual([]);
  });

  test('shells run anticlockwise and holes clockwise, whatever came in', async () => {
    const donut = features([polygon(boxRing(0, 0, 9, 9).reverse(), boxRing(1, 1, 2, 2))]);
    const [{ geometry }] = await donut.overlay(features([box(-1, -1, 10, 10)])).toRows();
    expect(geometry.coordinates.map(signedArea)).toEqual([81, -1]);
    expect(warnings).toEqual([]);
  });

  test('a bow-tie keeps both lobes, with a warning that names its row', async () => {
    const bowTie = features([box(0, 0, 1, 1), polygon(points(0, 0, 2, 2, 2, 0, 0, 2))]);
    expect(await areas(a.overlay(bowTie))).toEqual([
      [0, 0, 1],
      [0, 1, 2],
    ]);
    expect(warnings).toMatchObject([
      { code: 'REPAIRED_GEOMETRY', message: expect.stringMatching(/input 2.* row 1 /) },
    ]);
  });
});

describe('lines and points', () => {
  const zones = features([box(0, 0, 2, 2), box(2, 0, 4, 2)]);
  const lengths = async (frame) =>
    (await frame.toRows()).map(({ geometry, ...row }) => [
      ...Object.values(row),
      lengthOf(geometry),
    ]);

  test('a line is cut at the borders and keeps its direction', async () => {
    const road = features([line([5, 1], [3, 1], [1, 1])]);
    expect(await road.overlay(zones, { how: 'identity' }).toRows()).toEqual([
      { id: 0, id_2: 0, geometry: line([2, 1], [1, 1]) },
      { id: 0, id_2: 1, geometry: line([4, 1], [3, 1], [2, 1]) },
      { id: 0, id_2: null, geometry: line([5, 1], [4, 1]) },
    ]);
    expect(await lengths(zones.overlay(road))).toEqual([
      [0, 0, 1],
      [1, 0, 2],
    ]);
  });

  test('what lies on a border is in the polygons on both sides', async () => {
    expect(await lengths(features([line([2, -1], [2, 1])]).overlay(zones))).toEqual([
      [0, 0, 1],
      [0, 1, 1],
    ]);
    const wells = features([point(1, 1), point(2, 1), point(9, 9), point(4, 2)]);
    expect(await lengths(wells.overlay(zones))).toEqual([
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
      [3, 1, 0],
    ]);
    expect(await wells.overlay(zones, { how: 'difference' }).toRows()).toEqual([
      { id: 2, geometry: point(9, 9) },
    ]);
  });
});

describe('coordinate reference systems', () => {
  const utm = features([box(500_000, 5e6, 501_000, 5_001_000)], 32633);

  test('the other layer moves to the left one', async () => {
    const other = features([box(500_500, 5e6 - 500, 502_000, 5_002_000)], 32633).toCrs(4326);
    const built = await other.toDcel().cache();
    for (const result of [utm.overlay(other), utm.toDcel().overlay(built).toFrame()]) {
      expect((await result.schema()).crs).toBe('EPSG:32633');
      expectClose(await areas(result), [[0, 0, 500_000]], 1e-8);
    }
  });

  test('a CRS on one side only is an error that names the option', async () => {
    for (const result of [utm.overlay(a), a.overlay(utm), a.clip(utm)]) {
      await expect(result.schema()).rejects.toMatchObject({
        code: 'MISSING_CRS',
        message: expect.stringContaining('`crs`'),
      });
    }
  });

  test.each([
    [undefined, 1],
    [32633, 1],
    [3857, 1],
    [2263, 3937 / 1200],
    [4326, 180 / Math.PI / 6378137],
  ])('gridSize is in metres, in the CRS %s', async (crs, unit) => {
    const layer = features([box(0.4 * unit, 0.4 * unit, 10.4 * unit, 9.6 * unit)], crs);
    const [{ geometry }] = await layer.overlay(layer, { gridSize: 2 }).toRows();
    expectClose(
      geometry.coordinates[0].map((p) => p.map((v) => v / unit)),
      boxRing(0, 0, 10, 10),
    );
  });

  test('mergeSlivers is in square metres', async () => {
    // The strip is about 11 m by 1106 m.
    const [left, right] = [0.01, 0.0099].map((east) => features([box(0, 0, east, 0.01)], 4326));
    const count = (mergeSlivers) => left.overlay(right, { how: 'union', mergeSlivers }).count();
    expect([await count(12_000), await count(12_500)]).toEqual([2, 1]);
  });
});

describe('gridSize and mergeSlivers', () => {
  const left = features([box(0, 0, 5, 10), box(5, 0, 10, 10)]);
  const right = features([box(0, 0, 5.125, 10), box(5.125, 0, 10, 10)]);

  test('a grid closes the gap between nearly equal borders', async () => {
    expect(await left.overlay(right).count()).toBe(3);
    expect(await areas(left.overlay(right, { gridSize: 0.5 }))).toEqual([
      [0, 0, 50],
      [1, 1, 50],
    ]);
  });

  test('a feature that the grid leaves nothing of is named', async () => {
    await features([box(0, 0, 9, 9), box(1, 1, 1.1, 1.1)])
      .overlay(a, { gridSize: 1 })
      .count();
    expect(warnings).toMatchObject([
      { code: 'DROPPED_DATA', message: expect.stringMatching(/input 1.* row 1 /) },
    ]);
  });

  test('a sliver goes to the neighbour with the longest border', async () => {
    const cover = features([box(0, 0, 10, 10)]);
    const parts = features([
      box(0, 0, 5, 10),
      box(5, 0, 5.125, 10),
      box(5.125, 0, 10, 4),
      box(5.125, 4, 10, 10),
    ]);
    expect(await areas(cover.overlay(parts, { mergeSlivers: 2 }))).toEqual([
      [0, 0, 51.25],
      [0, 2, 19.5],
      [0, 3, 29.25],
    ]);
  });

  test.each(['intersection', 'union', 'identity', 'difference', 'symmetricDifference'] as const)(
    'merging keeps the ground that %s covers',
    async (how) => {
      const other = features([box(4.875, 0.125, 20, 10.125)]);
      const area = async (mergeSlivers) =>
        totalArea(await left.overlay(other, { how, mergeSlivers }).toRows());
      expect(await area(3)).toBe(await area(undefined));
    },
  );
});

test('bad arguments are refused at once', () => {
  const calls = [
    [() => a.overlay(b, { how: 'unoin' }), /'intersection', 'union'/],
    [() => a.overlay(b, { gridsize: 1 }), /no option 'gridsize'/],
    [() => a.overlay(b, { gridSize: -1 }), /gridSize/],
    [() => a.overlay(b, { mergeSlivers: true }), /mergeSlivers/],
    [() => a.overlay([]), /at least one/],
    [() => a.overlay(Frame.fromRows([{ id: 1 }])), /a VectorFrame/],
    [() => a.toDcel().overlay(Promise.resolve(b.toDcel())), /await it first/],
    [() => a.clip(undefined), /mask of clip/],
    [() => a.dissolve(3), /key of dissolve/],
  ] as const;
  for (const [call, message] of calls) expect(call).toThrow(message);
});

test('heights are dropped with a warning', async () => {
  await features([line([0, 1, 7], [1, 1, 8])])
    .overlay(a)
    .count();
  expect(warnings).toMatchObject([{ code: 'DROPPED_DATA' }]);
});

test('columns that are not used are not carried', async () => {
  const wide = VectorFrame.fromRows([{ id: 0, note: 'x', geometry: box(0, 0, 2, 2) }]);
  expect(await wide.overlay(b).select('id_2').explain()).not.toContain('note');
});

test('a placeholder coordinate is refused', async () => {
  const far = features([box(0, 0, 1, Number.MAX_VALUE)]);
  await expect(a.overlay(far).count()).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});
