// Written by hand because a parser that makes a string of each cell is several times slower.
import { grown } from '../../engine/arrays.js';
import { CR, LF, QUOTE, SPACE, TAB, type Units } from './text.js';

export interface Dialect {
  /** A code unit. A space stands for any run of spaces and tabs. */
  readonly delimiter: number;
  /** Whether the writer quoted only for a reason, so that "12" is text and "" is not missing. */
  readonly quotesMatter: boolean;
}

/** Where the cells are. Rows with nothing in them are left out. */
export interface Records {
  readonly rowCount: number;
  /** Each cell's start and end, inside its quotes or without the blanks round it. */
  readonly bounds: Int32Array;
  /** Row i has the cells from `rowCells[i]` up to `rowCells[i + 1]`. */
  readonly rowCells: Int32Array;
  /** The lines before each row. */
  readonly rowLines: Int32Array;
  /** Where the next row starts, and the lines before it. */
  readonly end: number;
  readonly lineCount: number;
  /** What is wrong with the row at `end`, if splitting stopped early. */
  readonly fault?: 'unclosed quote' | 'text after quote';
}

export function isQuoted(units: Units, start: number): boolean {
  return start > 0 && units[start - 1] === QUOTE;
}

/** The start of the line after the one that holds `at`. */
export function nextLine(units: Units, at: number): number {
  while (units[at] !== LF && units[at] !== CR) at++;
  return units[at] === CR && units[at + 1] === LF ? at + 2 : at + 1;
}

/** Splits the rows that start from `start` up to `stop`. The last may run on beyond `stop`. */
export function splitRecords(units: Units, start: number, stop: number, dialect: Dialect): Records {
  const { delimiter, quotesMatter } = dialect;
  const size = units.length - 1;
  const byBlanks = delimiter === SPACE;
  const otherDelimiter = byBlanks ? TAB : delimiter;
  const otherBlank = delimiter === TAB ? SPACE : TAB;
  let bounds = new Int32Array(64 + (Math.max(stop - start, 0) >> 2));
  let rowCells = new Int32Array(64 + (bounds.length >> 3));
  let rowLines = new Int32Array(rowCells.length);
  let rowCount = 0;
  let lineCount = 0;
  let end = start;
  let fault: Records['fault'];

  rows: while (end < stop) {
    const first = 2 * rowCells[rowCount];
    let next = first;
    let at = end;
    let lines = 1;
    let filled = 0;
    let quotedCount = 0;
    let unit = units[at];
    for (;;) {
      while (unit === SPACE || unit === otherBlank) unit = units[++at];
      let cellStart = at;
      let cellEnd: number;
      if (unit === QUOTE) {
        for (cellStart = ++at; at < size; at++) {
          unit = units[at];
          if (unit > QUOTE) continue;
          if (unit === QUOTE && units[++at] !== QUOTE) break;
          if (unit === LF || (unit === CR && units[at + 1] !== LF)) lines++;
          unit = 0;
        }
        if (unit !== QUOTE || at === cellStart) fault = 'unclosed quote';
        if (fault) break rows;
        cellEnd = at - 1;
        quotedCount++;
        unit = units[at];
        while (!byBlanks && (unit === SPACE || unit === otherBlank)) unit = units[++at];
        if (unit !== delimiter && unit !== otherDelimiter && unit !== LF && unit !== CR) {
          fault = 'text after quote';
          break rows;
        }
      } else {
        for (; unit !== delimiter; unit = units[++at]) {
          if (unit <= CR && (unit === LF || unit === CR || unit === otherDelimiter)) break;
        }
        cellEnd = at;
        while (cellEnd > cellStart && isBlank(units[cellEnd - 1])) cellEnd--;
      }
      if (next + 2 > bounds.length) bounds = grown(bounds, next + 2);
      bounds[next++] = cellStart;
      bounds[next++] = cellEnd;
      filled += cellEnd - cellStart;
      if (byBlanks) while (isBlank(unit)) unit = units[++at];
      if (unit === LF || unit === CR) break;
      if (!byBlanks) unit = units[++at];
    }
    end = Math.min(nextLine(units, at), size);
    if (filled > 0 || (quotesMatter && quotedCount > 0)) {
      // A lone "" is how a row of missing values is told from a blank line.
      if (filled === 0 && quotedCount === 1 && isQuoted(units, bounds[first])) {
        bounds.fill(0, first, next);
      }
      if (rowCount + 2 > rowCells.length) {
        rowCells = grown(rowCells, rowCount + 2);
        rowLines = grown(rowLines, rowCells.length);
      }
      rowLines[rowCount++] = lineCount;
      rowCells[rowCount] = next / 2;
    }
    lineCount += lines;
  }
  return { rowCount, bounds, rowCells, rowLines, end, lineCount, fault };
}

function isBlank(unit: number): boolean {
  return unit === SPACE || unit === TAB;
}
