// What the start of a file says about all of it: the encoding, the delimiter and the column names.
import { withBytes, type ByteSource } from '../../engine/byte-source.js';
import { GeoframesError, type ErrorCode, type Warn } from '../../engine/errors.js';
import { corruptFile } from '../../engine/file-errors.js';
import { unclashedName } from '../schema.js';
import { Cells, type CsvFormat } from './cells.js';
import { findDelimiter, findHeader, isValue, sampleRows, type SampleRow } from './header.js';
import type { CsvOptions } from './options.js';
import { nextLine, splitRecords } from './records.js';
import { splitFault } from './survey-piece.js';
import { decoderOf, evidentEncoding, notCsv, readUnits, unitBytes, type Units } from './text.js';

export const MOST_COLUMNS = 20_000;
const FIRST_SAMPLE = 2 ** 14;
const LARGEST_SAMPLE = 2 ** 22;
const END_OF_FILE_MARK = 26;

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

/** Where the text ends: DOS programs put a mark after it. */
async function textSize(source: ByteSource, encoding: string): Promise<number> {
  const size = source.ref.size / unitBytes(encoding);
  if (!Number.isInteger(size)) {
    throw corruptFile(source.ref.location, 'its UTF-16 text ends in half a character');
  }
  const last = size > 0 ? (await readUnits(source, encoding, size - 1, size))[0] : 0;
  return last === END_OF_FILE_MARK ? size - 1 : size;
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

export function readLayout(
  location: string,
  options: CsvOptions & { readonly encoding?: string },
  warn: Warn,
): Promise<Layout> {
  return withBytes(location, async (source) => {
    const { header } = options;
    const firstBytes = await source.read(0, Math.min(source.ref.size, 1024));
    const evident = evidentEncoding(firstBytes, location);
    const given = options.encoding && new TextDecoder(options.encoding).encoding;
    const known = evident.encoding ?? given;
    const encoding = known ?? 'utf-8';
    const size = await textSize(source, encoding);
    let skipped = typeof header === 'number' ? header - 1 : 0;
    const units = await readSample(source, encoding, size, skipped + 40);
    if (units.includes(0)) throw notCsv(location, 'not text, as it holds zero bytes');

    // Excel reads and writes a first line that names the delimiter.
    const opening = decoderOf(units, encoding)(evident.start, skipLines(units, evident.start, 1));
    const named = /^"?sep=([^"\r\n])"?[,;\t]*[\r\n]/i.exec(opening)?.[1];
    if (named) skipped ||= 1;
    const start = skipLines(units, evident.start, skipped);
    const sampleBy = (unit: number): SampleRow[] => sampleRows(units, start, unit, encoding);
    const delimiter = (options.delimiter ?? named)?.charCodeAt(0) ?? findDelimiter(sampleBy);
    const rows = sampleBy(delimiter);
    const missing = options.missing ?? [];
    const format = { file: source.ref, encoding, size, delimiter, missing, quotesMatter: false };
    const split = (from: number, stop: number): Cells =>
      new Cells(units, splitRecords(units, from, stop, format), format);

    const hasHeader = header === undefined || typeof header === 'number';
    if (rows.length === 0 && !Array.isArray(header)) {
      const fault = splitFault(split(start, units.length - 1), false);
      if (fault) throw lineError(fault.code, location, skipped + fault.line + 1, fault.cause);
      const from = typeof header === 'number' ? ` from line ${header} on` : '';
      throw new GeoframesError('CORRUPT_FILE', `${location} is empty${from}: it has no columns.`);
    }
    const index = header === undefined ? findHeader(rows) : 0;
    const row = rows[index];
    let [end, headLines] = [start, skipped];
    if (hasHeader) {
      const line = skipped + row.line + 1;
      if (header === undefined && looksLikeData(row)) {
        const mend = 'Set the option header to false, to the names, or to the line that has them';
        throw lineError('AMBIGUOUS_INPUT', location, line, `these are values, not names. ${mend}`);
      }
      if (index > 0) {
        const cause = `line ${line} was taken as the header, and the text above it skipped`;
        warn('GUESSED_INPUT', `${location}: ${cause}. The option header names the line.`);
      }
      const from = skipLines(units, start, row.line);
      const { records } = split(from, from + 1);
      [end, headLines] = [records.end, line - 1 + records.lineCount];
    }

    const width = typeof header === 'object' ? header.length : row.width;
    if (width > MOST_COLUMNS) {
      const cause = `a file may have at most ${MOST_COLUMNS} columns`;
      throw lineError('LIMIT_EXCEEDED', location, Math.max(headLines, 1), cause);
    }
    const texts = hasHeader ? row.texts : header || [];
    const written = Array.from({ length: width }, (_, i) => texts[i] ?? '');
    return {
      format: { ...format, quotesMatter: hasHeader && !row.allQuoted },
      encodingIsKnown: known !== undefined,
      names: uniqueNames(written, location, warn),
      unnamed: written.map((name) => hasHeader && name === ''),
      head: units.subarray(0, end),
      headLines,
      sample: rows.slice(hasHeader ? index + 1 : 0).map(({ texts }) => texts),
    };
  });
}
