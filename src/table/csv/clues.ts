/** What cells show about their column, as bits. A column's clues are those of all its cells. */
export const Clue = {
  Number: 1 << 0,
  Date: 1 << 1,
  Boolean: 1 << 2,
  Text: 1 << 3,
  /** A word such as NA: missing among numbers, dates and booleans, but text among text. */
  Placeholder: 1 << 4,
  /** A value with no quotes that could be there to make it text. */
  Bare: 1 << 5,
  /** A number that is more than digits and a sign. */
  NotInteger: 1 << 6,
  LeadingZero: 1 << 7,
  /** A whole number beyond 2^53. */
  Unsafe: 1 << 8,
  HasPoint: 1 << 9,
  HasComma: 1 << 10,
  /** It is no number if the point, or the comma, is the decimal mark. */
  NotPoint: 1 << 11,
  NotComma: 1 << 12,
  /** A date that depends on the order of day and month. */
  NeedsOrder: 1 << 13,
  NotDmy: 1 << 14,
  NotMdy: 1 << 15,
  NotYmd: 1 << 16,
  /** 03.04.2024, which no country writes month first. */
  Dotted: 1 << 17,
  /** A placeholder such as #DIV/0!, which is worth a warning. */
  FormulaError: 1 << 18,
} as const;

export const KINDS = Clue.Number | Clue.Date | Clue.Boolean | Clue.Text;

const NO_VALUE = /^(?:|n\.?a\.?|#?n\/a|<na>|-?nan|nat|null|\(null\)|none|nil|\\N|--?|–|—|\.|\?)$/i;
export const FORMULA_ERROR = /^#(?:DIV\/0!|VALUE!|NUM!|REF!|NULL!|NAME\?)$/;

export function isPlaceholder(text: string): boolean {
  return NO_VALUE.test(text) || FORMULA_ERROR.test(text);
}
