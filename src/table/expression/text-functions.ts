// Text functions and conversions. Positions and lengths count Unicode code points.
import type { ColumnType } from '../column.js';
import { formatDate, parseDate } from '../dates.js';
import { byRow, numeric, type Call, type ExpressionFunction } from './function.js';

const WIDEST_PADDING = 1000;
const DECIMAL = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|Infinity)$/;

function define(
  name: string,
  takes: readonly ColumnType[],
  gives: ColumnType,
  compute: (...values: never[]) => unknown,
): ExpressionFunction {
  return { name, takes, gives, apply: byRow(compute) };
}

/** A conversion from text, which warns of what it cannot convert. */
function fromText(name: 'number' | 'date', parse: (text: string) => number): ExpressionFunction {
  const message = `${name}() met text that is not a ${name}, and gave a missing value for it.`;
  const apply: ExpressionFunction['apply'] = (call: Call) => {
    let failed = false;
    const column = byRow((text: string) => {
      const value = parse(text.trim());
      failed ||= Number.isNaN(value) && text.trim() !== '';
      return value;
    })(call);
    if (failed) call.warn('DROPPED_DATA', message);
    return column;
  };
  return { name, takes: ['string'], gives: name, apply };
}

function substring(text: string, start: number, end?: number): string {
  return [...text].slice(start, end).join('');
}

function padStart(text: string, width: number, fill: string): string | null {
  if (width > WIDEST_PADDING) return null;
  const lacking = Math.max(0, width - [...text].length);
  return substring(fill.repeat(Math.ceil(lacking)), 0, lacking) + text;
}

const join = (...texts: string[]): string => texts.join('');
const TWO = ['string', 'string'] as const;

export const TEXT_FUNCTIONS: readonly ExpressionFunction[] = [
  define('lower', ['string'], 'string', (text: string) => text.toLowerCase()),
  define('upper', ['string'], 'string', (text: string) => text.toUpperCase()),
  define('trim', ['string'], 'string', (text: string) => text.trim()),
  define('length', ['string'], 'number', (text: string) => [...text].length),
  define('contains', TWO, 'boolean', (text: string, part: string) => text.includes(part)),
  define('startsWith', TWO, 'boolean', (text: string, part: string) => text.startsWith(part)),
  define('endsWith', TWO, 'boolean', (text: string, part: string) => text.endsWith(part)),
  define('substring', ['string', 'number'], 'string', substring),
  define('substring', ['string', 'number', 'number'], 'string', substring),
  define('padStart', ['string', 'number', 'string'], 'string', padStart),
  define('replace', [...TWO, 'string'], 'string', (text: string, old: string, fresh: string) =>
    old === '' ? text : text.split(old).join(fresh),
  ),
  define('+', TWO, 'string', join),
  { ...define('concat', ['string'], 'string', join), repeats: true },
  define('text', ['string'], 'string', String),
  define('text', ['boolean'], 'string', (value: number) => String(value !== 0)),
  define('text', ['bigint'], 'string', String),
  define('text', ['number'], 'string', String),
  define('text', ['date'], 'string', formatDate),
  numeric('number', ['number'], 'number', (x) => x),
  define('number', ['bigint'], 'number', Number),
  fromText('number', (text) => (DECIMAL.test(text) ? Number(text) : NaN)),
  numeric('date', ['date'], 'date', (time) => time),
  fromText('date', parseDate),
];
