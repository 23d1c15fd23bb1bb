// The expression language with the functions of every layer. The parser loads only for binding.
import type { Warn } from '../engine/errors.js';
import { RASTER_FUNCTIONS } from '../raster/expression-functions.js';
import type { Column } from '../table/column.js';
import { evaluateExpression } from '../table/expression/evaluate.js';
import { makeLibrary } from '../table/expression/function.js';
import { TABLE_FUNCTIONS } from '../table/expression/functions.js';
import type { Expression, Params } from '../table/expression/tree.js';
import type { Schema } from '../table/schema.js';
import type { Table } from '../table/table.js';
import { VECTOR_FUNCTIONS } from '../vector/expression-functions.js';

export type { Expression, Params };

const library = makeLibrary([...TABLE_FUNCTIONS, ...VECTOR_FUNCTIONS, ...RASTER_FUNCTIONS]);

/** Parses and checks an expression. `verb` opens the message of any error. */
export async function bindExpression(
  text: string,
  params: Params | undefined,
  schema: Schema,
  verb: string,
): Promise<Expression> {
  const { bindText } = await import('../table/expression/bind.js');
  return bindText(text, params, schema, library, verb);
}

/** The columns that an expression names, for decisions that come before any schema. */
export async function referencedNames(
  text: string,
  params: Params | undefined,
  verb: string = 'filter',
): Promise<string[]> {
  const { namesInText } = await import('../table/expression/bind.js');
  return namesInText(text, params, verb);
}

export function evaluate(expression: Expression, table: Table, warn: Warn): Promise<Column> {
  return evaluateExpression(expression, table, library, warn);
}
