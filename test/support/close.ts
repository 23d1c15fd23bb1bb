import { expect } from 'vitest';

function snapped(actual, expected, tolerance) {
  if (typeof actual === 'number' && typeof expected === 'number') {
    return Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected))
      ? expected
      : actual;
  }
  if (Array.isArray(actual))
    return actual.map((item, i) => snapped(item, expected?.[i], tolerance));
  if (actual?.constructor !== Object) return actual;
  return Object.fromEntries(
    Object.entries(actual).map(([key, item]) => [key, snapped(item, expected?.[key], tolerance)]),
  );
}

/** Deep equality, but numbers may differ by `tolerance`, relative above 1 and absolute below. */
export function expectClose(actual, expected, tolerance = 1e-9, message?) {
  expect(snapped(actual, expected, tolerance), message).toEqual(expected);
}
