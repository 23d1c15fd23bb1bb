// Turns the plain parts of WHERE into a filter of our own, so that fewer files and rows are read.
// DuckDB still applies the whole condition: the filter may keep too much, but never too little.
import type { Params } from '../../table/expression/tree.js';
import { findField, type Schema } from '../../table/schema.js';
import type { ExpressionText } from '../operators/table/filter.js';
import type { Parameters } from './database.js';
import { hidesTables, usesOf, type Syntax } from './syntax.js';

/** A value in our expression language. A 'day' is a date with no time of day. */
interface Operand {
  readonly text: string;
  readonly type: string;
}

const COMPARISONS: Readonly<Record<string, string | undefined>> = {
  COMPARE_EQUAL: '==',
  COMPARE_NOTEQUAL: '!=',
  COMPARE_LESSTHAN: '<',
  COMPARE_GREATERTHAN: '>',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHANOREQUALTO: '>=',
};
const DATE_PARTS = ['year', 'quarter', 'month', 'day', 'hour'];
const LONGEST_LIST = 10_000;
/** Our expressions have a limit on their depth and length. */
const MOST_TERMS = 30;

const isKnown = <Value>(value: Value | undefined): value is Value => value !== undefined;

function toDate(value: unknown, isDay: boolean): Date | undefined {
  if (typeof value !== 'string') return undefined;
  const match = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?)Z?)?$/.exec(value);
  if (!match || (isDay && match[2])) return undefined;
  const date = new Date(`${match[1]}T${match[2] ?? '00:00'}Z`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

class Translator {
  readonly values: Record<string, unknown> = {};
  /** The names that may stand before a column: the table's alias, and perhaps none (''). */
  qualifiers: readonly string[] = [];
  private terms = 0;

  constructor(
    private readonly schema: Schema,
    private readonly params: Parameters,
    private readonly only: string | undefined,
  ) {}

  condition(node: Syntax): string | undefined {
    const { type = '', children = [] } = node;
    if (node.class === 'CONJUNCTION') {
      const parts = children.map((child) => this.condition(child));
      if (type === 'CONJUNCTION_AND') return joined(parts.filter(isKnown), 'and');
      return parts.every(isKnown) ? joined(parts, 'or') : undefined;
    }
    const text = this.terms < MOST_TERMS ? this.term(node) : undefined;
    if (text !== undefined) this.terms++;
    return text;
  }

  private term(node: Syntax): string | undefined {
    const { type = '', children = [] } = node;
    const sign = COMPARISONS[type];
    if (sign) return this.comparison(node.left!, sign, node.right!);
    if (type === 'COMPARE_BETWEEN') {
      const low = this.comparison(node.input!, '>=', node.lower!);
      return joined([low, this.comparison(node.input!, '<=', node.upper!)].filter(isKnown), 'and');
    }
    if (type === 'COMPARE_IN') {
      const items = children.slice(1).map((child) => this.constant(child));
      return this.membership(children[0], items);
    }
    if (type === 'OPERATOR_IS_NULL' || type === 'OPERATOR_IS_NOT_NULL') {
      const text = this.operand(children[0])?.text;
      return text && `${type === 'OPERATOR_IS_NULL' ? '' : '!'}isNull(${text})`;
    }
    const [first, second] = node.arguments?.map(({ expression }) => expression) ?? [];
    if (node.function_name === '~~') return this.like(first, this.constant(second));
    const list = node.function_name === 'contains' && this.constant(first);
    if (Array.isArray(list)) return this.membership(second, list);
    const flag = this.operand(node);
    return flag?.type === 'boolean' ? flag.text : undefined;
  }

  private comparison(left: Syntax, sign: string, right: Syntax): string | undefined {
    const isMirrored = !this.operand(left);
    const operand = this.operand(isMirrored ? right : left);
    const value = operand && this.asType(this.constant(isMirrored ? left : right), operand.type);
    if (!operand || value === undefined) return undefined;
    // DuckDB orders text by its bytes.
    const isOrdered = operand.type !== 'string' && operand.type !== 'boolean';
    if (!isOrdered && !/^[=!]=$/.test(sign)) return undefined;
    const sides = [operand.text, this.named(value)];
    return (isMirrored ? sides.reverse() : sides).join(` ${sign} `);
  }

  private membership(node: Syntax, items: readonly unknown[]): string | undefined {
    const operand = this.operand(node);
    if (!operand || items.length === 0 || items.length > LONGEST_LIST) return undefined;
    const values = items.map((item) => this.asType(item, operand.type));
    return values.every(isKnown) ? `isIn(${operand.text}, ${this.named(values)})` : undefined;
  }

  private like(node: Syntax, pattern: unknown): string | undefined {
    const operand = this.operand(node);
    if (operand?.type !== 'string' || typeof pattern !== 'string') return undefined;
    const pieces = pattern.split(/[%_]/);
    const tests = pieces.slice(0, 4).flatMap((piece, i) => {
      const test = i === 0 ? 'startsWith' : i === pieces.length - 1 ? 'endsWith' : 'contains';
      return piece === '' ? [] : [`${test}(${operand.text}, ${this.named(piece)})`];
    });
    return joined(tests, 'and');
  }

  private operand(node: Syntax): Operand | undefined {
    if (node.column_names) {
      const [name, qualifier = '', ...rest] = node.column_names
        .map((n) => n.toLowerCase())
        .reverse();
      const field = this.schema.find((each) => each.name.toLowerCase() === name);
      if (!field || field.name !== (this.only ?? field.name)) return undefined;
      if (rest.length > 0 || !this.qualifiers.includes(qualifier)) return undefined;
      if (!['number', 'string', 'boolean', 'date'].includes(field.type)) return undefined;
      return { text: `\`${field.name.replaceAll('`', '``')}\``, type: field.type };
    }
    const args = node.arguments?.map(({ expression }) => expression) ?? [];
    const isCast = node.type_expr?.type_name?.toLowerCase() === 'date';
    const isPart = node.function_name === 'date_part' && args.length === 2;
    const name = isPart ? this.constant(args[0]) : args.length === 1 && node.function_name;
    const part = DATE_PARTS.find((each) => typeof name === 'string' && each === name.toLowerCase());
    const date = isCast || part ? this.operand(node.child ?? args.at(-1)!) : undefined;
    if (date?.type !== 'date') return undefined;
    return { text: `${part ?? 'startOfDay'}(${date.text})`, type: part ? 'number' : 'day' };
  }

  private constant(node: Syntax): unknown {
    if (node.class === 'PARAMETER') return this.params.get(node.identifier!.toLowerCase());
    if (node.class === 'CAST') {
      const type = node.type_expr?.type_name?.toLowerCase();
      const isDate = type === 'date' || type === 'timestamp';
      return isDate ? toDate(this.constant(node.child!), type === 'date') : undefined;
    }
    const { kind, text = '' } = node.literal ?? {};
    if (kind === 'STRING') return text;
    if (kind === 'BOOLEAN') return text.toLowerCase() === 'true';
    // A longer decimal could be rounded differently there and here.
    const isNumber = (kind === 'INTEGER' || kind === 'NUMERIC') && /^-?[\d.]{1,15}$/.test(text);
    return isNumber ? Number(text) : undefined;
  }

  private asType(value: unknown, type: string): unknown {
    if (type !== 'date' && type !== 'day') return typeof value === type ? value : undefined;
    return value instanceof Date ? value : toDate(value, type === 'day');
  }

  private named(value: unknown): string {
    let name = `value${Object.keys(this.values).length + 1}`;
    while (findField(this.schema, name)) name += '_';
    this.values[name] = value;
    return name;
  }
}

function joined(parts: readonly string[], word: 'and' | 'or'): string | undefined {
  return parts.length < 2 ? parts[0] : parts.map((part) => `(${part})`).join(` ${word} `);
}

/** The tables of a FROM whose rows WHERE sees as they are, never padded with nulls or chosen. */
function plainTables(from: Syntax): Syntax[] {
  if (from.sample || from.column_name_alias) return [];
  if (from.type === 'BASE_TABLE') return [from];
  if (from.type !== 'JOIN' || from.alias || !['REGULAR', 'CROSS'].includes(from.ref_type!))
    return [];
  if (from.join_type === 'INNER') return [...plainTables(from.left!), ...plainTables(from.right!)];
  return ['LEFT', 'SEMI', 'ANTI'].includes(from.join_type!) ? plainTables(from.left!) : [];
}

/** Whether a bare name may mean the column of another table, though this one has it too. */
const sharesNames = (from: Syntax): boolean =>
  from.type === 'JOIN' &&
  (from.using_columns !== undefined ||
    from.ref_type === 'NATURAL' ||
    sharesNames(from.left!) ||
    sharesNames(from.right!));

/** A filter, perhaps on `only` one column, that keeps every row which any use of the table may need. */
export function filterFor(
  nodes: readonly Syntax[],
  table: string,
  schema: Schema,
  params: Parameters,
  only?: string,
): ExpressionText | undefined {
  const ctes = nodes.flatMap((node) => [
    node.cte_name,
    ...(node.cte_map?.map ?? []).map((c) => c.key),
  ]);
  if (hidesTables(nodes) || ctes.some((name) => name?.toLowerCase() === table.toLowerCase()))
    return;
  const translator = new Translator(schema, params, only);
  const conditions = usesOf(nodes, table).map((use) => {
    const select = nodes.find(
      (node) => node.from_table && plainTables(node.from_table).includes(use),
    );
    if (!select?.where_clause || select.sample) return undefined;
    const alias = (use.alias ?? table).toLowerCase();
    translator.qualifiers = sharesNames(select.from_table!) ? [alias] : [alias, ''];
    return translator.condition(select.where_clause);
  });
  const text = conditions.every(isKnown) ? joined(conditions, 'or') : undefined;
  return text === undefined ? undefined : { text, params: translator.values as Params };
}
