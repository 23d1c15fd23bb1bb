import type { Warn } from '../engine/errors.js';
import type { ExpressionFunction } from '../table/expression/function.js';
import type { Crs } from './crs/crs.js';
import type { GeometryField } from './geometry/column.js';
import type { GeometryColumn } from './geometry/layout.js';

type Measure = (geometries: GeometryColumn, crs: Crs | null, warn: Warn) => Promise<Float64Array>;

function measure(name: string, load: () => Promise<Measure>): ExpressionFunction {
  return {
    name,
    takes: ['geometry'],
    gives: 'number',
    async apply({ args: [{ column, field }], warn }) {
      const crs = (field as GeometryField | undefined)?.crs ?? null;
      return (await load())(column as GeometryColumn, crs, warn);
    },
  };
}

export const VECTOR_FUNCTIONS: readonly ExpressionFunction[] = [
  measure('area', async () => (await import('./measure/area.js')).measureAreas),
  measure('length', async () => (await import('./measure/length.js')).measureLengths),
];
