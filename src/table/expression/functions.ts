import { CHOICE_FUNCTIONS } from './choice-functions.js';
import { DATE_FUNCTIONS } from './date-functions.js';
import type { ExpressionFunction } from './function.js';
import { MATH_FUNCTIONS } from './math-functions.js';
import { OPERATORS } from './operators.js';
import { TEXT_FUNCTIONS } from './text-functions.js';

/** The operators, and every function that needs no higher layer. */
export const TABLE_FUNCTIONS: readonly ExpressionFunction[] = [
  ...OPERATORS,
  ...CHOICE_FUNCTIONS,
  ...MATH_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...DATE_FUNCTIONS,
];
