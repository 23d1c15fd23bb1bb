/** How a CSV file is written. Each is found from the file where it is not given. */
export interface CsvOptions {
  /** The character between cells. `' '` stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  /** The decimal mark. The other one may then group thousands. */
  readonly decimal?: '.' | ',';
  /** Whether 03/04/2024 is 3 April (`'dmy'`) or 4 March (`'mdy'`); `'ymd'` is for 24/04/03. */
  readonly dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /**
   * The line that holds the column names, counting from 1; the lines above it are skipped. For a
   * file with no such line: the names, or `false` for `column1`, `column2`, ….
   */
  readonly header?: number | false | readonly string[];
  /** How many lines of totals or notes to leave out at the end. Blank lines do not count. */
  readonly footer?: number;
  /** Cells that stand for a missing value in every column, such as `['NA', '-9999']`. */
  readonly missing?: readonly string[];
}

export const CSV_OPTIONS: readonly string[] = [
  'delimiter',
  'decimal',
  'dateOrder',
  'header',
  'footer',
  'missing',
] satisfies (keyof CsvOptions)[];
