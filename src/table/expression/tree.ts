import { GeoframesError, type ErrorCode } from '../../engine/errors.js';
import type { Column, ColumnType } from '../column.js';
import type { Field } from '../schema.js';

export type Scalar = number | string | boolean | bigint | Date | null;

/** Values that an expression refers to by name. An array serves as the list of `isIn`. */
export type Params = Readonly<Record<string, Scalar | readonly Scalar[]>>;

/**
 * A parsed expression. Operators are calls named by their sign, and `at` is an index into the text.
 * `param` names the param that a value came from.
 */
export type Syntax = { readonly at: number; readonly param?: string } & (
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'value'; readonly value: Scalar }
  | { readonly kind: 'list'; readonly values: readonly Scalar[] }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Syntax[] }
);

/** A checked expression. A constant's column has one row, or one for each item of a list. */
export type Term = { readonly type: ColumnType } & (
  | { readonly kind: 'column'; readonly field: Field }
  | { readonly kind: 'constant'; readonly column: Column }
  | {
      readonly kind: 'call';
      readonly name: string;
      /** Which of the functions of that name. */
      readonly overload: number;
      readonly args: readonly Term[];
    }
);

/** An expression that has been checked against a schema, as plain data. */
export interface Expression {
  readonly text: string;
  readonly type: ColumnType;
  /** The columns that it reads. */
  readonly columns: readonly string[];
  readonly root: Term;
}

export const LONGEST_EXPRESSION = 20_000;
export const DEEPEST_BRACKETS = 50;
export const DEEPEST_TREE = 500;
export const MOST_TERMS = 20_000;

/** Makes the error for a fault at an index of the text. */
export type Fault = (at: number, cause: string, code?: ErrorCode) => GeoframesError;

export function faultsOf(text: string, verb: string): Fault {
  return (at, cause, code = 'INVALID_EXPRESSION') => {
    const start = Math.max(0, at - 60);
    const excerpt = text.slice(start, at + 40).replace(/\s/g, ' ');
    const pointer = `${' '.repeat(at - start)}^`;
    const place = `At position ${at + 1} of the expression:\n  ${excerpt}\n  ${pointer}`;
    return new GeoframesError(code, `${verb}: ${cause}. ${place}`);
  };
}
