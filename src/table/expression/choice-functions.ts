// Functions that work on values of any type, and are the only ones that can see a missing value.
import { columnKind, concatColumns, takeColumn, type Column } from '../column.js';
import {
  readerOf,
  valuesOf,
  type Call,
  type ExpressionFunction,
  type Operand,
} from './function.js';
import type { Term } from './tree.js';

/** Takes each row from the source that `choose` names; -1 gives a missing value. */
function pick(
  sources: readonly Operand[],
  rowCount: number,
  choose: (row: number) => number,
): Column {
  const starts = [0];
  for (const { mask } of sources)
    starts.push(starts[starts.length - 1] + (mask === 0 ? 1 : rowCount));
  const rows = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    const source = choose(row);
    rows[row] = source < 0 ? -1 : starts[source] + (row & sources[source].mask);
  }
  return takeColumn(concatColumns(sources.map(({ column }) => column)), rows);
}

function conditional(call: Call): Column | Float64Array {
  const [condition, yes, no] = call.args;
  const tests = valuesOf(condition);
  if (!('values' in yes.column)) {
    return pick([yes, no], call.rowCount, (row) => {
      const test = tests[row & condition.mask];
      return test === test ? +(test === 0) : -1;
    });
  }
  const [a, b, out] = [valuesOf(yes), valuesOf(no), call.output()];
  for (let i = 0; i < out.length; i++) {
    const test = tests[i & condition.mask];
    out[i] = test === 0 ? b[i & no.mask] : test === test ? a[i & yes.mask] : NaN;
  }
  return out;
}

function coalesce(call: Call): Column | Float64Array {
  const { args, type, rowCount } = call;
  if (!('values' in args[0].column)) {
    const kind = columnKind(type);
    return pick(args, rowCount, (row) =>
      args.findIndex(({ column, mask }) => !kind.isMissing(column, row & mask)),
    );
  }
  const sources = args.map(valuesOf);
  const out = call.output();
  for (let i = 0; i < out.length; i++) {
    let value = NaN;
    for (let k = 0; k < args.length && value !== value; k++) value = sources[k][i & args[k].mask];
    out[i] = value;
  }
  return out;
}

function isNull(call: Call): Float64Array {
  const [{ column }] = call.args;
  const kind = columnKind(column.type);
  const out = call.output();
  for (let row = 0; row < out.length; row++) out[row] = +kind.isMissing(column, row);
  return out;
}

function isIn(call: Call): Float64Array {
  const [{ column }, { column: list }] = call.args;
  const listed = 'values' in list ? list.values : 'codes' in list ? list.codes : undefined;
  const length = listed?.length ?? (list as Column & { type: 'bigint' }).items.length;
  const readItem = readerOf(list);
  const members = new Set(Array.from({ length }, (_, i) => readItem(i)));
  const read = readerOf(column);
  const out = call.output();
  for (let row = 0; row < out.length; row++) {
    const value = read(row);
    out[row] = members.has(value) ? 1 : value === null ? NaN : 0;
  }
  return out;
}

/** A computed geometry would have no CRS, and a computed tile no grid. */
function refuse(types: readonly string[]): (args: readonly Term[]) => string | undefined {
  return (args) => {
    const barred = args.find(({ type }) => types.includes(type));
    return barred && `this does not work on a column of type ${barred.type}`;
  };
}

const check = refuse(['geometry', 'tile']);

export const CHOICE_FUNCTIONS: readonly ExpressionFunction[] = [
  { name: '?', takes: ['number', 'same', 'same'], gives: 'same', check, apply: conditional },
  { name: 'coalesce', takes: ['same'], repeats: true, gives: 'same', check, apply: coalesce },
  { name: 'isNull', takes: ['any'], gives: 'boolean', check: refuse(['tile']), apply: isNull },
  {
    name: 'isIn',
    takes: ['same', 'list'],
    gives: 'boolean',
    check: refuse(['geometry', 'tile', 'object']),
    apply: isIn,
  },
];
