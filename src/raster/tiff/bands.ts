import type { Warn } from '../../engine/errors.js';
import { integerRange, isFloat, isInteger64, type CellType } from './cell-types.js';
import { parseNumber, type BandNotes } from './metadata.js';

export interface TiffBand {
  /** The stored type; for an odd bit depth, the next larger one. */
  readonly cellType: CellType;
  /** As the type holds it. Null if the file has none, or one that the type cannot hold. */
  readonly nodata: number | null;
  /** The digits of a 64-bit integer nodata value, which a number may round. */
  readonly exactNodata?: string;
  /** The value of pixels in tiles that a sparse file leaves out. */
  readonly fill: number;
  readonly scale: number;
  readonly offset: number;
}

type Missing = Pick<TiffBand, 'nodata' | 'exactNodata' | 'fill'>;

const NO_NODATA: Missing = { nodata: null, fill: 0 };

function floatNodata(value: number, cellType: CellType): Missing {
  const held = cellType === 'float64' ? value : Math.fround(value);
  return { nodata: held, fill: held };
}

function integerNodata(value: number, text: string, cellType: CellType): Missing {
  if (Number.isNaN(value)) return NO_NODATA;
  const [least, greatest] = integerRange(cellType);
  const fill = Math.min(Math.max(Math.sign(value) * Math.round(Math.abs(value)), least), greatest);
  if (value < least || value > greatest) return { nodata: null, fill };
  const nodata = Math.trunc(value) + 0;
  if (!isInteger64(cellType)) return { nodata, fill };
  const exact = BigInt(/^\s*[+-]?\d+\s*$/.test(text) ? text : nodata);
  return { nodata, exactNodata: String(exact), fill: NaN };
}

/** Reads a nodata value as GDAL's mask band does. */
export function readNodata(text: string, cellType: CellType): Missing | undefined {
  const value = parseNumber(text);
  if (value === undefined) return undefined;
  return isFloat(cellType) ? floatNodata(value, cellType) : integerNodata(value, text, cellType);
}

export function describeBand(
  cellType: CellType,
  { nodata: text, scale = 1, offset = 0 }: BandNotes,
  location: string,
  warn: Warn,
): TiffBand {
  const missing = text?.trim() ? readNodata(text, cellType) : NO_NODATA;
  if (!missing) {
    const message = `${location} gives '${text?.slice(0, 40)}' as its nodata value, which is not a number and is ignored. Pass the nodata option.`;
    warn('REPAIRED_INPUT', message);
  }
  return { cellType, ...(missing ?? NO_NODATA), scale, offset };
}
