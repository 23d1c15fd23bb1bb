import { expect, test } from 'vitest';
import { operator } from '../../src/frame/operators/read-table.js';
import { temporaryFiles } from '../support/files.js';
import { readCsv } from '../table/csv/support.js';

const file = temporaryFiles();

function read(patterns, options = {}, only = undefined) {
  const open = async (_, __, job) => {
    const bound = await operator.bind({ patterns, options }, [], job);
    const schema = bound.schema.filter(({ name }) => name === (only ?? name));
    return { schema, pieces: await operator.run({ ...bound, schema }, { job }) };
  };
  return readCsv('', {}, { open });
}

test('many files read as one, with types from all of them', async () => {
  file('parts/1.csv', 'fips,geometry,n\n12086,POINT (1 2),\n');
  file('parts/2.csv', 'n;fips;extra\n1,5;01001;true\n');
  file('parts/3.csv', 'fips,n\n');
  const { names, rows } = await read([file('parts/*.csv')]);
  expect([names, ...rows]).toEqual([
    ['fips', 'geometry', 'n', 'extra'],
    ['12086', 'POINT (1 2)', null, null],
    ['01001', null, 1.5, true],
  ]);
});

test('a column that is not wanted is not decoded', async () => {
  const patterns = [file('bad.csv', 'a,b\n1,x\n')];
  const options = { types: { b: 'number' } };
  await expect(read(patterns, options)).rejects.toThrow(/line 2/);
  expect((await read(patterns, options, 'a')).rows).toEqual([[1]]);
});

test('other formats and unknown columns are refused', async () => {
  for (const name of ['a.shp', 'a.geojson', 'a.xlsx', 'a.csv.gz']) {
    await expect(read([name])).rejects.toMatchObject({ code: 'UNSUPPORTED' });
  }
  const patterns = [file('ok.dat', 'fips\n1\n')];
  await expect(read(patterns, { types: { fip: 'string' } })).rejects.toThrow(/'fip'.*'fips'/);
  await expect(read(patterns, { types: { fips: 'int' } })).rejects.toThrow(/must be one of/);
});
