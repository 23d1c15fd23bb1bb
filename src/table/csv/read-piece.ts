// The second pass over a piece of a file: its cells become columns.
import type { GeoframesError } from '../../engine/errors.js';
import type { TaskContext, TaskInputs } from '../../engine/task.js';
import { numberColumn, type Column, type TextColumn } from '../column.js';
import type { Table } from '../table.js';
import { loadSpan, type Cells, type CsvFormat } from './cells.js';
import { Clue, isPlaceholder } from './clues.js';
import type { ColumnPlan } from './column-types.js';
import { parseSpeltDate, scanIsoDate } from './date-spellings.js';
import { lineError } from './layout.js';
import { NumberScanner, parseNumber } from './numbers.js';
import type { KeptNumbers } from './survey-piece.js';
import type { Piece } from './survey.js';

export interface ReadSpec {
  readonly format: CsvFormat;
  readonly piece: Piece;
  readonly plans: readonly ColumnPlan[];
  /** The columns to read; all, if absent. */
  readonly columns?: readonly string[];
}

export interface ReadInputs {
  readonly kept: KeptNumbers;
}

function parseBoolean(text: string): number {
  return /^(true|t|yes|y|1)$/i.test(text) ? 1 : /^(false|f|no|n|0)$/i.test(text) ? 0 : NaN;
}

/** The mark that a plain number must not have, since there it would group thousands. */
function otherMarkOf({ decimal }: ColumnPlan): number {
  return decimal === ',' ? Clue.HasPoint : Clue.HasComma;
}

/** Gives a piece's columns, and reads the file only if one was not kept from the survey. */
export class PieceReader {
  private readonly kept?: KeptNumbers;
  private parser?: CellParser;

  constructor(
    private readonly spec: ReadSpec,
    { kept }: TaskInputs<ReadInputs>,
  ) {
    if (kept.length > 0) this.kept = kept.at(0);
  }

  async load(): Promise<CellParser> {
    const { format, piece } = this.spec;
    return (this.parser ??= new CellParser((await loadSpan(format, piece)).cells, this.spec));
  }

  async column(plan: ColumnPlan): Promise<Column> {
    const kept = plan.type === 'number' ? this.kept?.get(plan.index) : undefined;
    if (kept && !(kept.clues & otherMarkOf(plan))) return numberColumn(kept.values);
    return (await this.load()).column(plan);
  }

  /** The columns that the spec asks for. */
  async table(): Promise<Table> {
    const { plans, piece, columns: names } = this.spec;
    const wanted = names && new Set(names);
    const columns = new Map<string, Column>();
    for (const plan of plans) {
      if (!wanted || wanted.has(plan.name)) columns.set(plan.name, await this.column(plan));
    }
    return { rowCount: piece.rowCount, columns };
  }
}

class CellParser {
  private readonly rowCount: number;

  constructor(
    readonly cells: Cells,
    private readonly spec: ReadSpec,
  ) {
    this.rowCount = cells.records.rowCount;
  }

  lineOf(row: number): number {
    return this.spec.piece.firstLine + this.cells.records.rowLines[row];
  }

  column(plan: ColumnPlan): Column {
    const { type } = plan;
    if (type === 'string') return this.texts(plan);
    if (type === 'bigint') return { type, items: this.bigints(plan) };
    return { type, values: type === 'number' ? this.numbers(plan) : this.datesOrBooleans(plan) };
  }

  private numbers(plan: ColumnPlan): Float64Array {
    const { cells } = this;
    const { index, decimal = '.' } = plan;
    const otherMark = otherMarkOf(plan);
    const parse = (text: string): number => parseNumber(text, decimal);
    const scanner = new NumberScanner();
    const values = new Float64Array(this.rowCount).fill(NaN);
    for (let row = 0; row < values.length; row++) {
      if (!cells.select(row, index)) continue;
      const value = scanner.scan(cells.units, cells.start, cells.end);
      const isPlain = !Number.isNaN(value) && !(scanner.clues & otherMark);
      values[row] = isPlain ? value : this.parsed(plan, row, parse);
    }
    return values;
  }

  private datesOrBooleans(plan: ColumnPlan): Float64Array {
    const { cells } = this;
    const { index, type, dateOrder = 'ymd' } = plan;
    const parseDate = (text: string): number =>
      parseSpeltDate(/^\d{8}$/.test(text) ? `${text}T00` : text, dateOrder);
    const parse = type === 'date' ? parseDate : parseBoolean;
    const values = new Float64Array(this.rowCount).fill(NaN);
    for (let row = 0; row < values.length; row++) {
      if (!cells.select(row, index)) continue;
      const time = type === 'date' ? scanIsoDate(cells.units, cells.start, cells.end) : NaN;
      values[row] = Number.isNaN(time) ? this.parsed(plan, row, parse) : time;
    }
    return values;
  }

  private bigints({ index }: ColumnPlan): (bigint | null)[] {
    return Array.from({ length: this.rowCount }, (_, row) => {
      const text = this.cells.select(row, index) ? this.cells.text().trim() : '';
      return isPlaceholder(text) ? null : BigInt(text);
    });
  }

  /** Each distinct text is decoded once: cells are matched by a hash table of their code units. */
  private texts({ index }: ColumnPlan): TextColumn {
    const { cells } = this;
    const { units } = cells;
    const codes = new Int32Array(this.rowCount).fill(-1);
    const dictionary: string[] = [];
    const mask = 2 ** Math.ceil(Math.log2(2 * this.rowCount + 1)) - 1;
    const slots = new Int32Array(mask + 1).fill(-1);
    const starts = new Int32Array(this.rowCount);
    const sizes = new Int32Array(this.rowCount);
    for (let row = 0; row < codes.length; row++) {
      if (!cells.select(row, index) && !cells.isEmptyText) continue;
      const { start, end } = cells;
      // The same units mean different text inside quotes.
      const size = 2 * (end - start) + +cells.quoted;
      let hash = size;
      for (let at = start; at < end; at++) hash = Math.imul(hash ^ units[at], 0x01000193);
      let slot = (hash ^ (hash >>> 15)) & mask;
      for (; slots[slot] >= 0; slot = (slot + 1) & mask) {
        if (sizes[slots[slot]] !== size) continue;
        const offset = starts[slots[slot]] - start;
        let at = start;
        while (at < end && units[at] === units[at + offset]) at++;
        if (at === end) break;
      }
      if (slots[slot] < 0) {
        starts[dictionary.length] = start;
        sizes[dictionary.length] = size;
        slots[slot] = dictionary.push(cells.shownText()) - 1;
      }
      codes[row] = slots[slot];
    }
    return { type: 'string', codes, dictionary };
  }

  /** The selected cell, by way of its text. */
  private parsed(plan: ColumnPlan, row: number, parse: (text: string) => number): number {
    const text = this.cells.shownText().trim();
    const value = parse(text);
    if (Number.isNaN(value) && !isPlaceholder(text)) throw this.badCell(plan, row, text);
    return value;
  }

  private badCell({ name, type }: ColumnPlan, row: number, text: string): GeoframesError {
    const spelling = type === 'number' ? 'decimal or ' : type === 'date' ? 'dateOrder or ' : '';
    const mend = `Mend the cell, or set the option ${spelling}missing`;
    const cause = `'${text.slice(0, 60)}' in '${name}' is not a ${type}. ${mend}`;
    return lineError('TYPE_MISMATCH', this.spec.format.file.location, this.lineOf(row), cause);
  }
}

export async function readPiece(
  spec: ReadSpec,
  inputs: TaskInputs<ReadInputs>,
  { emit }: TaskContext<Table>,
): Promise<void> {
  await emit(0, await new PieceReader(spec, inputs).table());
}
