import geographiclib from 'geographiclib-geodesic';
import { VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { uniformPoints } from '../../bench/flocks/data.js';
import { expectClose } from '../support/close.js';
import { temporaryFiles } from '../support/files.js';
import { line, point, strictQueries } from '../support/frames.js';
import { COLUMNS, flocksOf, frameOf, labels, span, track } from './support.js';

const warnings = strictQueries();
const file = temporaryFiles();
const TRIO = { diameter: 10, minSize: 3, minSteps: 3 };
const abreast = (times, ids = ['a', 'b', 'c']) =>
  ids.flatMap((id, i) => track(id, times, (t) => [t, i]));
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    ({ code, message }) => `${code} ${message}`,
  );

describe('flocks', () => {
  const joined = [
    ...abreast(span(0, 9)),
    ...track('d', span(0, 9), (t) => [t, t >= 3 && t <= 6 ? 5 : 99]),
  ];

  test('a flock that is joined for a while gives two maximal rows', async () => {
    expect(await flocksOf(joined, TRIO)).toEqual([
      {
        members: ['a', 'b', 'c'],
        size: 3,
        start: 0,
        end: 9,
        steps: 10,
        distance: 9,
        geometry: line(...span(0, 9).map((t) => [t, 1])),
      },
      {
        members: ['a', 'b', 'c', 'd'],
        size: 4,
        start: 3,
        end: 6,
        steps: 4,
        distance: 3,
        geometry: line(...span(3, 6).map((t) => [t, 2])),
      },
    ]);
  });

  test('and eight windows, of which two have the guest', async () => {
    const rows = await flocksOf(joined, { ...TRIO, report: 'windows' });
    expect(rows.map((row) => `${row.members.join('')}${row.start}`).join(' ')).toBe(
      'abc0 abc1 abc2 abcd3 abcd4 abc5 abc6 abc7',
    );
  });

  test('three points, each pair 10 apart, need a disk of 11.55', async () => {
    const corners = [
      [0, 0],
      [10, 0],
      [5, Math.sqrt(75)],
    ];
    const fixes = corners.flatMap((corner, id) => track(id, span(0, 2), () => corner));
    expect(await flocksOf(fixes, TRIO)).toEqual([]);
    expect(labels(await flocksOf(fixes, { ...TRIO, diameter: 11.55 }))).toEqual(['0 1 2 @0-2']);
  });

  test('minDistance is about how far a flock gets, not how long its path is', async () => {
    const group = (ids, at) => ids.flatMap((id) => track(id, span(0, 10), at));
    const moored = group([1, 2, 3], (t) => [4 * (t % 2), 500]);
    const roundTrip = group([4, 5, 6], (t) => [5 - Math.abs(t - 5), 0]);
    const find = async (minDistance) =>
      labels(await flocksOf([...moored, ...roundTrip], { ...TRIO, minDistance }));
    expect(await find(4)).toEqual(['1 2 3 @0-10', '4 5 6 @0-10']);
    expect(await find(5)).toEqual(['4 5 6 @0-10']);
    expect(await find(5.1)).toEqual([]);
  });

  test('members are sorted by value, and keep their type', async () => {
    for (const ids of [
      [9, 10, 367_000_140_000.5],
      [-2n, 9n, 2n ** 62n],
      ['10', '9', 'A'],
    ]) {
      const [row] = await flocksOf(abreast(span(0, 2), ids.toReversed()), {
        ...TRIO,
        partitioning: { parts: 3 },
      });
      expect(row.members).toEqual(ids);
    }
  });

  test('the result is a frame like any other, also with no rows', async () => {
    const flocks = frameOf(joined).findFlocks({ ...COLUMNS, ...TRIO });
    expect(await flocks.filter('size > 3').select('steps').drop('geometry').toRows()).toEqual([
      { steps: 4 },
    ]);
    expect(await flocks.count()).toBe(2);
    expect(await flocks.explain()).toContain('findFlocks of id by t');
    expect(
      await frameOf(joined)
        .filter('t < 0')
        .findFlocks({ ...COLUMNS, ...TRIO })
        .toRows(),
    ).toEqual([]);
  });

  test('findDisks lists the maximal groups of each instant', async () => {
    const fixes = [0, 6, 10, 16].flatMap((x, id) => track(id, [0, 1], (t) => [x * (1 + 9 * t), 0]));
    expectClose(
      await frameOf(fixes)
        .findDisks({ ...COLUMNS, diameter: 10, minSize: 2 })
        .toRows(),
      [
        { members: [0, 1, 2], size: 3, time: 0, geometry: point(16 / 3, 0) },
        { members: [1, 2, 3], size: 3, time: 0, geometry: point(32 / 3, 0) },
      ],
    );
  });
});

describe('the clock', () => {
  const noon = Date.UTC(2024, 4, 1, 12);
  const offset = [0, 20, 40].flatMap((shift, id) =>
    track(id, span(shift, 600, 60), (t) => [t, id]).map((fix) => ({
      ...fix,
      t: new Date(noon + 1000 * fix.t),
    })),
  );

  test('objects that report at different offsets are one flock with step', async () => {
    const [row, ...others] = await flocksOf(offset, { ...TRIO, step: 60 });
    expect(others).toEqual([]);
    expect(row).toMatchObject({
      members: [0, 1, 2],
      start: new Date(noon + 60_000),
      end: new Date(noon + 540_000),
      steps: 9,
    });
    expectClose(row.geometry, line(...span(60, 540, 60).map((x) => [x, 1])));
  });

  test('without step, the error suggests one', async () => {
    expect(await failure(flocksOf(offset, TRIO))).toMatch(
      /^AMBIGUOUS_INPUT .*20 s, but 3 of 3 objects skip.*step: 60 \(seconds\)/,
    );
    expect(await failure(flocksOf(abreast([0, 2, 4, 7]), TRIO))).toMatch(/7 falls between.*`step`/);
  });

  test('times in different zones are the same instant, in a file or as text', async () => {
    const rows = span(0, 2).flatMap((minute) => [
      { id: 'a', t: `2024-05-01T10:0${minute}+02:00`, x: 7, y: 50 },
      { id: 'b', t: `2024-05-01T08:0${minute}Z`, x: 7, y: 50 },
    ]);
    const path = file(
      'zones.csv',
      ['id,t,x,y', ...rows.map((row) => Object.values(row).join())].join('\n'),
    );
    for (const frame of [frameOf(rows), VectorFrame.read(path, { x: 'x', y: 'y', crs: 4326 })]) {
      expect(await frame.findFlocks({ ...COLUMNS, ...TRIO, minSize: 2 }).toRows()).toMatchObject([
        { members: ['a', 'b'], start: new Date('2024-05-01T08:00Z'), steps: 3 },
      ]);
    }
  });

  test.each([undefined, 1])(
    'a repeated fix is one object; a different one is reported (step %s)',
    async (step) => {
      const pair = abreast(span(0, 2), ['a', 'b']);
      expect(await flocksOf([...pair, ...pair], { ...TRIO, step })).toEqual([]);
      expect(warnings).toEqual([]);
      const rows = await flocksOf([...pair, { id: 'b', t: 1, x: 500, y: 0 }], {
        ...TRIO,
        minSize: 2,
        step,
      });
      expect(labels(rows)).toEqual(['a b @0-2']);
      expect(warnings.map(({ message }) => message)).toEqual([
        expect.stringMatching(/1 fix .* 'b' at 1\./),
      ]);
    },
  );

  test('rows that lack an id, a time or a position are counted in a warning', async () => {
    const holes = [
      { id: null, t: 1, x: 1, y: 1 },
      { id: 'd', t: null, x: 1, y: 1 },
      { id: 'd', t: 1, x: null, y: null },
    ];
    expect(labels(await flocksOf([...holes, ...abreast(span(0, 2))], TRIO))).toEqual([
      'a b c @0-2',
    ]);
    expect(warnings.at(-1)).toMatchObject({
      code: 'DROPPED_DATA',
      message: expect.stringContaining('3 rows'),
    });
  });

  test('a member is in no flock after its track ends, or while silent for longer than maxGap', async () => {
    const fixes = [
      ...abreast(span(0, 40), ['a', 'b']),
      ...abreast([...span(0, 4), ...span(14, 18), ...span(29, 35)], ['c']),
    ];
    const find = async (options) => labels(await flocksOf(fixes, { ...TRIO, ...options }));
    expect(await find({ step: 1 })).toEqual(['a b c @0-18', 'a b c @29-35']);
    expect(await find({ step: 1, maxGap: Infinity })).toEqual(['a b c @0-35']);
    for (const options of [{}, { step: 1, maxGap: 9 }]) {
      expect(await find(options)).toEqual(['a b c @0-4', 'a b c @14-18', 'a b c @29-35']);
    }
  });

  test('a step that leaves no object enough positions in a row raises a warning', async () => {
    for (const step of [1, 60_000, 60]) {
      warnings.length = 0;
      const flocks = await flocksOf(abreast([0, 60, 120, 180]), { ...TRIO, step });
      expect([flocks.length, warnings.length]).toEqual(step === 60 ? [1, 0] : [0, 1]);
    }
  });

  test('a tick at which nobody reports breaks a flock, however long the pause', async () => {
    for (const step of [undefined, 1]) {
      const fixes = [
        ...abreast(span(0, 2)),
        ...abreast(span(1e12, 1e12 + 2), ['d', 'e', 'f']).map((fix) => ({ ...fix, x: 0 })),
      ];
      expect(
        (await flocksOf(fixes, { ...TRIO, step })).map((row) => [row.start, row.steps]),
      ).toEqual([
        [0, 3],
        [1e12, 3],
      ]);
    }
  });

  test('decimal and negative times are on the clock in spite of rounding', async () => {
    const fixes = [
      ...track(
        'a',
        span(-3, 7).map((k) => k * 0.1),
        () => [0, 0],
      ),
      ...track(
        'b',
        span(-3, 7).map((k) => k / 10),
        () => [0, 1],
      ),
    ];
    for (const step of [undefined, 0.1]) {
      expectClose(
        (await flocksOf(fixes, { ...TRIO, minSize: 2, step })).map((row) => [
          row.start,
          row.end,
          row.steps,
        ]),
        [[-0.3, 0.7, 11]],
      );
    }
  });
});

describe('metres', () => {
  const { WGS84 } = geographiclib.Geodesic;
  const pairCount = (frame, diameter) =>
    frame.findDisks({ ...COLUMNS, diameter, minSize: 2 }).count();

  test.each([
    [20, 1e-8],
    [1000, 1e-8],
    [100_000, 1e-6],
    [1_900_000, 1e-4],
  ])('a pair %d m apart is at the edge, anywhere and in any direction', async (metres, error) => {
    const fixes = span(0, 59).flatMap((t) => {
      const [y, x] = [[0, 45, -70, 89.9999, 90][t % 5], [179.99999, -30, 0][t % 3]];
      const { lon2, lat2 } = WGS84.Direct(y, x, 90 * (t % 4) + (t < 20 ? 0 : t), metres);
      return [
        { id: 2 * t, t, x, y },
        { id: 2 * t + 1, t, x: lon2, y: lat2 },
      ];
    });
    expect(await pairCount(frameOf(fixes, 4326), metres * (1 + error))).toBe(60);
    expect(await pairCount(frameOf(fixes, 4326), metres * (1 - error))).toBe(0);
  });

  test('tracks are interpolated, and paths measured, across the antimeridian', async () => {
    const at = (t) => [((359.99 + 0.001 * t) % 360) - 180, 60];
    const fixes = [0, 1, 2].flatMap((id) => track(id, span(id - 3, 24, 3), at));
    const [row] = await flocksOf(fixes, { ...TRIO, step: 1, crs: 4326 });
    expect([row.start, row.end]).toEqual([-1, 22]);
    expect(row.distance).toBeCloseTo(WGS84.Inverse(60, 0, 60, 0.023).s12, 3);
    expectClose([row.geometry.coordinates[0], row.geometry.coordinates[23]], [at(-1), at(22)]);
  });

  test.each([3857, 3395, 2263, 32618])(
    'the diameter is metres in EPSG:%d, and the result stays there',
    async (crs) => {
      const { lon2, lat2 } = WGS84.Direct(40.7, -74, 30, 100);
      const fixes = [
        { id: 1, t: 0, x: -74, y: 40.7 },
        { id: 2, t: 0, x: lon2, y: lat2 },
      ];
      const frame = frameOf(fixes, 4326).toCrs(crs);
      expect([await pairCount(frame, 99.9), await pairCount(frame, 100.1)]).toEqual([0, 1]);
      const [disk] = await frame
        .findDisks({ ...COLUMNS, diameter: 101, minSize: 2 })
        .toCrs(4326)
        .toRows();
      expectClose(disk.geometry, point((lon2 - 74) / 2, (lat2 + 40.7) / 2), 1e-9);
    },
  );

  test('a projection that is far off scale is reported', async () => {
    await pairCount(frameOf([{ id: 1, t: 0, x: 0, y: 70 }], 4326).toCrs(6933), 10);
    expect(warnings.map(({ code }) => code)).toEqual(['DISTORTED_MEASURE']);
  });
});

describe('refusals', () => {
  const crowd = uniformPoints(150, 20).flatMap((fix) =>
    span(5, 8).map((t) => ({ ...fix, t, x: fix.x + 7000 + ((fix.id * t) % 3) })),
  );

  test.each([500, 20_000, 60_000])(
    'an answer that explodes stops at %d entries, and names the place and instant',
    async (maxEntries) => {
      for (const partitioning of [undefined, { blockPositions: 150, cellWork: 100 }]) {
        expect(await failure(flocksOf(crowd, { ...TRIO, maxEntries, partitioning }))).toMatch(
          /^LIMIT_EXCEEDED .* near \(70\d\d[.\d]*, [.\d]+\) at [5-8], .*`maxEntries`/,
        );
      }
    },
  );

  test('a crowd that fits in one disk is one row, and costs little more than its pairs', async () => {
    const fixes = uniformPoints(400, 5).flatMap((fix) => span(0, 2).map((t) => ({ ...fix, t })));
    const rows = await flocksOf(fixes, { ...TRIO, maxEntries: 400 * 400 });
    expect(rows.map((row) => row.size)).toEqual([400]);
  });

  test('the limit counts members and vertices, over all blocks', async () => {
    const find = (maxEntries) =>
      flocksOf(abreast(span(0, 49)), {
        ...TRIO,
        report: 'windows',
        maxEntries,
        partitioning: { blockPositions: 30 },
      });
    expect(await find(48 * 6)).toHaveLength(48);
    expect(await failure(find(48 * 6 - 1))).toMatch(/^LIMIT_EXCEEDED/);
  });

  test('a step that is far too fine is refused before any interpolation', async () => {
    for (const step of [1e-3, 1e-9, 1e-30]) {
      expect(
        await failure(flocksOf(abreast([0, 50_000]), { ...TRIO, step, maxGap: Infinity })),
      ).toMatch(/^LIMIT_EXCEEDED .*longer `step`/);
    }
  });

  test('bad options are refused at once', () => {
    const frame = frameOf(abreast([0]));
    const bad = [
      { diameter: 0 },
      { diameter: '5' },
      { diameter: NaN },
      { minSize: 2.5 },
      { minSteps: undefined },
      { step: -1 },
      { maxGap: -1 },
      { minDistance: NaN },
      { report: 'all' },
      { maxEntries: 0 },
      { radius: 5 },
      { id: 3 },
    ];
    for (const options of bad) {
      expect(() => frame.findFlocks({ ...COLUMNS, ...TRIO, ...options })).toThrow(
        Object.keys(options)[0],
      );
    }
  });

  test('bad columns and geometries are named', async () => {
    const fixes = abreast([0]);
    expect(await failure(flocksOf(fixes, { ...TRIO, id: 'ship' }))).toMatch(
      /^UNKNOWN_COLUMN .*'ship'.*'id', 't'/,
    );
    expect(await failure(flocksOf(fixes, { ...TRIO, time: 'id' }))).toMatch(
      /^TYPE_MISMATCH .*holds 'a'/,
    );
    expect(await failure(flocksOf(fixes, { ...TRIO, id: 'geometry' }))).toMatch(/^TYPE_MISMATCH/);
    expect(await failure(flocksOf(fixes, { ...TRIO, crs: 4326, diameter: 3e6 }))).toMatch(
      /at most 2000000 metres/,
    );
    expect(
      await failure(flocksOf([{ id: 1, t: 0, x: 40, y: 120 }], { ...TRIO, crs: 4326 })),
    ).toMatch(/longitude and latitude/);
    const lines = VectorFrame.fromRows([{ id: 7, t: 0, geometry: line([0, 0], [1, 1]) }]);
    expect(await failure(lines.findFlocks({ ...COLUMNS, ...TRIO }).toRows())).toMatch(
      /^INVALID_GEOMETRY .*is 7 has 2 vertices/,
    );
  });
});
