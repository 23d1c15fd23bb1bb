// The first pass over a whole file. Its pieces are surveyed at once, each from a guess at where a
// row starts; a guess that the piece before it does not confirm is done again.
import { checkChoice, checkPositiveInteger, invalidArgument } from '../../engine/arguments.js';
import type { WarningCode } from '../../engine/errors.js';
import type { Handle } from '../../engine/handle.js';
import type { Job } from '../../engine/job.js';
import type { RegisteredTask } from '../../engine/task.js';
import type { TableReadOptions } from '../table-source.js';
import type { Span } from './cells.js';
import { lineError, readLayout, type Layout } from './layout.js';
import type { CsvOptions } from './options.js';
import type { Evidence, KeptNumbers, PieceSurvey } from './survey-piece.js';
import { readCsvTask, surveyCsvTask } from './tasks.js';
import { utf8Census } from './text.js';

export type CsvReadOptions = TableReadOptions & CsvOptions;

const PIECE_UNITS = 2 ** 21;
const MOST_KEPT_UNITS = 2 ** 26;

export interface Piece extends Span {
  /** The number of its first line in the file, from 1. */
  readonly firstLine: number;
  readonly rowCount: number;
}

type Kept = readonly Handle<KeptNumbers>[];

export interface Survey extends Layout {
  readonly pieces: readonly { readonly piece: Piece; readonly kept: Kept }[];
  /** For each column. The lines of its examples are those of the file. */
  readonly evidence: readonly Evidence[];
}

export interface SurveySettings {
  /** The columns that must be numbers, whatever they hold. */
  readonly numbers?: (layout: Layout) => readonly string[];
  /** The task that will read the pieces, for the threads to load early. */
  readonly reader?: RegisteredTask;
  readonly pieceUnits?: number;
}

const isTextList = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');

function checkValues(options: CsvReadOptions): void {
  const { delimiter, decimal, dateOrder, header, missing, encoding } = options;
  const isSign = typeof delimiter === 'string' && /^(?!")[\t -~]$/.test(delimiter);
  if (delimiter !== undefined && !isSign) {
    throw invalidArgument('delimiter', 'one ASCII character other than a quote', delimiter);
  }
  if (decimal !== undefined) checkChoice('decimal', decimal, ['.', ',']);
  if (dateOrder !== undefined) checkChoice('dateOrder', dateOrder, ['dmy', 'mdy', 'ymd']);
  if (typeof header === 'number') checkPositiveInteger('header', header);
  else if (header !== undefined && header !== false && !(isTextList(header) && header.length > 0)) {
    throw invalidArgument('header', 'a line number, a list of names or false', header);
  }
  if (options.footer !== undefined && options.footer !== 0) {
    checkPositiveInteger('footer', options.footer);
  }
  if (missing !== undefined && !isTextList(missing)) {
    throw invalidArgument('missing', 'a list of strings', missing);
  }
  try {
    new TextDecoder(encoding);
  } catch {
    throw invalidArgument('encoding', "the name of an encoding, such as 'windows-1252'", encoding);
  }
}

type Placed = PieceSurvey & { readonly firstLine: number; readonly kept: Kept };

/** For each query, the size of the files whose numbers it holds from the survey on. */
const keptUnits = new WeakMap<Job, number>();

function claimMemory(units: number, job: Job): boolean {
  const total = (keptUnits.get(job) ?? 0) + units;
  if (total > Math.min(MOST_KEPT_UNITS, job.memoryLimit / 16)) return false;
  keptUnits.set(job, total);
  return true;
}

async function surveyPieces(
  layout: Layout,
  declared: readonly boolean[],
  { pieceUnits = PIECE_UNITS, reader = readCsvTask }: SurveySettings,
  job: Job,
): Promise<Placed[]> {
  const { format, head, unnamed } = layout;
  const fewestCells = unnamed.lastIndexOf(false) + 1;
  const keep = claimMemory(format.size, job);
  const callFor = (span: Span): ReturnType<typeof surveyCsvTask.call> =>
    surveyCsvTask.call({ format, span, declared, fewestCells, keep }, {});
  const spans: Span[] = [];
  for (let start = head.length; start < format.size; start += pieceUnits) {
    const stop = Math.min(start + pieceUnits, format.size);
    spans.push({ start, stop, guessed: spans.length > 0 });
  }
  if (spans.length > 2) job.warmUp(surveyCsvTask, reader);

  const pieces: Placed[] = [];
  let [start, firstLine, index] = [head.length, layout.headLines + 1, 0];
  for await (let { summary, outputs } of job.stream('survey CSV', spans.map(callFor))) {
    const { stop, guessed } = spans[index++];
    if (start >= stop) continue;
    if (guessed && (summary.start !== start || summary.fault)) {
      [{ summary, outputs }] = await job.runAll('survey CSV', [callFor({ start, stop })]);
    }
    if (summary.fault) {
      const { code, line, cause } = summary.fault;
      throw lineError(code, format.file.location, firstLine + line, cause);
    }
    pieces.push({ ...summary, firstLine, kept: outputs });
    start = summary.end;
    firstLine += summary.lineCount;
  }
  return pieces;
}

function mergeEvidence(pieces: readonly Placed[], column: number): Evidence {
  let [clues, min, max] = [0, Infinity, -Infinity];
  const examples = [];
  for (const { columns, firstLine } of pieces) {
    for (const example of columns[column].examples) {
      if (example.clues & ~clues) examples.push({ ...example, line: firstLine + example.line });
      clues |= example.clues;
    }
    min = Math.min(min, columns[column].min);
    max = Math.max(max, columns[column].max);
  }
  return { clues, examples, min, max };
}

/** The first line that is not UTF-8, and whether such text outweighs the text that is. */
function findBadText(
  { format, head }: Layout,
  pieces: readonly Placed[],
): { line: number; isUsual: boolean } | undefined {
  if (format.encoding !== 'utf-8') return undefined;
  const parts = [{ census: utf8Census(head as Uint8Array), firstLine: 1 }, ...pieces];
  const first = parts.find(({ census }) => census!.bad > 0);
  const balance = parts.reduce((sum, { census }) => sum + census!.bad - census!.good, 0);
  return first && { line: first.firstLine + first.census!.badLine, isUsual: balance > 0 };
}

export async function surveyCsv(
  location: string,
  options: CsvReadOptions,
  job: Job,
  settings: SurveySettings = {},
): Promise<Survey> {
  checkValues(options);
  // They wait until the encoding is sure, since they may quote names.
  const warnings: [WarningCode, string][] = [];
  const layout = await readLayout(location, options, (...warning) => warnings.push(warning));
  const declaredNames = new Set(Object.keys(options.types ?? {}));
  for (const name of settings.numbers?.(layout) ?? []) declaredNames.add(name);
  const declared = layout.names.map((name) => declaredNames.has(name));
  const pieces = await surveyPieces(layout, declared, settings, job);

  const bad = findBadText(layout, pieces);
  if (bad && (layout.encodingIsKnown || !bad.isUsual)) {
    const cause = 'the text is not valid UTF-8. Mend the line, or set the option encoding';
    throw lineError('CORRUPT_FILE', location, bad.line, cause);
  }
  if (bad) {
    const mend = 'If its text looks wrong, set the option encoding.';
    job.warn('GUESSED_INPUT', `${location} is not UTF-8, and was read as Windows-1252. ${mend}`);
    return surveyCsv(location, { ...options, encoding: 'windows-1252' }, job, settings);
  }
  for (const warning of warnings) job.warn(...warning);
  return {
    ...layout,
    pieces: pieces
      .filter(({ rowCount }) => rowCount > 0)
      .map(({ start, end, firstLine, rowCount, kept }) => ({
        piece: { start, stop: end, firstLine, rowCount },
        kept,
      })),
    evidence: layout.names.map((_, column) => mergeEvidence(pieces, column)),
  };
}
