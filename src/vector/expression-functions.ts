import type { ExpressionFunction } from '../table/expression/function.js';

export const VECTOR_FUNCTIONS: readonly ExpressionFunction[] = [];
