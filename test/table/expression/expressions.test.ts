import { describe, expect, test } from 'vitest';
import { decode, encode } from '../../../src/engine/encoding.js';
import { GeoframesError } from '../../../src/engine/errors.js';
import { bindExpression, evaluate, referencedNames } from '../../../src/frame/expressions.js';
import { columnKind, textColumn } from '../../../src/table/column.js';
import { calendarDay, parseDate } from '../../../src/table/dates.js';
import { tableFromValues } from '../../../src/table/from-rows.js';
import { makeTable } from '../../../src/table/table.js';
import { resolveCrs } from '../../../src/vector/crs/resolve.js';
import { parseWkt } from '../../../src/vector/formats/wkt.js';
import { GeometryBuilder } from '../../../src/vector/geometry/builder.js';
import { geometryField } from '../../../src/vector/geometry/column.js';
import { seededRandom } from '../../support/random.js';

function tableOf(columns) {
  const entries = Object.entries(columns);
  return tableFromValues(entries[0][1].length, entries, 'test');
}

async function run(text, { schema, table }, params = undefined, warn = () => undefined) {
  const expression = decode(encode(await bindExpression(text, params, schema, 'filter')));
  const column = await evaluate(expression, table, warn);
  expect(column.type).toBe(expression.type);
  return Array.from({ length: table.rowCount }, (_, i) => columnKind(column.type).get(column, i));
}

const DATA = tableOf({
  a: [3, 0, null],
  qa: [2 ** 31 + 8, 7, null],
  name: ['Zürich', '😀 b', null],
  time: [new Date('2021-01-03T23:30:05Z'), new Date('1969-12-31T12:00Z'), null],
  id: [2n ** 53n + 1n, 5n, null],
  'eo:cloud cover': [10, 30, null],
  to: [1, 2, null],
  面积: [1, 2, null],
});
const day = (text) => new Date(text);

describe('values', () => {
  test.each([
    ['(1000 - 3000) / (1000 + 3000)', -0.5, -0.5],
    ['a / a', 1, null],
    ['normalizedDifference(a, 1)', 0.5, -1],
    ['-a ^ 2 + 2 ** 3 ^ 0', -7, 2],
    ['a ^ 0', 1, 1],
    ['(a - 4) % 3 + 10 mod 4', 4, 4],
    ['(a > 1) * 2', 2, 0],
    ['1 < a <= 3', true, false],
    ['a === 3 && !(a <> 3) || false', true, false],
    ['(a > 1) & (to < 2) | ~(a < 9)', true, false],
    ['qa & 0x80000000', 2 ** 31, 0],
    ['(qa >> 3) & 0b11 | 1 << 40', 2 ** 40 + 1, 2 ** 40],
    ['bit(qa, 31) and bit(qa, 3) == 1', true, false],
    ['`eo:cloud cover` < 20', true, false],
    ['to + 面积', 2, 4],
    ["a > 1 ? 'big' : name", 'big', '😀 b'],
    ["name < 'a' and name != \"it's\"", true, false],
    ["upper(name) + '\\u0021'", 'ZÜRICH!', '😀 B!'],
    ['length(name)', 6, 3],
    ['substring(name, 0, 1) + substring(name, -1)', 'Zh', '😀b'],
    ["padStart(text(a), 3, '0')", '003', '000'],
    ["replace(name, 'b', '$&')", 'Zürich', '😀 $&'],
    ["startsWith(name, 'Z') and endsWith(name, 'h') and contains(name, 'ü')", true, false],
    ['isIn(a, [-1, 3])', true, false],
    ['isIn(name, [])', false, false],
    ["time >= '2021-01-03T23:00' and time < '2021-01-04T01:00+01:00'", true, false],
    ['year(time) * 100 + month(time)', 202101, 196912],
    ['week(time) * 10 + dayOfWeek(time)', 537, 13],
    ['dayOfYear(time) + hour(time) / 100', 3.23, 365.12],
    ['startOfMonth(time)', day('2021-01-01'), day('1969-12-01')],
    ['startOfWeek(time)', day('2020-12-28'), day('1969-12-29')],
    ['daysBetween(time, addDays(time, 1.5))', 1.5, 1.5],
    ['date(2024, 2, 30 - a)', day('2024-02-27'), null],
    ['text(time)', '2021-01-03T23:30:05Z', '1969-12-31T12:00:00Z'],
    ['id == 9007199254740993', true, false],
    ['id == 9007199254740992 or isIn(id, [5])', false, true],
    ['round(a - 2.5)', 1, -3],
    ['round(a / 3 * 1.005, 2) + round(1250, -2)', 1301.01, 1300],
    ['max(a, 1, 2) + clamp(a, 1, 2) + log(8, 2) + cos(pi)', 7, 5],
  ])('%s', async (text, first, second) => {
    const [x, y, missing] = await run(text, DATA);
    expect([x, y]).toEqual([first, second]);
    expect(missing).toBe(/^\(1000/.test(text) ? first : null);
  });

  test('only logic and the functions made for it see a missing value', async () => {
    const last = async (text) => (await run(text, DATA))[2];
    expect(await last('a > 1 or true')).toBe(true);
    expect(await last('a > 1 and false')).toBe(false);
    expect(await last('isNull(name) and isIn(a, [null])')).toBe(true);
    expect(await last("coalesce(name, null, 'none')")).toBe('none');
    expect(await last("coalesce(time, '2000-01-01')")).toEqual(day('2000-01-01'));
  });

  test('params are values, never text to parse', async () => {
    const params = { n: "' or true or '", when: day('2000-01-01'), list: ['Zürich'], none: null };
    expect(await run('name == n', DATA, params)).toEqual([false, false, null]);
    expect(await run('time > when and isIn(name, list)', DATA, params)).toEqual([
      true,
      false,
      null,
    ]);
    expect(await run('a > 1 ? none : time', DATA, params)).toEqual([null, day(-43_200_000), null]);
    expect(await referencedNames('b < n and `n` > pi or b > a', params)).toEqual(['b', 'n', 'a']);
  });

  test('repeated texts, empty tables and odd names', async () => {
    const column = { ...textColumn(['x', 'y']), codes: Int32Array.of(1, 0, -1, 1) };
    const schema = [{ name: '__proto__', type: 'string' }];
    const table = makeTable(4, [['__proto__', column]]);
    expect(await run("__proto__ == 'y'", { schema, table }, {})).toEqual([true, false, null, true]);
    expect(await run('1 + 1', { schema, table: makeTable(0, []) })).toEqual([]);
  });

  test('a failed conversion warns', async () => {
    const warnings = [];
    const data = tableOf({ s: [' 1e3', '0x10'] });
    expect(await run('number(s)', data, {}, (code) => warnings.push(code))).toEqual([1000, null]);
    expect(warnings).toEqual(['DROPPED_DATA']);
  });

  test('area and length use the CRS of the column', async () => {
    const builder = new GeometryBuilder();
    parseWkt('POLYGON ((989000 212000, 990000 212000, 990000 213000, 989000 213000))', builder);
    builder.addMissing();
    const schema = [geometryField(await resolveCrs(2263, 'test'))];
    const data = { schema, table: makeTable(2, [['geometry', builder.finish()]]) };
    expect(await run('round(area(geometry), 1)', data)).toEqual([92903.4, null]);
    expect(await run('round(length(geometry), 1)', data)).toEqual([1219.2, null]);
  });
});

describe('errors', () => {
  test.each([
    ['a + nmae', /UNKNOWN_COLUMN filter: .*'nmae'.*'a', 'qa', 'name'.*position 5/],
    ['constructor(a)', /no function 'constructor'.*abs.*position 1/],
    ['toString', /UNKNOWN_COLUMN/],
    ['2 a', /operator is missing.*position 3/],
    ['(a)(a)', /operator is missing/],
    ['qa & 8 == 0', /needs brackets.*position 4/],
    ['not a == 1', /not \(a == b\)/],
    ['a = 1', /write '=='/],
    ['a == null', /isNull/],
    ['a in [1]', /isIn/],
    ['a.b', /backticks/],
    ['eo:cloud < 1', /backticks.*position 3/],
    ['a; a', /';' has no meaning/],
    ['a %', /value is missing.*position 4/],
    ['(a + 1', /'\)' is missing.*position 7/],
    ['a + 1)', /out of place.*position 6/],
    ["name == 'x", /never closed.*position 9/],
    [' ', /empty/],
    ['[1]', /only be given to isIn/],
    ['isIn(a, [to])', /fixed values/],
    ['name > 1', /TYPE_MISMATCH.*the text column 'name', number.*position 6/],
    ["time > '03/04/2024'", /TYPE_MISMATCH.*2024-04-03/],
    ['time - time', /daysBetween/],
    ["isIn(a, [1, 'x'])", /TYPE_MISMATCH/],
    ['sqrt(a, a)', /sqrt takes \(number\)/],
    ['id + 1', /number\(x\)/],
    ['('.repeat(51) + 'a' + ')'.repeat(51), /LIMIT_EXCEEDED.*50 deep/],
    ['a+'.repeat(9000) + 'a', /LIMIT_EXCEEDED.*500 deep/],
    ['a<'.repeat(9000) + 'a', /LIMIT_EXCEEDED.*500 deep/],
    ['-'.repeat(19_000) + 'a', /LIMIT_EXCEEDED.*500 deep/],
    ['0<('.repeat(40) + 'a' + ')<1'.repeat(40), /LIMIT_EXCEEDED.*terms/],
    ['a'.repeat(20_001), /LIMIT_EXCEEDED.*characters/],
  ])('case %#', async (text, message) => {
    const error = await run(text, DATA).catch((thrown) => thrown);
    expect(`${error.code} ${error.message}`).toMatch(message);
  });

  test('a bad param', async () => {
    await expect(run('a == a', DATA, { a: 1 })).rejects.toThrow(/both a column and a param/);
    for (const p of [undefined, {}, new Date(NaN), [[1]]]) {
      await expect(run('a == p', DATA, { p })).rejects.toThrow(/The param 'p' must be/);
    }
  });

  test('any string of tokens gives a result or our error', async () => {
    const random = seededRandom(5);
    const tokens = `a a name time id 1 2 'x' null ( ( ) ) [ ] , ? : + - / % ^ < == & ~ ! and mod
      isIn( coalesce( text( max(`.split(/\s+/);
    let results = 0;
    for (let i = 0; i < 8000; i++) {
      const pick = () => tokens[Math.floor(random() * tokens.length)];
      const text = Array.from({ length: 1 + random() * 7 }, pick).join(' ');
      await run(text, DATA).then(
        () => results++,
        (error) => expect(error, text).toBeInstanceOf(GeoframesError),
      );
    }
    expect(results).toBeGreaterThan(300);
  });
});

test('random expressions agree with a plain evaluator, one row at a time', async () => {
  const random = seededRandom(11);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const strict =
    (f) =>
    (...args) =>
      args.includes(null) ? null : f(...args);
  const and = (x, y) =>
    x === false || y === false ? false : x === null || y === null ? null : true;
  const not = strict((x) => !x);
  const onBits = (f) =>
    strict((x, y) => ([x, y].every(Number.isSafeInteger) ? Number(f(BigInt(x), BigInt(y))) : null));
  const [N, B, S] = ['number', 'boolean', 'string'];
  // Type, text, argument types, meaning, and precedence: an operand is bracketed only if it must be.
  const rules = [
    [N, '_ + _', [N, N], strict((x, y) => x + y), 7],
    [N, '_ - _', [N, N], strict((x, y) => x - y), 7],
    [N, '_ * _', [N, N], strict((x, y) => x * y), 8],
    [N, '_ / _', [N, N], strict((x, y) => x / y), 8],
    [N, '_ & _', [N, N], onBits((x, y) => x & y), 5],
    [N, '_ | _', [N, N], onBits((x, y) => x | y), 4],
    [N, '-_', [N], strict((x) => -x), 9],
    [N, 'abs(_)', [N], strict(Math.abs)],
    [N, 'pow(_, _)', [N, N], strict(Math.pow)],
    [N, 'min(_, _, _)', [N, N, N], strict(Math.min)],
    [N, 'length(_)', [S], strict((x) => x.length)],
    [S, '_ + _', [S, S], strict((x, y) => x + y), 7],
    [S, 'upper(_)', [S], strict((x) => x.toUpperCase())],
    [B, '_ and _', [B, B], and, 3],
    [B, '_ || _', [B, B], (x, y) => not(and(not(x), not(y))), 2],
    [B, 'not _', [B], not, 9],
    [B, 'isIn(_, [0, 2])', [N], strict((x) => x === 0 || x === 2)],
    ...[N, S].flatMap((type) => [
      [B, '_ < _', [type, type], strict((x, y) => x < y), 6],
      [B, '_ >= _', [type, type], strict((x, y) => x >= y), 6],
      [B, '_ != _', [type, type], strict((x, y) => x !== y), 6],
    ]),
    ...[N, B, S].flatMap((type) => [
      [B, 'isNull(_)', [type], (x) => x === null],
      [type, 'coalesce(_, _)', [type, type], (x, y) => x ?? y],
      [type, '(_ ? (_) : _)', [B, type, type], (c, x, y) => (c === null ? null : c ? x : y)],
    ]),
  ];
  const values = { [N]: [0, 1, 2, -3, 0.5, 2 ** 32 + 5], [B]: [true, false], [S]: ['', 'a', 'B'] };
  const columns = {};
  for (const type of [N, B, S]) {
    for (const name of [`${type}1`, `${type}2`]) {
      columns[name] = Array.from({ length: 24 }, () => pick([null, ...values[type]]));
    }
  }
  const grow = (type, depth) => {
    if (depth === 0 || random() < 0.15) {
      const [name, value] = [type + pick([1, 2]), pick(values[type])];
      if (random() < 0.3) return { text: JSON.stringify(value), rank: 9, at: () => value };
      return { text: name, rank: 10, at: (row) => columns[name][row] };
    }
    const [, form, takes, meaning, rank] = pick(rules.filter(([gives]) => gives === type));
    const args = takes.map((taken) => grow(taken, depth - 1));
    const texts = args.map((arg, i) => (arg.rank < (rank ?? 0) + i ? `(${arg.text})` : arg.text));
    const at = (row) => {
      const value = meaning(...args.map((arg) => arg.at(row)));
      return Number.isNaN(value) ? null : value;
    };
    return { text: form.replace(/_/g, () => texts.shift()), rank: rank ?? 10, at };
  };
  const data = tableOf(columns);
  for (let i = 0; i < 1500; i++) {
    const { text, at } = grow(pick([N, B, S]), 4);
    expect(await run(text, data), text).toEqual(columns.number1.map((_, row) => at(row)));
  }
});

test('ISO dates', () => {
  const random = seededRandom(2);
  for (let i = 0; i < 2000; i++) {
    const time = Math.round((random() - 0.5) * (i % 2 ? 1e13 : 1.7e16));
    expect(parseDate(new Date(time).toISOString())).toBe(time);
  }
  expect(parseDate('20200630T100000-0130')).toBe(Date.UTC(2020, 5, 30, 11, 30));
  expect(parseDate('2020-06-30 10:00')).toBe(Date.UTC(2020, 5, 30, 10));
  expect(calendarDay(2000, 2, 29)).toBe(Date.UTC(2000, 1, 29));
  const bad = ['1900-02-29', '2020-13-01', '2020-00-01', '2020-01-01T25:00', '2020', 'Zone 1', ''];
  expect(bad.map(parseDate)).toEqual(bad.map(() => NaN));
});
