import { describe, expect, test } from 'vitest';
import { GeoframesError } from '../../../src/engine/errors.js';
import { NumberScanner } from '../../../src/table/csv/numbers.js';
import { temporaryFiles } from '../../support/files.js';
import { seededRandom } from '../../support/random.js';
import { readCsv } from './support.js';

const file = temporaryFiles();
let files = 0;
const read = (content, options = {}, settings = {}) =>
  readCsv(file(`${files++}.csv`, content), options, settings);
const column = async (cells, options = {}) =>
  (await read(`id,v\n${cells.map((cell, i) => `${i},${cell}\n`).join('')}`, options)).rows.map(
    (row) => row[1],
  );
const failure = (content, options = {}, settings = {}) =>
  read(content, options, settings).then(
    () => 'no error',
    (error) => `${error.code} ${error.message}`,
  );

const CLEAN = `fips,name,share,people,opened,active
01001,Zürich €,0.25,421878,2024-03-15,true
01003,"O’Fallon, IL",-1.5,1250,2023-11-02,false
12086,Malmö,,91316,2022-01-28,true
`;
const ROWS = [
  ['01001', 'Zürich €', 0.25, 421878, new Date('2024-03-15'), true],
  ['01003', 'O’Fallon, IL', -1.5, 1250, new Date('2023-11-02'), false],
  ['12086', 'Malmö', null, 91316, new Date('2022-01-28'), true],
];
const delimited = (sign) => CLEAN.replace(/,(?! IL)/g, sign);
const dated = (pattern) => CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, pattern);
const utf16 = (text) => Buffer.from(text, 'utf16le');
const [HEADER, ...LINES] = CLEAN.trimEnd().split('\n');

describe('a file as people save it reads like the clean one', () => {
  test.each([
    ['clean', CLEAN],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['CR CR LF', CLEAN.replaceAll('\n', '\r\r\n')],
    ['no last line end', CLEAN.trimEnd()],
    ['a DOS end mark', `${CLEAN}\x1a`],
    ['byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', utf16(`\ufeff${delimited('\t')}`)],
    ['UTF-16 big-endian', utf16(`\ufeff${CLEAN}`).swap16()],
    ['UTF-16 with no mark', utf16(CLEAN)],
    ['tabs', delimited('\t')],
    ['bars', delimited('|')],
    ['semicolons', delimited(';')],
    ['decimal commas', delimited(';').replaceAll('.', ',')],

    ['thousands commas', CLEAN.replace('421878', '"421,878"').replace('1250', '"1,250"')],
    ['thousands spaces', CLEAN.replace('421878', '421\u202f878')],
    ['a typographic minus', CLEAN.replace('-1.5', '−1.5')],
    ['full-width digits', CLEAN.replace('0.25', '０．２５')],
    ['sep line', `sep=;\n${delimited(';')}`],
    ['spaces round cells', delimited(' , ')],
    [
      'every cell quoted',
      delimited('","')
        .replace(/^(.+)$/gm, '"$1"')
        .replace(/""O(.*)L""/, '"O$1L"'),
    ],
    ['a delimiter at each end', CLEAN.replace(/^(.+)$/gm, ',$1,')],
    ['a delimiter after the data only', `${HEADER}\n${LINES.join(',\n')},\n`],
    ['empty rows', `\n${HEADER}\n\n${LINES.join('\n,,,,,\n  \n')}\n,,,,,\n\n`],
    ['placeholders', CLEAN.replace(',,', ',N/A,')],
    ['capital booleans', CLEAN.replaceAll('true', 'TRUE').replace('false', 'False')],
    ['zeros kept by a formula', CLEAN.replace(/^(\d+)/gm, '="$1"')],
    ['day first', dated('$3/$2/$1')],
    ['month first', dated('$2/$3/$1')],
    ['dots', dated('$3.$2.$1')],
    ['year first', dated('$1/$2/$3')],
  ])('%s', async (_, content) => {
    const { names, rows, warnings } = await read(content);
    expect(names).toEqual(HEADER.split(','));
    expect(rows).toEqual(ROWS);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['a title', `Sites\n\n${CLEAN}`, /line 3 was taken as the header/],
    [
      'thousands points',
      delimited(';').replaceAll('.', ',').replace('421878', '421.878'),
      /'421.878' in 'people' was read as thousands/,
    ],
    ['a padded title', `Sites,,,,,\n,,,,,\n${CLEAN}`, /line 3 was taken/],
    ['export details', `Made:,2024-01-01\nBy:,GIS\n${CLEAN}`, /line 3 was taken/],
    ['comments', `# a, b, c, d, e, f\n# v2\n${CLEAN}`, /line 3 was taken/],
    ['units', `${HEADER}\n,,%,persons,UTC,\n${LINES.join('\n')}`, /line 2 was taken as units/],
    ['a formula error', CLEAN.replace(',,', ',#DIV/0!,'), /line 4: '#DIV\/0!' in 'share'/],
    [
      'Windows-1252',
      Buffer.from(CLEAN.replace('€', '\x80').replace('’', '\x92'), 'latin1'),
      /Windows-1252.*option encoding/,
    ],
  ])('%s, with a warning', async (_, content, warning) => {
    const { rows, warnings } = await read(content);
    expect(rows).toEqual(ROWS);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('totals are pointed out, and the option footer leaves them out', async () => {
    const content = `${CLEAN}Total,,,514444,,\n`;
    expect((await read(content)).warnings).toEqual([expect.stringMatching(/totals.*footer/)]);
    expect((await read(content, { footer: 0 })).warnings).toEqual([]);
    expect((await read(`${content}\nSource: census\n\n`, { footer: 2 })).rows).toEqual(ROWS);
  });

  test('an encoding can be named', async () => {
    const gbk = Uint8Array.of(0x61, 10, 0xb1, 0xb1, 0xbe, 0xa9, 10);
    expect((await read(gbk, { encoding: 'gbk' })).rows).toEqual([['北京']]);
  });
});

describe('types', () => {
  test('come from the whole file', async () => {
    const body = '1,1\n'.repeat(500);
    const { schema } = await read(`a,b\n${body}007,1.5\n`, {}, { pieceUnits: 256 });
    expect(schema).toEqual([
      { name: 'a', type: 'string' },
      { name: 'b', type: 'number' },
    ]);
  });

  test.each([
    [
      ['NA', 'ZA'],
      ['NA', 'ZA'],
    ],
    [
      ['NA', '1'],
      [null, 1],
    ],
    [
      ['"12"', '"13"'],
      ['12', '13'],
    ],
    [
      ['""', 'a', ''],
      ['', 'a', null],
    ],
    [
      ['1.2.10', '1.3.11'],
      ['1.2.10', '1.3.11'],
    ],
    [['192.168.100.200'], ['192.168.100.200']],
    [['2024-02-30'], ['2024-02-30']],
    [
      ['1e3', '-.5', '+2.', 'inf', '-073.5'],
      [1000, -0.5, 2, Infinity, -73.5],
    ],
    [
      ['1.234', '5.678'],
      [1.234, 5.678],
    ],
    [['"12,34,567.5"'], [1234567.5]],
    [
      ['5" pipe', '"a ""b"""', '"x\r\ny"'],
      ['5" pipe', 'a "b"', 'x\r\ny'],
    ],
  ])('%j', async (cells, values) => expect(await column(cells)).toEqual(values));

  test.each([
    ['2024-04-03T10:00+02:00', '2024-04-03T08:00Z'],
    ['2024-04-03 08:00:00.5', '2024-04-03T08:00:00.500Z'],
    ['2024/04/03 10:00:00+02', '2024-04-03T08:00Z'],
    ['3 Apr 2024', '2024-04-03'],
    ['03-APR-24', '2024-04-03'],
    ['"April 3rd, 2024 12:05 AM"', '2024-04-03T00:05Z'],
    ['4/13/2024 1:05:09 PM', '2024-04-13T13:05:09Z'],
    ['03.04.2024', '2024-04-03'],
    ['"Wed, 03 Apr 2024 08:00:00 GMT"', '2024-04-03T08:00Z'],
    ['2024年4月3日', '2024-04-03'],
    ['0001-01-01', '0001-01-01'],
  ])('the date %s', async (cell, iso) => expect(await column([cell])).toEqual([new Date(iso)]));

  test('can be declared', async () => {
    const as = (type, cells) => column(cells, { types: { v: type } });
    expect(await as('number', ['007', '"8"'])).toEqual([7, 8]);
    expect(await as('string', ['1.50', 'NA'])).toEqual(['1.50', 'NA']);
    expect(await as('boolean', ['yes', '0'])).toEqual([true, false]);
    expect(await as('date', ['20240403'])).toEqual([new Date('2024-04-03')]);
    await expect(as('number', ['1', 'ten'])).rejects.toThrow(/line 3: 'ten' in 'v' is not a num/);
    await expect(as('date', ['4/13/2024', 'soon'])).rejects.toThrow(/line 3: 'soon'/);
  });

  test('a 64-bit id is exact or an error', async () => {
    const cells = ['1', '9007199254740993', ''];
    await expect(column(cells)).rejects.toThrow(/line 3.*int64/);
    expect(await column(cells, { int64: 'bigint' })).toEqual([1n, 9007199254740993n, null]);
    expect(await column(cells, { int64: 'string' })).toEqual(['1', '9007199254740993', null]);
  });

  test('the option missing holds for every column', async () => {
    const { rows } = await read('a,b\nNA,-9999\nx,2\n', { missing: ['NA', '-9999'] });
    expect(rows).toEqual([
      [null, null],
      ['x', 2],
    ]);
  });

  test('a stray cell among measurements is pointed out', async () => {
    const { types, warnings } = await read('a,b,c\nabout 3,(7),2A\n4.5,8,75\n');
    expect(types).toEqual(['string', 'string', 'string']);
    expect(warnings).toEqual([
      expect.stringMatching(/line 2: 'about 3' in 'a' makes the column text/),
      expect.stringMatching(/line 2: '\(7\)' in 'b'/),
    ]);
  });

  test('numbers are the doubles that Number gives', () => {
    const random = seededRandom(1);
    const digits = (most) =>
      Array.from({ length: 1 + random() * most }, () => Math.floor(random() * 10)).join('');
    const texts = ['9007199254740993', '9007199254740993.0', '4503599627370497.5', '-0', '5e-324'];
    for (let i = 0; i < 50_000; i++) {
      texts.push(String((random() + random() / 2 ** 32 - 0.5) * 10 ** (random() * 40 - 20)));
      texts.push(`${digits(18)}.${digits(18)}${i % 4 ? '' : `e-${digits(1)}`}`);
    }
    const scanner = new NumberScanner();
    const scan = (text) => scanner.scan(Buffer.from(text), 0, text.length);
    expect(texts.filter((text) => !Object.is(scan(text), Number(text)))).toEqual([]);
    expect(['-', '.', '1e', '1e+', '1.2.3', '0x10', 'e5'].map(scan)).toEqual(Array(7).fill(NaN));
  });
});

describe('what is ambiguous names its option', () => {
  test('day and month', async () => {
    await expect(column(['01/01/2024', '03/04/2024'])).rejects.toThrow(
      /line 3: '03\/04\/2024' in 'v'.*dateOrder to 'dmy' or 'mdy'/,
    );
    expect(await column(['03/04/2024'], { dateOrder: 'mdy' })).toEqual([new Date('2024-03-04')]);
    expect(await column(['24/04/03'], { dateOrder: 'ymd' })).toEqual([new Date('2024-04-03')]);
    const { rows } = await read('a,b\n03/04/2024,25/12/2024\n');
    expect(rows[0][0]).toEqual(new Date('2024-04-03'));
  });

  test('decimals and thousands', async () => {
    expect(await failure('a;b\n1;1.234\n')).toMatch(/AMBIGUOUS_INPUT.*line 2.*option decimal/);
    expect(await failure('a,b\n1,"1,234"\n')).toMatch(/AMBIGUOUS_INPUT.*option decimal/);
    expect(await failure('a,b\n47.123,"1,2"\n')).toMatch(/'47.123' in 'a'.*option decimal/);
    expect(await failure('a;b\n1,234;1\n1.234;2\n')).toMatch(/AMBIGUOUS_INPUT/);
    expect((await read('a;b\n1;1.234\n', { decimal: ',' })).rows).toEqual([[1, 1234]]);
    expect((await read('a;b\n1.5;1.234\n')).rows).toEqual([[1.5, 1.234]]);
    expect((await read('a,b\n1.5,"1,2"\n')).rows).toEqual([[1.5, '1,2']]);
  });

  test('a file with no header', async () => {
    const content = '  7.8e+02   1.5\n  7.9e+02\t2.5 \n';
    expect(await failure(content)).toMatch(/AMBIGUOUS_INPUT.*option header/);
    const { names, rows } = await read(content, { header: false });
    expect([names, ...rows]).toEqual([
      ['column1', 'column2'],
      [780, 1.5],
      [790, 2.5],
    ]);
    expect((await read(content, { header: ['t', 'x'] })).names).toEqual(['t', 'x']);
    expect((await read('a,b\nc,d\ne,f\n', { header: 2 })).rows).toEqual([['e', 'f']]);
  });
});

test('names may be odd, blank or repeated', async () => {
  const { names, warnings } = await read(',__proto__,1,a,a,"x\ny"\n0,1,2,3,4,5\n');
  expect(names).toEqual(['column1', '__proto__', '1', 'a', 'a_2', 'x\ny']);
  expect(warnings).toEqual([expect.stringMatching(/'a' twice/)]);
  expect((await read('name\nNew York\nSan Jose\n')).rows).toEqual([['New York'], ['San Jose']]);
  expect(await read('a,b\n')).toMatchObject({ names: ['a', 'b'], rows: [] });
});

describe('bad input', () => {
  const body = `a,b\n${'1,"x\ny"\n'.repeat(100)}`;
  test.each([
    [`${body}1,2,3\n4,5\n`, /CORRUPT_FILE .*csv, line 202: the row has 3 cells, not 2/],
    [`${body}1`, /line 202: the row has 1 cell, not 2/],
    [`${body}1,"open\n2,3\n`, /line 202: a quote is opened and never closed/],
    [`${body}1,"a"b\n`, /line 202: text follows a closing quote/],
    [Buffer.concat([Buffer.from(`${body}1,ééé\n2,`), Buffer.of(0xff)]), /line 203: .*UTF-8/],
    ['', /is empty/],
    ['PK\x03\x04', /UNSUPPORTED.*zip/],
    [Uint8Array.from({ length: 4000 }, (_, i) => (i * i) % 251), /UNSUPPORTED.*not text/],
    ['a,'.repeat(20_001), /LIMIT_EXCEEDED.*20000 columns/],
    ['a'.repeat(5_000_000), /LIMIT_EXCEEDED.*header/],
  ])('case %#', async (content, message) => {
    expect(await failure(content)).toMatch(message);
    expect(await failure(content, {}, { pieceUnits: 97 })).toMatch(message);
  });

  test.each([
    { delimiter: ';;' },
    { decimal: ';' },
    { dateOrder: 'dm' },
    { header: 0 },
    { header: true },
    { footer: -1 },
    { footer: 9 },
    { missing: 'NA' },
    { encoding: 'klingon' },
  ])('the option %j', async (options) => {
    expect(await failure(CLEAN, options)).toMatch(/^INVALID_ARGUMENT/);
  });

  test('a mutated file gives rows or our error, the same wherever it is cut', async () => {
    const random = seededRandom(7);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const seeds = [CLEAN, delimited(';'), `${CLEAN}1,"a\r\n""b""\n",2,3,,\r\n${LINES[0]}`];
    const outcomes = new Set();
    for (let i = 0; i < 250; i++) {
      const bytes = [...Buffer.from(pick(seeds))];
      for (let edits = 1 + random() * 3; edits >= 1; edits--) {
        const inserted = random() < 0.7 ? [pick([...Buffer.from('",;\n\r \t.0-e#'), 0, 0xff])] : [];
        bytes.splice(random() * bytes.length, random() * 2, ...inserted);
      }
      const path = file('mutant.csv', Uint8Array.from(bytes));
      const outcome = (settings) => readCsv(path, {}, settings).catch((error) => error);
      const whole = await outcome({});
      const cut = await outcome({ pieceUnits: pick([5, 17, 40]), memoryLimit: pick([1, 2 ** 30]) });
      outcomes.add(whole.code ?? 'rows');
      if (whole.rows) expect(cut.rows).toEqual(whole.rows);
      else {
        expect(whole).toBeInstanceOf(GeoframesError);
        expect(cut.code).toBe(whole.code);
      }
    }
    expect(outcomes).toContain('rows');
    expect(outcomes).toContain('CORRUPT_FILE');
    expect(outcomes).not.toContain('INTERNAL');
  });
});

test('a row longer than a piece is read whole', async () => {
  const long = 'x,\n'.repeat(500_000);
  const { rows } = await read(`a,b\n1,"${long}"\n2,y\n`, {}, { pieceUnits: 2 ** 18 });
  expect(rows).toEqual([
    [1, long],
    [2, 'y'],
  ]);
});
