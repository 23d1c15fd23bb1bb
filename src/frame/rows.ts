import { columnKind } from '../table/column.js';
import type { Schema } from '../table/schema.js';
import { columnOf, type Table } from '../table/table.js';

/** Appends the rows from `start` up to `end` to `rows`, and returns it. */
export type RowMaker = (table: Table, rows?: object[], start?: number, end?: number) => object[];

type Loop = (
  sources: unknown[],
  kinds: unknown[],
  rows: object[],
  start: number,
  end: number,
) => void;

/**
 * Rows are built by one object literal, several times faster than key by key. The only text that
 * enters the code is each name, as a JSON string.
 */
function compileLoop(schema: Schema): Loop {
  const bindings = schema.map(
    (_, i) => `const source${i} = sources[${i}], kind${i} = kinds[${i}];`,
  );
  const members = schema.map(({ name, type }, i) => {
    const key = name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
    return type === 'number'
      ? `${key}: plain(source${i}[row])`
      : `${key}: kind${i}.get(source${i}, row)`;
  });
  const body = `
    const plain = (value) => (value !== value ? null : value);
    ${bindings.join('\n')}
    for (let row = start; row < end; row++) rows.push({ ${members.join(', ')} });`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  return new Function('sources', 'kinds', 'rows', 'start', 'end', body) as Loop;
}

export function rowMaker(schema: Schema): RowMaker {
  const loop = compileLoop(schema);
  const kinds = schema.map(({ type }) => columnKind(type));
  return (table, rows = [], start = 0, end = table.rowCount) => {
    const sources = schema.map(({ name }) => {
      const column = columnOf(table, name);
      return column.type === 'number' ? column.values : column;
    });
    loop(sources, kinds, rows, start, end);
    return rows;
  };
}
