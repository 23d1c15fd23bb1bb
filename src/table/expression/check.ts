import { listNames } from '../../engine/errors.js';
import { missingColumn, type ColumnType } from '../column.js';
import { parseDate } from '../dates.js';
import { findField, namesOf, type Schema } from '../schema.js';
import { storedColumn, type ExpressionFunction, type Library, type Parameter } from './function.js';
import { MOST_TERMS, type Fault, type Scalar, type Syntax, type Term } from './tree.js';

/** A fixed value has no type until its use is known: '2020-06-01' may be text or a date. */
type Fixed = Syntax & { kind: 'value' | 'list' };
type Argument = Term | Fixed;

const isFixed = (arg: Argument): arg is Fixed => arg.kind === 'value' || arg.kind === 'list';
const itemsOf = (arg: Fixed): readonly Scalar[] => (arg.kind === 'list' ? arg.values : [arg.value]);
const isWord = (name: string): boolean => /^\w+$/.test(name);

function typesOf(arg: Argument): ColumnType[] {
  if (!isFixed(arg)) return [arg.type];
  const present = itemsOf(arg).filter((value) => value !== null);
  const types = present.map((value) => (value instanceof Date ? 'date' : typeof value));
  return [...new Set(types as ColumnType[])];
}

/** The value as a column of that type stores it, or `undefined` if it cannot be one. */
function convert(value: Scalar, type: ColumnType): unknown {
  if (value === null) return null;
  if (value instanceof Date) return type === 'date' ? value.getTime() : undefined;
  if (typeof value === type) return value;
  if (typeof value === 'string') {
    const time = type === 'date' ? parseDate(value) : NaN;
    return Number.isNaN(time) ? undefined : time;
  }
  if (type === 'number') return Number(value);
  return type === 'bigint' && Number.isSafeInteger(value) ? BigInt(value) : undefined;
}

function coerce(arg: Argument, type: ColumnType): Term | undefined {
  if (!isFixed(arg)) {
    return arg.type === type || (arg.type === 'boolean' && type === 'number') ? arg : undefined;
  }
  const items = itemsOf(arg).map((value) => convert(value, type));
  if (items.includes(undefined)) return undefined;
  const column = items.every((item) => item === null)
    ? missingColumn(type, items.length)
    : storedColumn(type, items);
  return { kind: 'constant', type, column };
}

/** The call, if the function takes these arguments. */
function fit(
  { name, takes, repeats, gives }: ExpressionFunction,
  overload: number,
  args: readonly Argument[],
): (Term & { kind: 'call' }) | undefined {
  if (repeats ? args.length < takes.length : args.length !== takes.length) return undefined;
  const wanted = args.map((_, i) => takes[Math.min(i, takes.length - 1)]);
  if (
    args.some(
      (arg, i) => (arg.kind === 'list') !== (wanted[i] === 'list' || wanted[i] === 'numbers'),
    )
  )
    return undefined;
  const shared = args.filter((_, i) => wanted[i] === 'same' || wanted[i] === 'list');
  // Columns decide the shared type before fixed values do.
  const candidates = [...shared.filter((arg) => !isFixed(arg)), ...shared].flatMap(typesOf);
  for (const same of new Set<ColumnType>([...candidates, 'number'])) {
    const terms = args.map((arg, i) => {
      const type = wanted[i];
      if (type === 'numbers') return coerce(arg, 'number');
      if (type === 'any') return coerce(arg, typesOf(arg)[0] ?? 'number');
      return coerce(arg, type === 'same' || type === 'list' ? same : type);
    });
    if (terms.every((term) => term !== undefined)) {
      return { kind: 'call', name, overload, args: terms, type: gives === 'same' ? same : gives };
    }
  }
  return undefined;
}

function mismatch(functions: readonly ExpressionFunction[], args: readonly Argument[]): string {
  const [{ name }] = functions;
  const word = (type: Parameter): string =>
    type === 'tile'
      ? 'band'
      : type === 'string'
        ? 'text'
        : type === 'same' || type === 'any'
          ? 'value'
          : type;
  const forms = functions.map(({ takes, repeats }) => {
    const alike = takes.filter((type) => type === 'same' || type === 'list').length > 1;
    const list = takes.map(word).join(', ') + (repeats ? ', …' : '');
    return `(${list})${alike ? ' with values of one type' : ''}`;
  });
  const given = args.map((arg) => {
    const type = typesOf(arg).map(word).join(' and ') || 'null';
    if (arg.kind === 'column') return `the ${type} column '${arg.field.name}'`;
    return arg.kind === 'list' ? `list of ${type}` : type;
  });
  const label = name === '?' ? 'a ? b : c' : isWord(name) ? name : `'${name}'`;
  return `${label} takes ${forms.join(' or ')}, not (${given.join(', ')})${mendFor(name, args)}`;
}

function mendFor(name: string, args: readonly Argument[]): string {
  const types = new Set(args.flatMap(typesOf));
  if (types.has('tile')) {
    return (
      '. A row holds a whole tile of a band: reduce it, as in mean(band), or work on its pixels ' +
      'with mask() or withBand()'
    );
  }
  if (types.has('date') && (name === '+' || name === '-')) return '. Use addDays or daysBetween';
  if (types.has('date')) return ". Write a date as '2024-04-03', or pass a Date as a param";
  if (types.has('bigint')) return '. Convert with number(x)';
  return types.has('string') ? '. Convert with number(x), date(x) or text(x)' : '';
}

/** Resolves names and functions, and gives every node its type. */
export function checkTypes(root: Syntax, schema: Schema, library: Library, fault: Fault): Term {
  let termCount = 0;

  const column = (name: string, at: number): Term => {
    const field = findField(schema, name);
    if (field) return { kind: 'column', type: field.type, field };
    const known = `The columns are ${listNames(namesOf(schema), 200)}`;
    const mend = 'Text needs quotes, and a name with spaces or signs needs backticks';
    const cause = `there is no column or param '${name}'. ${known}. ${mend}`;
    throw fault(at, cause, 'UNKNOWN_COLUMN');
  };

  const call = ({ name, args, at }: Syntax & { kind: 'call' }): Term => {
    if (/^p\d+$/.test(name) && library.has('percentile')) {
      const share: Syntax = { kind: 'value', at, value: Number(name.slice(1)) };
      return call({ kind: 'call', name: 'percentile', args: [...args, share], at });
    }
    const functions = library.get(name);
    if (!functions) {
      const known = [...library.keys()].filter(isWord).sort().join(', ');
      throw fault(at, `there is no function '${name}'. The functions are ${known}`);
    }
    const checked = args.map(visit);
    for (const [overload, candidate] of functions.entries()) {
      const term = fit(candidate, overload, checked);
      if (!term) continue;
      const cause = candidate.check?.(term.args);
      if (cause) throw fault(at, cause);
      return term;
    }
    throw fault(at, mismatch(functions, checked), 'TYPE_MISMATCH');
  };

  const visit = (node: Syntax): Argument => {
    if (++termCount > MOST_TERMS) {
      throw fault(node.at, `an expression may have at most ${MOST_TERMS} terms`, 'LIMIT_EXCEEDED');
    }
    if (node.kind === 'name') return column(node.name, node.at);
    if (node.kind === 'call') return call(node);
    if (node.param !== undefined && findField(schema, node.param)) {
      const kind = node.param === 'pi' ? 'constant' : 'param';
      const mend = `Give the value another name, or write \`${node.param}\` for the column`;
      throw fault(node.at, `'${node.param}' is both a column and a ${kind}. ${mend}`, 'NAME_CLASH');
    }
    return node;
  };

  const result = visit(root);
  if (result.kind === 'list') throw fault(result.at, 'a list can only be given to isIn');
  return coerce(result, typesOf(result)[0] ?? 'number')!;
}
