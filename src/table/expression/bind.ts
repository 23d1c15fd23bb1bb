import type { Schema } from '../schema.js';
import { checkTypes } from './check.js';
import type { Library } from './function.js';
import { namesIn, parseExpression } from './parse.js';
import { faultsOf, type Expression, type Params } from './tree.js';

export function bindText(
  text: string,
  params: Params | undefined,
  schema: Schema,
  library: Library,
  verb: string,
): Expression {
  const fault = faultsOf(text, verb);
  const syntax = parseExpression(text, params, fault);
  const root = checkTypes(syntax, schema, library, fault);
  return { text, type: root.type, columns: namesIn(syntax), root };
}

export function namesInText(text: string, params: Params | undefined, verb: string): string[] {
  return namesIn(parseExpression(text, params, faultsOf(text, verb)));
}
