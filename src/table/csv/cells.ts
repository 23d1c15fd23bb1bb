import { withBytes, type FileRef } from '../../engine/byte-source.js';
import { isQuoted, nextLine, splitRecords, type Dialect, type Records } from './records.js';
import { decoderOf, readUnits, unitBytes, type Decode, type Units } from './text.js';

/** All that a task needs to find a file's cells. */
export interface CsvFormat extends Dialect {
  readonly file: FileRef;
  readonly encoding: string;
  /** Where the text ends, in code units. */
  readonly size: number;
  readonly missing: readonly string[];
}

export const LONGEST_ROW_BYTES = 2 ** 27;
const FIRST_OVERHANG = 4096;

/** What would start a formula in a spreadsheet, after any apostrophes that guard it. */
export const FORMULA_START = /^'*[=+\-@\t\r]/;

/** The cells of some rows. `select` chooses the one that the other members speak of. */
export class Cells {
  start = 0;
  end = 0;
  private readonly decode: Decode;

  constructor(
    readonly units: Units,
    readonly records: Records,
    private readonly format: Pick<CsvFormat, 'encoding' | 'quotesMatter' | 'missing'>,
  ) {
    this.decode = decoderOf(units, format.encoding);
  }

  width(row: number): number {
    return this.records.rowCells[row + 1] - this.records.rowCells[row];
  }

  /** Says whether the cell has anything in it that does not stand for a missing value. */
  select(row: number, column: number): boolean {
    const { bounds, rowCells } = this.records;
    const cell = rowCells[row] + column;
    const exists = cell < rowCells[row + 1];
    this.start = exists ? bounds[2 * cell] : 0;
    this.end = exists ? bounds[2 * cell + 1] : 0;
    if (this.start === this.end) return false;
    return this.format.missing.length === 0 || !this.format.missing.includes(this.text());
  }

  get quoted(): boolean {
    return isQuoted(this.units, this.start);
  }

  get isEmptyText(): boolean {
    return this.start === this.end && this.format.quotesMatter && this.quoted;
  }

  /** The text as it is written, with doubled quotes undone. */
  text(): string {
    const text = this.decode(this.start, this.end);
    return this.quoted && text.includes('"') ? text.replaceAll('""', '"') : text;
  }

  /** The text as a spreadsheet shows it: '=1 is =1, and ="007" is 007. */
  shownText(): string {
    const text = this.text();
    if (text.startsWith("'")) return FORMULA_START.test(text) ? text.slice(1) : text;
    return text.startsWith('="') && /^="[^"]*"$/.test(text) ? text.slice(2, -1) : text;
  }
}

/** The rows that start from `start` up to `stop`, in code units. */
export interface Span {
  readonly start: number;
  readonly stop: number;
  /** Whether `start` may be inside a row. Reading then begins at the next line. */
  readonly guessed?: boolean;
}

export interface LoadedSpan {
  readonly cells: Cells;
  /** Where `cells.units` begin in the file, and where in them the first row starts. */
  readonly origin: number;
  readonly first: number;
  /** Whether reading stopped at a row that is over the limit. */
  readonly overlong: boolean;
}

export function loadSpan(format: CsvFormat, { start, stop, guessed }: Span): Promise<LoadedSpan> {
  const origin = guessed ? start - 1 : start;
  // A wrong guess can open a quote that nothing closes, so it is not followed far.
  const longest = guessed ? 2 ** 20 : LONGEST_ROW_BYTES / unitBytes(format.encoding);
  return withBytes(format.file, async (source) => {
    for (let overhang = FIRST_OVERHANG; ; overhang = Math.min(16 * overhang, longest)) {
      const last = Math.min(stop + overhang, format.size);
      const units = await readUnits(source, format.encoding, origin, last);
      const first = guessed ? Math.min(nextLine(units, 0), last - origin) : 0;
      const records = splitRecords(units, first, stop - origin, format);
      const ranOut = records.fault === 'unclosed quote' || origin + records.end === last;
      const overlong = ranOut && last < format.size;
      if (!overlong || overhang === longest) {
        return { cells: new Cells(units, records, format), origin, first, overlong };
      }
    }
  });
}
