import { expect, test } from 'vitest';
import { csvText } from '../../../src/table/csv/write.js';
import { tableFromValues } from '../../../src/table/from-rows.js';
import { temporaryFiles } from '../../support/files.js';
import { seededRandom } from '../../support/random.js';
import { readCsv } from './support.js';

const file = temporaryFiles();

async function written(columns) {
  const entries = Object.entries(columns);
  const { schema, table } = tableFromValues(entries[0][1].length, entries, 'test');
  let text = '';
  const tables = (async function* () {
    yield table;
  })();
  for await (const piece of csvText(schema, tables, {})) text += piece;
  return text;
}

test('each type has a plain form', async () => {
  const text = await written({
    n: [1.5, 1e20],
    'a,b': ['x "y"', '12086'],
    when: [new Date(0), new Date(1500)],
    ok: [true, null],
    id: [2n ** 60n, null],
    list: [[1, 2], null],
  });
  expect(text).toBe(
    'n,"a,b",when,ok,id,list\n' +
      '1.5,"x ""y""",1970-01-01T00:00:00Z,true,1152921504606846976,"[1,2]"\n' +
      '1e+20,"12086",1970-01-01T00:00:01.500Z,,,\n',
  );
});

test('text that a spreadsheet would run stays text', async () => {
  const texts = ['=1+1', '+A1', '-2+3', '@SUM(A1)', '\t=1', "'=1", '-5'];
  const text = await written({ '=name': texts, n: texts.map(() => -1) });
  expect(text).toBe(
    `'=name,n\n'=1+1,-1\n'+A1,-1\n'-2+3,-1\n'@SUM(A1),-1\n"'\t=1",-1\n''=1,-1\n"-5",-1\n`,
  );
  const { names, rows } = await readCsv(file('formulas.csv', text));
  expect([names[0], ...rows.map(([cell]) => cell)]).toEqual(['=name', ...texts]);
});

test('random tables come back as they were', async () => {
  const random = seededRandom(3);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const atoms = [
    ...'a é 北 😀 , ; | " \' = - # 1 007 1.5 NA true 2024-01-01 03/04/2024 ="1" Total'.split(' '),
    ...[' ', '\n', '\r\n', '\t'],
  ];
  const makers = [
    () => Array.from({ length: 1 + random() * 3 }, () => pick(atoms)).join(''),
    () => pick(atoms),
    () => (random() - 0.5) * 10 ** Math.floor(random() * 60 - 30),
    () => pick([0, 1.234, -7, 2 ** 53, Infinity]),
    () => new Date(Math.floor((random() - 0.5) * 1e15)),
    () => random() < 0.5,
  ];
  const failures = [];
  for (let i = 0; i < 300; i++) {
    const length = 1 + Math.floor(random() * 6);
    const columns = Array.from({ length: 1 + random() * 4 }, () => {
      const make = pick(makers);
      return Array.from({ length }, () => (random() < 0.2 ? null : make()));
    });
    const text = await written(Object.fromEntries(columns.map((values, c) => [`c${c}`, values])));
    const rows = columns[0].map((_, row) => columns.map((values) => values[row]));
    const back = await readCsv(file('round.csv', text)).catch((error) => ({ rows: error.message }));
    try {
      expect(back.rows).toEqual(rows);
    } catch {
      failures.push(JSON.stringify([text, back.rows]));
    }
  }
  expect(failures).toEqual([]);
});
