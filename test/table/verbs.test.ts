import { Frame, VectorFrame } from 'geoframes';
import { describe, expect, test } from 'vitest';
import { temporaryFiles } from '../support/files.js';
import { box, features, point, smallRaster, strictQueries } from '../support/frames.js';
import { seededRandom } from '../support/random.js';

const file = temporaryFiles();
strictQueries();

const table = (rows) => Frame.fromRows(rows);
const column = async (frame, name) => (await frame.toRows()).map((row) => row[name]);
const names = async (frame) => (await frame.schema()).columns.map(({ name }) => name);

function randomRows(seed, count) {
  const random = seededRandom(seed);
  const pick = (values) => values[Math.floor(random() * values.length)];
  return Array.from({ length: count }, (_, id) => ({
    id,
    code: id === 0 ? '1' : pick(['01', '1', 'é', '', 'Z', null]),
    n: pick([-Infinity, -1.5, -1e-300, 0, 2, 2 ** 40, 2 ** 40 + 1, Infinity, null]),
  }));
}

/** Nested loops. */
function bruteJoin(left, right, how) {
  const meets = (a, b) => a.code !== null && a.n !== null && a.code === b.code && a.n === b.n;
  const rows = left.flatMap((a) => {
    const found = right.filter((b) => meets(a, b)).map((b) => ({ ...a, id_2: b.id }));
    return found.length === 0 && /left|outer/.test(how) ? [{ ...a, id_2: null }] : found;
  });
  const alone = right.filter((b) => /right|outer/.test(how) && !left.some((a) => meets(a, b)));
  return [...rows, ...alone.map((b) => ({ ...b, id: null, id_2: b.id }))];
}

describe('join', () => {
  test.each(['inner', 'left', 'right', 'outer'])('%s equals nested loops', async (how) => {
    const [left, right] = [randomRows(1, 70), randomRows(2, 50)];
    const joined = table(left).join(table(right), { on: ['code', 'n'], how });
    const expected = bruteJoin(left, right, how);
    expect(await joined.toRows()).toEqual(expected);
    expect(await joined.count()).toBe(expected.length);
    const few = await joined.filter('isNull(id) or id > 40').filter('n > 0').toRows();
    expect(few).toEqual(expected.filter(({ id, n }) => (id === null || id > 40) && n > 0));
    for (const [a, b] of [
      [left, []],
      [[], right],
    ]) {
      const keep = (rows, all) => table(all).limit(rows.length);
      const withEmpty = keep(a, left).join(keep(b, right), { on: ['code', 'n'], how });
      expect(await withEmpty.toRows()).toEqual(bruteJoin(a, b, how));
    }
  });

  test('text keys stay text', async () => {
    const counties = Frame.read(file('counties.csv', 'fips,name\n01001,Autauga\n12086,Dade\n'));
    const texts = table([
      { GEOID: '01001', people: 5 },
      { GEOID: '1001', people: 6 },
    ]);
    expect(await counties.join(texts, { on: { fips: 'GEOID' } }).toRows()).toEqual([
      { fips: '01001', name: 'Autauga', people: 5 },
    ]);
    const numbers = counties.join(table([{ fips: 1001 }]), { on: 'fips' });
    await expect(numbers.count()).rejects.toThrow(/'fips' holds string.*number.*types/);
  });

  test('numbers meet bigints, and dates meet dates', async () => {
    const left = table([{ id: 7, at: new Date(5) }]);
    const right = table([7n, 2n ** 60n].map((id) => ({ id, at: new Date(5), n: 1 })));
    const joined = left.join(right, { on: ['id', 'at'], how: 'outer' });
    expect(await column(joined, 'id')).toEqual([7n, 2n ** 60n]);
  });

  test('a geometry comes along, in the CRS of the left', async () => {
    const places = features([point(1, 0)], 4326);
    const gained = table([{ id: 0 }]).join(places, { on: 'id' });
    expect(gained).toBeInstanceOf(VectorFrame);
    const [row] = await gained.toCrs(3857).join(places, { on: 'id' }).toRows();
    expect(row.geometry.coordinates[0]).toBeCloseTo(111319.49, 2);
    expect(row.geometry_2).toEqual(row.geometry);
  });

  test('filters move below it where that is safe', async () => {
    const plan = (how) =>
      table([{ k: 1, a: 1 }])
        .join(table([{ k: 1, b: 1 }]), { on: 'k', how })
        .filter('a > 0')
        .filter('b > 0')
        .explain();
    expect(await plan('inner')).toMatch(/^inner join[^]*filter a[^]*filter b/);
    expect(await plan('left')).toMatch(/^filter b[^]*left join[^]*filter a/);
  });

  test('one key on both sides gives every pair', async () => {
    const ones = table(Array.from({ length: 200 }, () => ({ k: 1 })));
    expect(await ones.join(ones, { on: 'k' }).count()).toBe(40_000);
  });
});

test('sort is stable, with missing values last either way', async () => {
  const rows = randomRows(3, 300);
  const compare = (a, b, sign) =>
    a === b ? 0 : a === null ? 1 : b === null ? -1 : a < b ? -sign : sign;
  for (const descending of [
    [false, true],
    [true, false],
  ]) {
    const [first, second] = descending.map((each) => (each ? -1 : 1));
    const expected = rows.toSorted(
      (a, b) => compare(a.code, b.code, first) || compare(a.n, b.n, second),
    );
    const sorted = table(rows).sort(['code', 'n'], { descending });
    expect(await sorted.toRows()).toEqual(expected);
    expect(await sorted.limit(7).select('id').toRows()).toEqual(
      expected.slice(0, 7).map(({ id }) => ({ id })),
    );
  }
});

test('distinct keeps first rows, and a filter on another column stays above it', async () => {
  const rows = randomRows(4, 100);
  const firsts = rows.filter((a) => a === rows.find((b) => b.code === a.code));
  expect(await table(rows).distinct('code').toRows()).toEqual(firsts);
  expect(await table(rows).distinct('code').filter('id > 50').count()).toBe(0);
  expect(
    await features([point(1, 2), null, point(1, 2)])
      .drop('id')
      .distinct()
      .count(),
  ).toBe(2);
});

test('large inputs, which are parted among tasks, keep their order', async () => {
  const count = 270_000;
  const keyOf = (id) => (id * 7919) % 268_000;
  const numbers = table(Array.from({ length: 900 }, () => ({ k: 0 })));
  const large = await numbers
    .join(numbers.limit(300), { on: 'k' })
    .withRowIndex('id')
    .withColumn('k', 'mod(id * 7919, 268000)')
    .cache();
  const wrong = async (frame, condition) => frame.withRowIndex('at').filter(condition).count();

  const ids = Array.from({ length: count }, (_, id) => id).sort((a, b) => keyOf(b) - keyOf(a));
  const sorted = await column(large.sort('k', { descending: true }).select('id'), 'id');
  expect([sorted.length, sorted.findIndex((id, i) => id !== ids[i])]).toEqual([count, -1]);

  const distinct = await large.distinct('k').cache();
  expect([await distinct.count(), await wrong(distinct, 'id != at')]).toEqual([268_000, 0]);

  const joined = await large.join(distinct.limit(70_000), { on: 'k', how: 'left' }).cache();
  expect([await joined.count(), await wrong(joined, 'id != at')]).toEqual([count, 0]);
  expect(await joined.filter('id_2 == mod(id, 268000)').count()).toBe(72_000);
}, 60_000);

test('limit stops before the rest is read', async () => {
  const files = [file('good.csv', 'n\n1\n2\n'), file('bad.csv', 'n\nx\n')];
  const frame = Frame.read(files, { types: { n: 'number' } });
  expect(await column(frame.limit(2), 'n')).toEqual([1, 2]);
  expect(await column(frame.limit(2).filter('n > 1'), 'n')).toEqual([2]);
  expect(await frame.limit(0).count()).toBe(0);
  await expect(frame.limit(3).toRows()).rejects.toThrow(/bad.csv/);
});

test('sample draws evenly, by its seed, however the rows are chunked', async () => {
  const rows = randomRows(5, 10);
  const parts = table(rows).limit(3).concat(table(rows).filter('id >= 3'));
  const draw = (frame, options) => column(frame.sample(options), 'id');
  expect(await draw(parts, { fraction: 0.4, seed: 9 })).toEqual(
    await draw(table(rows), { n: 4, seed: 9 }),
  );
  expect(await draw(parts, { n: 99 })).toHaveLength(10);
  const hits = new Array(10).fill(0);
  for (let seed = 0; seed < 300; seed++) {
    for (const id of await draw(table(rows), { n: 3, seed })) hits[id]++;
  }
  expect(hits.reduce((a, b) => a + b)).toBe(900);
  // Each is binomial, with a mean of 90 and a deviation of 8.
  expect(hits.filter((count) => Math.abs(count - 90) > 28)).toEqual([]);
});

describe('concat', () => {
  test('matches columns by name, and does not bring back dropped ones', async () => {
    const first = table([{ a: 1, b: 'gone' }])
      .withColumn('c', 'a * 2')
      .filter('b != ""')
      .drop('b');
    const both = first.concat(table([{ b: 'x', a: 2.5 }]));
    expect(await both.toRows()).toEqual([
      { a: 1, c: 2, b: null },
      { a: 2.5, c: null, b: 'x' },
    ]);
    expect(await both.filter('isNull(b)').count()).toBe(1);
    expect(await both.filter('a > 2').explain()).toMatch(/^concat/);
    await expect(first.concat(table([{ a: '1' }])).count()).rejects.toThrow(/'a'.*frame 2/);
  });

  test('moves geometries into the first CRS', async () => {
    const degrees = features([point(1, 0)], 4326);
    const [, moved] = await degrees.concat(degrees.toCrs(3857)).toRows();
    expect(moved.geometry.coordinates[0]).toBeCloseTo(1, 9);
    await expect(degrees.concat(features([point(1, 0)])).count()).rejects.toThrow(/`crs` option/);
  });
});

test('rename swaps names, and refuses a clash', async () => {
  const swapped = table([{ a: 1, b: 2, c: 3 }]).rename({ a: 'b', b: 'a' });
  expect(await names(swapped)).toEqual(['b', 'a', 'c']);
  expect(await swapped.filter('a == 2 and c == 3').select('b').toRows()).toEqual([{ b: 1 }]);
  await expect(swapped.rename({ a: 'c' }).count()).rejects.toMatchObject({ code: 'NAME_CLASH' });
  expect(features([point(0, 0)]).rename({ geometry: 'g' })).not.toBeInstanceOf(VectorFrame);
});

test('fillNull fills each type with its own', async () => {
  const full = { n: 1, text: 'a', flag: true, at: new Date(1), big: 1n, list: [1] };
  const frame = table([full, {}]);
  const values = { n: 0.5, text: '', flag: false, at: new Date(0), big: 2, list: [] };
  expect(await frame.fillNull(values).toRows()).toEqual([full, { ...values, big: 2n }]);
  expect(await frame.fillNull({ n: 9 }).filter('n == 9').count()).toBe(1);
  await expect(frame.fillNull({ n: '0' }).count()).rejects.toThrow(/'n' holds number/);
  await frame.select('n').fillNull({ n: 0.5 }).write(file('filled.parquet'));
  expect(await column(Frame.read(file('filled.parquet')), 'n')).toEqual([1, 0.5]);
});

test('explode types the items, also after a callback', async () => {
  const frame = table([{ tags: 'a b' }, { tags: '' }, { tags: 'b' }])
    .withRowIndex()
    .withColumn('tag', ({ tags }) => tags.split(' ').filter(Boolean))
    .explode('tag');
  expect(await column(frame, 'tag')).toEqual(['a', 'b', null, 'b']);
  expect(await column(frame.filter('tag == "b"'), 'index')).toEqual([0, 2]);
  const mixed = table([{ n: [1] }]).concat(table([{ n: ['x'] }]));
  expect(await column(mixed.explode('n'), 'n')).toEqual(['1', 'x']);
});

test('pivot makes a column for each value', async () => {
  const [june, july] = [new Date('2024-06-01'), new Date('2024-07-01')];
  const long = table([
    { farm: 'b', time: july, mean: 1, max: 2 },
    { farm: 'a', time: july, mean: 3, max: 4 },
    { farm: 'a', time: june, mean: 5, max: 6 },
  ]);
  const options = { index: 'farm', columns: 'time', values: 'mean' };
  expect(await long.pivot(options).toRows()).toEqual([
    { farm: 'a', '2024-06-01': 5, '2024-07-01': 3 },
    { farm: 'b', '2024-06-01': null, '2024-07-01': 1 },
  ]);
  const wide = long.pivot({ ...options, values: ['mean', 'max'] });
  expect(await column(wide.select('max_2024-07-01'), 'max_2024-07-01')).toEqual([4, 2]);
  const twice = long.concat(long);
  await expect(twice.pivot(options).count()).rejects.toThrow(
    /farm is a and time is 2024-06-01.*stat/,
  );
  expect(await column(twice.pivot({ ...options, stat: 'sum' }), '2024-07-01')).toEqual([6, 2]);
  expect(await long.limit(0).pivot(options).toRows()).toEqual([]);
});

test('the verbs keep a raster a raster', async () => {
  const zones = features([box(0, 0, 4, 4)]);
  const doubled = smallRaster({ bands: { b1: new Int16Array(16).fill(2) } });
  const sum = async (raster) => (await zones.zonalStats(raster, ['sum']).toRows())[0].sum;
  const both = smallRaster().concat(doubled).rename({ b1: 'height' });
  expect(await sum(both)).toBe(136 + 32);
  expect(await sum(both.withRowIndex().sort('index', { descending: true }).limit(1))).toBe(32);
  const labelled = both.withRowIndex().join(table([{ index: 0, label: 'a' }]), { on: 'index' });
  expect(await sum(labelled)).toBe(136);
});

test('bad arguments are named', async () => {
  const frame = table([{ a: 1 }]);
  expect(() => frame.limit(-1)).toThrow(/limit must be a whole number/);
  expect(() => frame.sample({ n: 1, fraction: 1 })).toThrow(/either n or fraction/);
  expect(() => frame.sort('a', { descending: [true, true] })).toThrow(/descending/);
  expect(() => frame.join([{ a: 1 }], { on: 'a' })).toThrow(/must be a frame/);
  expect(() => frame.join(frame, { on: 'a', how: 'full' })).toThrow(/'outer'/);
  for (const bad of [frame.sort('b'), frame.distinct('b'), frame.join(frame, { on: { a: 'b' } })]) {
    await expect(bad.count()).rejects.toMatchObject({ code: 'UNKNOWN_COLUMN' });
  }
});

test('an aggregation of many files, which share tasks, counts each row once and in order', async () => {
  const rows = Array.from({ length: 100 }, (_, n) => ({ key: n % 7, n }));
  const paths = Array.from({ length: 25 }, (_, i) => {
    const lines = rows.slice(4 * i, 4 * i + 4).map(({ key, n }) => `${key},${n}\n`);
    return file(`part${i}.csv`, `key,n\n${lines.join('')}`);
  });
  const specs = { sum: ['n', 'sum'], last: ['n', 'last'], median: ['n', 'median'] };
  expect(await Frame.read(paths).groupBy('key').agg(specs).toRows()).toEqual(
    await table(rows).groupBy('key').agg(specs).toRows(),
  );
});
