// What a variable's stored values mean: which are missing, and how the rest are scaled.
import { ARRAY_TYPES, integerRange, isFloat, type CellType } from '../tiff/cell-types.js';
import { numbersAttribute, textAttribute, type StoredArray, type Variable } from './variable.js';

export interface Packing {
  /** With the type that `_Unsigned` asks for. */
  readonly array: StoredArray;
  readonly missing: readonly number[];
  /** Values outside are missing. */
  readonly validRange: readonly [number, number];
  readonly scale: number;
  readonly offset: number;
}

/** What NetCDF leaves in cells that were never written. Bytes have no value to spare for it. */
const DEFAULT_FILLS: Partial<Record<CellType, number>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float32: 9.969209968386869e36,
  float64: 9.969209968386869e36,
};

export function packingOf(variable: Variable, isNetcdf: boolean): Packing {
  const { name, shape, storage, type, attributes } = variable;
  const turnsUnsigned =
    type.kind.startsWith('int') && textAttribute(variable, '_Unsigned')?.toLowerCase() === 'true';
  const kind = turnsUnsigned ? (`u${type.kind}` as CellType) : type.kind;
  const asStored = (value: number): number => {
    if (ARRAY_TYPES[kind] === Float32Array) return Math.fround(value);
    return turnsUnsigned && value < 0 ? value + 2 ** (8 * type.bytes) : value;
  };
  const [scale = 1] = numbersAttribute(variable, 'scale_factor');
  const [offset = 0] = numbersAttribute(variable, 'add_offset');
  const [lowest, highest] = isFloat(kind) ? [-Infinity, Infinity] : integerRange(kind);

  const fills = numbersAttribute(variable, '_FillValue');
  if (fills.length === 0 && isNetcdf) fills.push(DEFAULT_FILLS[type.kind] ?? NaN);
  const missing = [...fills, ...numbersAttribute(variable, 'missing_value')]
    .map(asStored)
    .filter(
      (value) => value >= lowest && value <= highest && (isFloat(kind) || Number.isInteger(value)),
    );

  // Limits that are floats, on packed integers, speak of unpacked values.
  const limitsIn = (attribute: string): number[] => {
    const value = attributes.get(attribute);
    const areFloats = value instanceof Float32Array || value instanceof Float64Array;
    const areUnpacked = areFloats && !isFloat(kind) && (scale !== 1 || offset !== 0);
    return areUnpacked ? [] : numbersAttribute(variable, attribute).map(asStored);
  };
  const [low = limitsIn('valid_min')[0] ?? lowest, high = limitsIn('valid_max')[0] ?? highest] =
    limitsIn('valid_range');
  const limits = low <= high && (low > lowest || high < highest);
  return {
    array: {
      name,
      shape,
      storage,
      type: { ...type, kind },
      unwritten: asStored(variable.unwritten),
    },
    missing: [...new Set(missing)],
    validRange: limits ? [low, high] : [-Infinity, Infinity],
    scale,
    offset,
  };
}
