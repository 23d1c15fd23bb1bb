import { Frame } from 'geoframes';
import { expect, test } from 'vitest';

test('counts, sums and extremes of thousands of groups, spread over several chunks', async () => {
  const rows = Array.from({ length: 150_000 }, (_, i) => ({
    key: ((i * 7919) % 5003) - 2000,
    value: i % 7 === 0 || i % 5003 === 1 ? null : ((i * 31) % 1001) - 500,
  }));
  const byKey = Array.from({ length: 5003 }, (): (number | null)[] => []);
  for (const { key, value } of rows) byKey[key + 2000].push(value);
  const expected = byKey.map((all, i) => {
    const values = all.filter((value) => value !== null);
    const ifAny = (figure) => (values.length > 0 ? figure : null);
    return {
      key: i - 2000,
      count: values.length,
      missing: all.length - values.length,
      sum: ifAny(values.reduce((a, b) => a + b, 0)),
      min: ifAny(Math.min(...values)),
      max: ifAny(Math.max(...values)),
    };
  });
  const groups = Frame.fromRows(rows)
    .groupBy('key')
    .agg({
      count: ['value', 'count'],
      missing: ['value', 'missing'],
      sum: ['value', 'sum'],
      min: ['value', 'min'],
      max: ['value', 'max'],
    });
  expect(await groups.toRows()).toEqual(expected);
});
