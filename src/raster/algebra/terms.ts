// From a checked expression to the steps of a formula.
import { GeoframesError } from '../../engine/errors.js';
import type { NumericColumn } from '../../table/column.js';
import type { Expression, Term } from '../../table/expression/tree.js';
import type { Band } from '../scene.js';
import { worksOnPixels } from './compile.js';
import type { Formula } from './program.js';

function usesBand(term: Term, bands: readonly string[]): boolean {
  if (term.kind === 'column') return bands.includes(term.field.name);
  return term.kind === 'call' && term.args.some((arg) => usesBand(arg, bands));
}

/** The list of `isIn` is part of its step, and not a value. */
const valueArgs = ({ name, args }: Term & { kind: 'call' }): readonly Term[] =>
  name === 'isIn' ? args.slice(0, 1) : args;

const isNumeric = ({ type }: Term): boolean => /^(number|boolean|date)$/.test(type);

export function checkPixelTerm(
  { root, text }: Expression,
  bands: readonly string[],
  verb: string,
): void {
  const refuse = (cause: string): never => {
    throw new GeoframesError('TYPE_MISMATCH', `${verb}: "${text}" ${cause}.`);
  };
  const visit = (term: Term): void => {
    if (term.kind !== 'call' || !usesBand(term, bands)) return;
    term.args.forEach(visit);
    const works = term.name === 'isIn' || worksOnPixels(term);
    if (works && isNumeric(term) && term.args.every(isNumeric)) return;
    refuse(`uses '${term.name}' on pixels with what is not a number. Pixels hold numbers only`);
  };
  visit(root);
  if (root.type === 'number' || root.type === 'boolean') return;
  refuse(`gives ${root.type} values, but a pixel holds a number, or true or false`);
}

/** The largest parts of a term that have one value for a whole scene. */
export function sceneTermsOf(term: Term, bands: readonly string[]): Term[] {
  if (!usesBand(term, bands)) return [term];
  return term.kind === 'call' ? valueArgs(term).flatMap((arg) => sceneTermsOf(arg, bands)) : [];
}

const listTables = new WeakMap<Term, Parameters<Formula['classes']>[1]>();

function tableOfList(list: Term): Parameters<Formula['classes']>[1] {
  if (!listTables.has(list)) {
    const items = [...((list as Term & { kind: 'constant' }).column as NumericColumn).values];
    const values = new Map(items.map((item) => [item, 1]));
    listTables.set(list, { values, ranges: [], otherwise: 0, missing: values.has(NaN) ? 1 : NaN });
  }
  return listTables.get(list)!;
}

/** `fixedValue` gives the value of each of `sceneTermsOf`. */
export function addTerm(
  formula: Formula,
  root: Term,
  bands: ReadonlyMap<string, Band>,
  fixedValue: (term: Term) => number | undefined,
): number {
  function visit(term: Term): number {
    const value = fixedValue(term);
    if (value !== undefined) return formula.constant(value);
    if (term.kind === 'column') return formula.band(bands.get(term.field.name)!);
    const call = term as Term & { kind: 'call' };
    const args = valueArgs(call).map(visit);
    if (call.name === 'isIn') return formula.classes(args[0], tableOfList(call.args[1]));
    return formula.call(call.name, args, call.overload);
  }
  return visit(root);
}
