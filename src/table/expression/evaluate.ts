import type { Warn } from '../../engine/errors.js';
import { takeColumn, type Column, type NumericColumn } from '../column.js';
import { columnOf, type Table } from '../table.js';
import type { Library, Operand } from './function.js';
import type { Expression, Term } from './tree.js';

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
    return new Float64Array(rowCount);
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
    for (const { column } of args) intermediates.delete((column as NumericColumn).values);
    if (out) intermediates.add(out);
    const column = result instanceof Float64Array ? ({ type, values: result } as Column) : result;
    return { column, mask };
  };

  const { column, mask } = await visit(root);
  return mask === 0 ? takeColumn(column, new Int32Array(table.rowCount)) : column;
}
