// Decides each column's type, and how its values are spelt, from the clues of the whole file.
import type { ErrorCode, GeoframesError, Warn } from '../../engine/errors.js';
import type { Field } from '../schema.js';
import type { DeclaredType } from '../table-source.js';
import { Clue, KINDS } from './clues.js';
import { ORDER_CLUES, type DateOrder } from './date-spellings.js';
import { lineError } from './layout.js';
import type { DecimalMark } from './numbers.js';
import type { CsvReadOptions, Survey } from './survey.js';

/** How to read one column. */
export interface ColumnPlan extends Field {
  readonly type: DeclaredType | 'bigint';
  /** Its place in a row. */
  readonly index: number;
  /** Whether it has no value, and no declared type. */
  readonly blank?: boolean;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

const MARKS = Clue.HasPoint | Clue.HasComma;
const NEITHER_MARK = Clue.NotPoint | Clue.NotComma;

function kindOf(clues: number): DeclaredType {
  const kinds = clues & KINDS;
  if (!(clues & Clue.Bare)) return 'string';
  if (kinds === Clue.Number) return clues & Clue.LeadingZero ? 'string' : 'number';
  if (kinds === Clue.Date) return possibleOrders(clues).length > 0 ? 'date' : 'string';
  return kinds === Clue.Boolean ? 'boolean' : 'string';
}

function possibleOrders(clues: number): DateOrder[] {
  return ORDER_CLUES.filter(([, ruledOut]) => !(clues & ruledOut)).map(([order]) => order);
}

/** The decimal mark that a column of numbers has in it and cannot be read without. */
function provenMark(clues: number): DecimalMark | undefined {
  if ((clues & NEITHER_MARK) === Clue.NotComma && clues & Clue.HasPoint) return '.';
  if ((clues & NEITHER_MARK) === Clue.NotPoint && clues & Clue.HasComma) return ',';
  return undefined;
}

export class ColumnPlanner {
  /** What the columns that leave no doubt say, for those that do. */
  private readonly marks = new Set<DecimalMark | undefined>();
  private readonly orders = new Set<DateOrder>();
  private readonly delimiter: string;

  constructor(
    private readonly survey: Survey,
    private readonly options: CsvReadOptions,
    private readonly warn: Warn,
  ) {
    this.delimiter = String.fromCharCode(survey.format.delimiter);
    for (const [index, { clues }] of survey.evidence.entries()) {
      const kind = this.declaredType(index) ?? kindOf(clues);
      const orders = possibleOrders(clues);
      if (kind === 'number') this.marks.add(provenMark(clues));
      if (kind === 'date' && orders.length === 1) this.orders.add(orders[0]);
    }
    this.marks.delete(undefined);
  }

  /** Every column but those with neither a name nor a value. */
  planAll(): ColumnPlan[] {
    const { names, unnamed, evidence } = this.survey;
    const kept = [...names.keys()].filter((index) => !unnamed[index] || evidence[index].clues);
    return kept.map((index) => this.plan(index));
  }

  plan(index: number, declared: DeclaredType | undefined = this.declaredType(index)): ColumnPlan {
    const { clues } = this.survey.evidence[index];
    const text = { name: this.survey.names[index], index, type: 'string' } as const;
    if (!declared && clues === 0) return { ...text, blank: true };
    const type = declared ?? kindOf(clues);
    this.warnOfStrays(index, type, declared !== undefined);
    if (type === 'date') return { ...text, type, dateOrder: this.dateOrder(index) };
    if (type !== 'number') return { ...text, type };
    if (!declared && clues & Clue.Unsafe && !(clues & Clue.NotInteger)) {
      if (this.options.int64) return { ...text, type: this.options.int64 };
      const cause =
        "is beyond 2^53, so a number cannot hold it. Set the option int64 to 'bigint' or 'string'";
      throw this.fault('INT64_OVERFLOW', index, Clue.Unsafe, cause);
    }
    const decimal = this.decimalMark(index, declared !== undefined);
    if (!decimal) return text;
    const isWhole = !(clues & (Clue.NotInteger | Clue.Unsafe));
    return { ...text, type, decimal, ...(isWhole && { integer: true }) };
  }

  private declaredType(index: number): DeclaredType | undefined {
    const { types = {} } = this.options;
    const name = this.survey.names[index];
    return Object.hasOwn(types, name) ? types[name] : undefined;
  }

  /** `undefined` if the column is not numbers after all. */
  private decimalMark(index: number, declared: boolean): DecimalMark | undefined {
    const { clues } = this.survey.evidence[index];
    const { decimal } = this.options;
    const { marks, delimiter } = this;
    if (decimal) {
      const fits = !(clues & (decimal === '.' ? Clue.NotPoint : Clue.NotComma));
      return fits || declared ? decimal : this.leaveAsText(index, `the decimal mark '${decimal}'`);
    }
    if (!(clues & MARKS)) return '.';
    if ((clues & NEITHER_MARK) === NEITHER_MARK) {
      return declared ? '.' : this.leaveAsText(index, 'one decimal mark');
    }
    if (clues & Clue.NotComma) return '.';
    if (clues & Clue.NotPoint) {
      if (declared || delimiter === ';') return ',';
      // "1,2" may be a list, and 192.168.100.200 an address.
      if (marks.has('.') || !marks.has(',')) return undefined;
      return delimiter === ',' ? this.guessComma() : ',';
    }
    if ((clues & MARKS) === MARKS) throw this.unclearMark(index);
    return this.likelyMark(index, clues & Clue.HasComma ? ',' : '.');
  }

  /** For a column whose every mark could group thousands, as in 1.234. */
  private likelyMark(index: number, written: DecimalMark): DecimalMark {
    const { marks, delimiter } = this;
    const usual = delimiter === ';' ? ',' : '.';
    const other = written === '.' ? ',' : '.';
    if (!marks.has(other)) {
      if (marks.has(written)) return written;
      if (written === usual) return written === ',' ? this.guessComma() : '.';
    } else if (!marks.has(written) && other === usual) {
      if (delimiter === ',') return other;
      const cause =
        'was read as thousands, going by the other columns. The option decimal can say otherwise';
      this.warn('GUESSED_INPUT', this.fault('AMBIGUOUS_INPUT', index, MARKS, cause).message);
      return other;
    } else if (marks.has(written) && written === '.' && delimiter === ',') return '.';
    throw this.unclearMark(index);
  }

  private unclearMark(index: number): GeoframesError {
    const cause = "may have decimals or thousands. Set the option decimal to '.' or ','";
    return this.fault('AMBIGUOUS_INPUT', index, MARKS, cause);
  }

  private warnOfStrays(index: number, type: DeclaredType, declared: boolean): void {
    const { clues, examples } = this.survey.evidence[index];
    const warn = (clue: number, cause: string): void =>
      this.warn('GUESSED_INPUT', this.fault('TYPE_MISMATCH', index, clue, cause).message);
    if (type !== 'string' && clues & Clue.FormulaError) {
      warn(Clue.FormulaError, "is a spreadsheet's error. Such cells were read as missing");
    }
    if (declared || !(clues & Clue.Text)) return;
    // Whole numbers among text are often codes, so those count only beside the likes of 12% or (7).
    const isDecorated = examples.some(({ text }) => /^[($€£<>~] ?\d|^[\d.,]+ ?[-%€]$/.test(text));
    const measured = Clue.Date | (isDecorated ? Clue.Number : Clue.NotInteger);
    if (examples.some((example) => example.clues & measured && example.clues & Clue.Bare)) {
      const mend = 'Mend the cell, or set the option missing or types';
      warn(Clue.Text, `makes the column text, though it also has numbers or dates. ${mend}`);
    }
  }

  private guessComma(): DecimalMark {
    const { location } = this.survey.format.file;
    const mend = 'The options decimal and types say how to read them.';
    this.warn(
      'GUESSED_INPUT',
      `${location}: commas between digits were read as decimal marks. ${mend}`,
    );
    return ',';
  }

  private leaveAsText(index: number, expected: string): undefined {
    const { format, names } = this.survey;
    const cause = `'${names[index]}' was read as text, as its numbers do not all have ${expected}`;
    this.warn(
      'GUESSED_INPUT',
      `${format.file.location}: ${cause}. The option types can fix its type.`,
    );
    return undefined;
  }

  private dateOrder(index: number): DateOrder {
    const { clues } = this.survey.evidence[index];
    const possible = possibleOrders(clues);
    if (this.options.dateOrder) return this.options.dateOrder;
    if (possible.length < 2 || !(clues & Clue.NeedsOrder)) return possible.at(0) ?? 'dmy';
    const shown = possible.filter((order) => this.orders.has(order));
    if (shown.length === 1) return shown[0];
    if (clues & Clue.Dotted && possible.includes('dmy')) return 'dmy';
    const choices = possible.map((order) => `'${order}'`).join(' or ');
    const cause = `could be more than one date. Set the option dateOrder to ${choices}`;
    throw this.fault('AMBIGUOUS_INPUT', index, Clue.NeedsOrder, cause);
  }

  /** An error about the first cell that showed a clue. */
  private fault(code: ErrorCode, index: number, clue: number, cause: string): GeoframesError {
    const { format, names, evidence } = this.survey;
    const { line, text } = evidence[index].examples.find(({ clues }) => clues & clue)!;
    return lineError(code, format.file.location, line, `'${text}' in '${names[index]}' ${cause}`);
  }
}
