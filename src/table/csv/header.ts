// Finds the delimiter and the row of column names in the first rows of a file.
import { Cells } from './cells.js';
import { Clue, isPlaceholder } from './clues.js';
import { splitRecords } from './records.js';
import { textClues } from './survey-piece.js';
import { SPACE, type Units } from './text.js';

const SAMPLE_ROWS = 200;

/** One of the first rows. `texts` stops at its last cell that is not empty. */
export interface SampleRow {
  readonly line: number;
  readonly width: number;
  readonly texts: readonly string[];
  readonly allQuoted: boolean;
}

/** The first rows from `start` on. Lines count from 0 there. */
export function sampleRows(
  units: Units,
  start: number,
  delimiter: number,
  encoding: string,
): SampleRow[] {
  const format = { delimiter, encoding, quotesMatter: false, missing: [] };
  const cells = new Cells(units, splitRecords(units, start, units.length - 1, format), format);
  return Array.from({ length: Math.min(cells.records.rowCount, SAMPLE_ROWS) }, (_, row) => {
    const width = cells.width(row);
    const texts: string[] = [];
    let allQuoted = true;
    for (let column = 0; column < width; column++) {
      if (cells.select(row, column)) allQuoted &&= cells.quoted;
      texts.push(cells.shownText());
    }
    while (texts.at(-1) === '') texts.pop();
    return { line: cells.records.rowLines[row], width, texts, allQuoted };
  });
}

/** The most frequent value, the larger on a tie, and how often it occurs. */
function commonest(values: readonly number[]): [value: number, count: number] {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0) ?? [0, 0];
}

export function isValue(text: string): boolean {
  return (textClues(text.trim()) & (Clue.Number | Clue.Date)) !== 0;
}

/** The delimiter that cuts the most rows into the same number of cells. */
export function findDelimiter(sample: (delimiter: number) => SampleRow[]): number {
  const comma = ','.charCodeAt(0);
  let [best, bestScore, mostRows] = [comma, 0, 0];
  // On a tie the comma loses, as it is the likeliest to be part of a value.
  for (const sign of '\t;|,') {
    const rows = sample(sign.charCodeAt(0));
    // PostGIS writes SRID=4326;POINT(1 2) with no quotes.
    const cut = rows.filter(({ width, texts }) => width > 1 && !/^SRID=\d+$/.test(texts[0]));
    const score = cut.length + commonest(cut.map(({ width }) => width))[1];
    mostRows = Math.max(mostRows, rows.length);
    const isLikely = 2 * cut.length >= rows.length || cut.at(-1) === rows.at(-1);
    if (isLikely && score > bestScore) [best, bestScore] = [sign.charCodeAt(0), score];
  }
  if (bestScore === 2 * mostRows) return best;
  // One column of words must not be cut at its spaces, so those need a header to match, and numbers.
  const rows = sample(SPACE).filter(({ texts }) => !texts[0].startsWith('#'));
  const isTable = rows.every(({ width }) => width > 1 && width === rows[0].width);
  const hasNumbers = rows.slice(1).every(({ texts }) => texts.filter(isValue).length > 1);
  return rows.length > 1 && isTable && hasNumbers ? SPACE : best;
}

const filledCount = ({ texts }: SampleRow): number => texts.filter((text) => text !== '').length;

/** The index of the header. The rows above it are titles, notes or comments. */
export function findHeader(rows: readonly SampleRow[]): number {
  const lengths = rows.map(({ texts }) => texts.length);
  const repeated = lengths.filter((length, i) => lengths.indexOf(length) < i);
  const full = Math.max(commonest(lengths)[0], ...repeated);
  const isNames = (row: SampleRow | undefined): boolean =>
    row !== undefined && row.texts.length >= full && !row.texts.some(isValue);
  const hasValues = (from: number): boolean =>
    rows.slice(from, from + 5).some(({ texts }) => texts.some(isValue));

  let widestTitle = 0;
  for (const [i, row] of rows.entries()) {
    const next = rows.at(i + 1);
    const isSetApart = next !== undefined && next.line > row.line + 1;
    const isComment = row.texts[0].startsWith('#');
    const isShort = row.texts.length < full;
    if (isComment && (isShort || next?.texts[0].startsWith('#'))) continue;
    if (isShort) {
      if (filledCount(row) > Math.max(2, full / 2) && !isSetApart) return 0;
      widestTitle = Math.max(widestTitle, filledCount(row));
      continue;
    }
    // A title with delimiters in it gives itself away by the names that come after it.
    if (full > 1 && (isComment || isSetApart) && isNames(next) && hasValues(i + 2)) continue;
    if (i === 0 || isNames(row)) return i;
    // Names may be years, if what stands above them is plainly no header.
    const afterGap = row.line > rows[i - 1].line + 1;
    return !isValue(row.texts[0]) && (afterGap || 2 * widestTitle < full) ? i : 0;
  }
  return 0;
}

/** Whether the first of these rows holds units, such as "m" or "-", over columns of numbers. */
export function startsWithUnits([first, ...rest]: readonly SampleRow[]): boolean {
  if (rest.length < 2 || filledCount(first) < 2 || first.texts.some(isValue)) return false;
  const holdsValues = (column: number): boolean => {
    const texts = rest.map((row) => row.texts.at(column) ?? '').filter((t) => !isPlaceholder(t));
    return texts.length > 0 && texts.every(isValue);
  };
  const isUnit = (text: string, column: number): boolean =>
    (text === '-' || !isPlaceholder(text)) && holdsValues(column);
  const isBlank = (text: string): boolean => /^(|-|[([].*[)\]])$/.test(text);
  return (
    first.texts.filter(isUnit).length >= 2 &&
    first.texts.every((text, column) => isUnit(text, column) || isBlank(text))
  );
}
