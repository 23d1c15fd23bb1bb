// What the start of a file says about all of it: the encoding, the delimiter and the column names.
import { withBytes, type ByteSource } from '../../engine/byte-source.js';
import { GeoframesError, type ErrorCode, type Warn } from '../../engine/errors.js';
import { unclashedName } from '../schema.js';
import { Cells, type CsvFormat } from './cells.js';
import { findEnd } from './footer.js';
import {
  findDelimiter,
  findHeader,
  isValue,
  sampleRows,
  startsWithUnits,
  type SampleRow,
} from './header.js';
import type { CsvOptions } from './options.js';
import { nextLine, splitRecords } from './records.js';
import { splitFault } from './survey-piece.js';
import { decoderOf, evidentEncoding, isBinary, notCsv, readUnits, type Units } from './text.js';

export const MOST_COLUMNS = 20_000;
const FIRST_SAMPLE = 2 ** 14;
const LARGEST_SAMPLE = 2 ** 22;
const SAMPLE_LINES = 40;

export interface Layout {
  readonly format: CsvFormat;
  /** Whether the file or the caller named the encoding. If not, it is UTF-8 until shown otherwise. */
  readonly encodingIsKnown: boolean;
  readonly names: readonly string[];
  /** For each column, whether the header left its name blank. */
  readonly unnamed: readonly boolean[];
  /** The units before the first row of data, from the start of the file, and their lines. */
  readonly head: Units;
  readonly headLines: number;
  /** The cells of the first rows of data. */
  readonly sample: readonly (readonly string[])[];
}

export function lineError(
  code: ErrorCode,
  location: string,
  line: number,
  cause: string,
): GeoframesError {
  return new GeoframesError(code, `${location}, line ${line}: ${cause.replace(/(?<!\?)$/, '.')}`);
}

function skipLines(units: Units, at: number, count: number): number {
  for (let i = 0; i < count && at < units.length - 1; i++) at = nextLine(units, at);
  return Math.min(at, units.length - 1);
}

/** The start of the file, to the end of a line if that is enough for a few rows. */
async function readSample(
  source: ByteSource,
  encoding: string,
  size: number,
  lines: number,
): Promise<Units> {
  for (let length = FIRST_SAMPLE; ; length *= 4) {
    const units = await readUnits(source, encoding, 0, Math.min(length, size));
    if (length >= size) return units;
    const enough = skipLines(units, 0, lines) < length;
    if (!enough && length < LARGEST_SAMPLE) continue;
    const lastBreak = Math.max(units.lastIndexOf(10, -2), units.lastIndexOf(13, -2));
    if (lastBreak < 0) {
      const cause = `the header must end within ${LARGEST_SAMPLE / 2 ** 20} MB. Is this a CSV file?`;
      throw lineError('LIMIT_EXCEEDED', source.ref.location, 1, cause);
    }
    return readUnits(source, encoding, 0, nextLine(units, lastBreak));
  }
}

function uniqueNames(written: readonly string[], location: string, warn: Warn): string[] {
  const taken = new Set(written);
  const counts = new Map<string, number>();
  return written.map((name, i) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    if (name !== '' && count === 1) return name;
    const free = unclashedName(name === '' ? `column${i + 1}` : `${name}_${count}`, taken, 2);
    taken.add(free);
    if (name !== '' && count === 2) {
      warn('REPAIRED_INPUT', `${location} has '${name}' twice. The second is named '${free}'.`);
    }
    return free;
  });
}

/** Years and other whole numbers may be names, but measurements are not. */
function looksLikeData({ texts }: SampleRow): boolean {
  return texts.every(isValue) && texts.some((text) => !/^\d+$/.test(text));
}

/** The start of a file, cut by its delimiter. */
interface Opening {
  readonly format: CsvFormat;
  readonly units: Units;
  /** Where `rows` start, and the lines before that. */
  readonly start: number;
  readonly skipped: number;
  readonly rows: readonly SampleRow[];
}

function splitOpening({ format, units }: Opening, start: number, stop: number): Cells {
  return new Cells(units, splitRecords(units, start, stop, format), format);
}

async function readOpening(
  source: ByteSource,
  encoding: string,
  textStart: number,
  options: CsvOptions,
  warn: Warn,
): Promise<Opening> {
  const { header, footer, missing = [] } = options;
  const size = await findEnd(source, encoding, footer, warn);
  let skipped = typeof header === 'number' ? header - 1 : 0;
  const units = await readSample(source, encoding, size, skipped + SAMPLE_LINES);
  if (isBinary(units)) throw notCsv(source.ref.location, 'not text');
  // Excel reads and writes a first line that names the delimiter.
  const firstLine = decoderOf(units, encoding)(textStart, skipLines(units, textStart, 1));
  const named = /^"?sep=([\t !#-~])"?[,;\t]*[\r\n]/i.exec(firstLine)?.[1];
  if (named) skipped ||= 1;
  const start = skipLines(units, textStart, skipped);
  const sampleBy = (unit: number): SampleRow[] => sampleRows(units, start, unit, encoding);
  const delimiter = (options.delimiter ?? named)?.charCodeAt(0) ?? findDelimiter(sampleBy);
  const format = { file: source.ref, encoding, size, delimiter, missing, quotesMatter: false };
  return { format, units, start, skipped, rows: sampleBy(delimiter) };
}

function noRows(opening: Opening): GeoframesError {
  const { format, units, start, skipped } = opening;
  const { location } = format.file;
  const fault = splitFault(splitOpening(opening, start, units.length - 1), false);
  if (fault) return lineError(fault.code, location, skipped + fault.line + 1, fault.cause);
  const from = skipped > 0 ? ` from line ${skipped + 1} on` : '';
  return new GeoframesError('CORRUPT_FILE', `${location} is empty${from}: it has no columns.`);
}

/** Among the first rows: the one with the names, and the first with data. */
function guessRows({ rows, skipped, format }: Opening, warn: Warn): [names: number, data: number] {
  const { location } = format.file;
  const index = findHeader(rows);
  const lineOf = (row: number): number => skipped + rows[row].line + 1;
  const line = lineOf(index);
  if (looksLikeData(rows[index])) {
    const mend = 'Set the option header to false, to the names, or to the line that has them';
    throw lineError('AMBIGUOUS_INPUT', location, line, `these are values, not names. ${mend}`);
  }
  if (index > 0) {
    const cause = `line ${line} was taken as the header, and the text above it skipped`;
    warn('GUESSED_INPUT', `${location}: ${cause}. The option header names the line.`);
  }
  if (!startsWithUnits(rows.slice(index + 1))) return [index, index + 1];
  const cause = `line ${lineOf(index + 1)} was taken as units, and skipped`;
  warn('GUESSED_INPUT', `${location}: ${cause}. To keep it, set the option header to ${line}.`);
  return [index, index + 2];
}

/** Where a row ends, and the lines up to there. */
function endOfRow(opening: Opening, { line }: SampleRow): [end: number, lines: number] {
  const start = skipLines(opening.units, opening.start, line);
  const { records } = splitOpening(opening, start, start + 1);
  return [records.end, opening.skipped + line + records.lineCount];
}

export async function readLayout(
  location: string,
  options: CsvOptions & { readonly encoding?: string },
  warn: Warn,
): Promise<Layout> {
  const [opening, known] = await withBytes(location, async (source) => {
    const firstBytes = await source.read(0, Math.min(source.ref.size, 1024));
    const { start, encoding = options.encoding && new TextDecoder(options.encoding).encoding } =
      evidentEncoding(firstBytes, location);
    return [
      await readOpening(source, encoding ?? 'utf-8', start, options, warn),
      encoding,
    ] as const;
  });
  const { format, units, start, skipped, rows } = opening;
  const { header } = options;
  if (rows.length === 0 && typeof header !== 'object') throw noRows(opening);
  const hasHeader = header === undefined || typeof header === 'number';
  const [index, data] = header === undefined ? guessRows(opening, warn) : [0, hasHeader ? 1 : 0];
  const [end, headLines] = hasHeader ? endOfRow(opening, rows[data - 1]) : [start, skipped];

  const width = typeof header === 'object' ? header.length : rows[index].width;
  if (width > MOST_COLUMNS) {
    const cause = `a file may have at most ${MOST_COLUMNS} columns`;
    throw lineError('LIMIT_EXCEEDED', location, Math.max(headLines, 1), cause);
  }
  const texts = hasHeader ? rows[index].texts : header || [];
  const written = Array.from({ length: width }, (_, i) => texts[i] ?? '');
  return {
    format: { ...format, quotesMatter: hasHeader && !rows[index].allQuoted },
    encodingIsKnown: known !== undefined,
    names: uniqueNames(written, location, warn),
    unnamed: written.map((name) => hasHeader && name === ''),
    head: units.subarray(0, end),
    headLines,
    sample: rows.slice(data).map((row) => row.texts),
  };
}
