// The first pass over a piece of a file: where its rows are, and what its cells show of their types.
import type { ErrorCode } from '../../engine/errors.js';
import type { TaskContext } from '../../engine/task.js';
import { loadSpan, LONGEST_ROW_BYTES, type Cells, type CsvFormat, type Span } from './cells.js';
import { Clue, FORMULA_ERROR, isPlaceholder } from './clues.js';
import { dateClues, scanIsoDate } from './date-spellings.js';
import { numberClues, NumberScanner } from './numbers.js';
import { utf8Census, type Utf8Census } from './text.js';

export interface SurveySpec {
  readonly format: CsvFormat;
  readonly span: Span;
  /** For each column, whether its type is declared. Its survey then goes on past a text cell. */
  readonly declared: readonly boolean[];
  /** Cells that a row must have. Columns beyond these have no name. */
  readonly fewestCells: number;
  /** Whether to emit the plain numbers that it reads, which saves reading them again. */
  readonly keep: boolean;
}

/** By column. Any lone mark was taken as the decimal mark, and `clues` says which there were. */
export type KeptNumbers = Map<number, { readonly clues: number; readonly values: Float64Array }>;

/** The first cell that showed some clues. */
export interface Example {
  readonly clues: number;
  readonly line: number;
  readonly text: string;
}

export interface Evidence {
  readonly clues: number;
  readonly examples: readonly Example[];
  /** Of its numbers, with any lone mark taken as the decimal mark. */
  readonly min: number;
  readonly max: number;
}

/** Returned and not thrown, as it may come of a wrong guess at where the rows start. */
export interface RowFault {
  readonly code: ErrorCode;
  readonly line: number;
  readonly cause: string;
}

/** Lines count from 0 at `start`. */
export interface PieceSurvey {
  readonly start: number;
  readonly end: number;
  readonly rowCount: number;
  readonly lineCount: number;
  readonly columns: readonly Evidence[];
  readonly census?: Utf8Census;
  readonly fault?: RowFault;
}

const NO_EVIDENCE: Evidence = { clues: 0, examples: [], min: Infinity, max: -Infinity };

/** One text cell settles a column's type. A few more rows show whether it was a stray. */
const ROWS_OF_TEXT = 20;

export function textClues(text: string): number {
  if (FORMULA_ERROR.test(text)) return Clue.Placeholder | Clue.FormulaError;
  if (isPlaceholder(text)) return Clue.Placeholder;
  if (/^(true|false)$/i.test(text)) return Clue.Boolean;
  return numberClues(text) || dateClues(text) || Clue.Text;
}

function surveyColumn(cells: Cells, column: number, spec: SurveySpec, kept: KeptNumbers): Evidence {
  const { units, records } = cells;
  const { quotesMatter, delimiter } = spec.format;
  const scanner = new NumberScanner();
  const examples: Example[] = [];
  let seen = 0;
  let min = Infinity;
  let max = -Infinity;
  let values = spec.keep ? new Float64Array(records.rowCount).fill(NaN) : undefined;
  for (let row = 0; row < records.rowCount; row++) {
    if (seen & Clue.Text && row >= ROWS_OF_TEXT && !spec.declared[column]) break;
    if (!cells.select(row, column) && !cells.isEmptyText) continue;
    const { start, end } = cells;
    let clues: number = Clue.Date;
    const value = scanner.scan(units, start, end);
    if (!Number.isNaN(value)) {
      clues = scanner.clues;
      if (value < min) min = value;
      if (value > max) max = value;
      if (values) values[row] = value;
    } else {
      if (Number.isNaN(scanIsoDate(units, start, end))) clues = textClues(cells.text().trim());
      if (!(clues & Clue.Placeholder)) values = undefined;
    }
    if ((clues | Clue.Bare) & ~seen && !(clues & Clue.Placeholder)) {
      const needless =
        quotesMatter && cells.quoted && !units.subarray(start, end).includes(delimiter);
      if (!needless) clues |= Clue.Bare;
    }
    if ((clues & ~seen) === 0) continue;
    examples.push({ clues, line: records.rowLines[row], text: cells.text().slice(0, 60) });
    seen |= clues;
  }
  if (values && min > -Infinity && max < Infinity) kept.set(column, { clues: seen, values });
  return { clues: seen, examples, min, max };
}

function misshapenRow(cells: Cells, { declared, fewestCells }: SurveySpec): RowFault | undefined {
  for (let row = 0; row < cells.records.rowCount; row++) {
    let width = cells.width(row);
    while (width > declared.length && !cells.select(row, width - 1)) width--;
    if (width >= fewestCells && width <= declared.length) continue;
    const mend =
      width > fewestCells
        ? 'Put quotes round a cell that holds the delimiter'
        : 'Complete or remove the row (the file may be cut short)';
    const count = `the row has ${width} ${width === 1 ? 'cell' : 'cells'}, not ${fewestCells}`;
    const cause = `${count}. ${mend}, or set the option delimiter, header or footer`;
    return { code: 'CORRUPT_FILE', line: cells.records.rowLines[row], cause };
  }
  return undefined;
}

export function splitFault({ records }: Cells, overlong: boolean): RowFault | undefined {
  const line = records.lineCount;
  if (overlong) {
    const cause = `a row may take at most ${LONGEST_ROW_BYTES / 2 ** 20} MB. Is a quote left open?`;
    const last = records.rowLines[Math.max(records.rowCount - 1, 0)];
    return { code: 'LIMIT_EXCEEDED', line: records.fault ? line : last, cause };
  }
  if (!records.fault) return undefined;
  const cause =
    records.fault === 'unclosed quote'
      ? 'a quote is opened and never closed. Close it (the file may be cut short)'
      : 'text follows a closing quote. Write a quote inside a cell as "", or set the option delimiter';
  return { code: 'CORRUPT_FILE', line, cause };
}

export async function surveyPiece(
  spec: SurveySpec,
  _: unknown,
  { emit }: TaskContext<KeptNumbers>,
): Promise<PieceSurvey> {
  const { cells, origin, first, overlong } = await loadSpan(spec.format, spec.span);
  const { rowCount, lineCount, end } = cells.records;
  const fault = (overlong ? undefined : misshapenRow(cells, spec)) ?? splitFault(cells, overlong);
  const kept: KeptNumbers = new Map();
  // A header may end in thousands of nameless columns that no row reaches.
  let widest = 0;
  for (let row = 0; row < rowCount && !fault; row++) widest = Math.max(widest, cells.width(row));
  const columns = spec.declared.map((_, i) =>
    i < widest ? surveyColumn(cells, i, spec, kept) : NO_EVIDENCE,
  );
  if (kept.size > 0) await emit(0, kept);
  const isUtf8 = spec.format.encoding === 'utf-8';
  return {
    start: origin + first,
    end: origin + end,
    rowCount,
    lineCount,
    columns,
    census: isUtf8 ? utf8Census(cells.units.subarray(first, end) as Uint8Array) : undefined,
    fault,
  };
}
