import type { Matrix } from 'geoframes';

/** The libraries of mljs take an array for each row. */
export function toArrays({ data, shape: [rows, columns] }: Matrix): number[][] {
  return Array.from({ length: rows }, (_, row) => [
    ...data.subarray(row * columns, (row + 1) * columns),
  ]);
}
