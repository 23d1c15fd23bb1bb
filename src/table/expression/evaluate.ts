import type { Warn } from '../../engine/errors.js';
import { takeColumn, type Column, type NumericColumn } from '../column.js';
import { columnOf, type Table } from '../table.js';
import { valuesOf, type Library, type Operand } from './function.js';
import type { Expression, Term } from './tree.js';

/** Arrays that earlier intermediate results no longer need. Fresh memory costs more than a loop. */
const spares: Float64Array[] = [];
const MOST_SPARES = 4;
const LONGEST_SPARE = 2 ** 20;

function allocate(length: number): Float64Array {
  const index = spares.findIndex((spare) => spare.length === length);
  return index < 0 ? new Float64Array(length) : spares.splice(index, 1)[0];
}

function release(values: Float64Array): void {
  if (values.length < 2 || values.length > LONGEST_SPARE) return;
  if (spares.push(values) > MOST_SPARES) spares.shift();
}

/** Runs an expression one operation at a time, each as a loop over all the rows. */
export async function evaluateExpression(
  { root }: Expression,
  table: Table,
  library: Library,
  warn: Warn,
): Promise<Column> {
  // Intermediate results are overwritten by the operation that reads them.
  const intermediates = new Set<Float64Array>();

  const outputFor = (args: readonly Operand[], rowCount: number): Float64Array => {
    for (const { column } of args) {
      const { values } = column as NumericColumn;
      if (intermediates.has(values) && values.length === rowCount) return values;
    }
    return allocate(rowCount);
  };

  const visit = async (term: Term): Promise<Operand> => {
    if (term.kind === 'constant') return { column: term.column, mask: 0 };
    if (term.kind === 'column') {
      return { column: columnOf(table, term.field.name), mask: -1, field: term.field };
    }
    const args: Operand[] = [];
    for (const arg of term.args) args.push(await visit(arg));
    const mask = args.some((arg) => arg.mask !== 0) ? -1 : 0;
    const rowCount = mask === 0 ? 1 : table.rowCount;
    const { type } = term;
    let out: Float64Array | undefined;
    const output = (): Float64Array => (out ??= outputFor(args, rowCount));
    const { apply } = library.get(term.name)![term.overload];
    const result = await apply({ args, type, rowCount, warn, output });
    const column = result instanceof Float64Array ? ({ type, values: result } as Column) : result;
    for (const arg of args) {
      const values = valuesOf(arg);
      const isResult = values === (column as NumericColumn).values;
      if (intermediates.delete(values) && !isResult) release(values);
    }
    if (result === out) intermediates.add(out);
    return { column, mask };
  };

  const { column, mask } = await visit(root);
  return mask === 0 ? takeColumn(column, new Int32Array(table.rowCount)) : column;
}
