// Verbs that look at one chunk at a time.
import type { Task } from '../../engine/task.js';
import { takeColumn, type BoxedColumn, type Column } from '../column.js';
import { columnFromValues } from '../from-rows.js';
import { CHUNK_ROWS, columnOf, makeTable, selectColumns, takeRows } from '../table.js';
import { withColumns, type Table } from '../table.js';
import { withPositions } from './by-key.js';

type RowTask<Spec> = Task<Spec, { input: Table }, Table>;

export const renameColumns: RowTask<{
  readonly names: readonly (readonly [from: string, to: string])[];
}> = ({ names }, { input }, { emit }) => {
  const table = input.at(0);
  const columns = names.map(([from, to]) => [to, columnOf(table, from)] as const);
  return emit(0, makeTable(table.rowCount, columns));
};

export const pickRows: RowTask<{ readonly rows: Int32Array }> = ({ rows }, { input }, { emit }) =>
  emit(0, takeRows(input.at(0), rows));

export const numberRows: RowTask<{ readonly name: string; readonly start: number }> = (
  { name, start },
  { input },
  { emit },
) => emit(0, withPositions(input.at(0), name, start));

function filled(column: Column, value: unknown): Column {
  if ('values' in column) {
    const number = Number(value);
    return { ...column, values: column.values.map((old) => (Number.isNaN(old) ? number : old)) };
  }
  if (column.type === 'string') {
    const { codes, dictionary } = column;
    return {
      ...column,
      codes: codes.map((code) => (code < 0 ? dictionary.length : code)),
      dictionary: [...dictionary, value as string],
    };
  }
  const { type, items } = column as BoxedColumn;
  return { type, items: items.map((item) => item ?? value) };
}

export const fillMissing: RowTask<{ readonly values: ReadonlyMap<string, unknown> }> = (
  { values },
  { input },
  { emit },
) => {
  const table = input.at(0);
  const columns = Array.from(
    values,
    ([name, value]) => [name, filled(columnOf(table, name), value)] as const,
  );
  return emit(0, withColumns(table, columns));
};

function itemsIn(value: unknown): readonly unknown[] {
  if (!Array.isArray(value)) return [value];
  return value.length > 0 ? value : [null];
}

/** One item of each sort that the arrays hold: enough to tell the type of the exploded column. */
export const surveyItems: Task<{ readonly name: string }, { input: Table }, never, unknown[]> = (
  { name },
  { input },
) => {
  const examples = new Map<string, unknown>();
  for (const value of columnOf<BoxedColumn>(input.at(0), name).items) {
    for (const item of itemsIn(value)) {
      if (item === null || item === undefined || Number.isNaN(item)) continue;
      const sort = Number.isSafeInteger(item)
        ? 'integer'
        : item instanceof Date
          ? 'date'
          : typeof item;
      examples.set(sort, sort === 'object' ? {} : item);
    }
  }
  return [...examples.values()];
};

export const explodeItems: RowTask<{
  readonly name: string;
  readonly examples: readonly unknown[];
  readonly columns: readonly string[];
}> = async ({ name, examples, columns }, { input }, { emit }) => {
  const table = input.at(0);
  const lists = columnOf<BoxedColumn>(table, name).items.map(itemsIn);
  const items = lists.flat();
  const parents = Int32Array.from(lists.flatMap((list, row) => list.map(() => row)));
  const others = selectColumns(
    table,
    columns.filter((other) => other !== name),
  );
  for (let start = 0; start < items.length; start += CHUNK_ROWS) {
    const rows = parents.subarray(start, start + CHUNK_ROWS);
    const values = [...items.slice(start, start + CHUNK_ROWS), ...examples];
    const typed = columnFromValues(name, values, 'explode').column;
    const withoutExamples = takeColumn(
      typed,
      rows.map((_, i) => i),
    );
    await emit(0, withColumns(takeRows(others, rows), [[name, withoutExamples]]));
  }
};
