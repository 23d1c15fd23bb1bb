import type { Period } from '../../raster/period.js';
import { EXTENT, TIME, type TimeField } from '../../raster/scene-set.js';
import type { NumericColumn } from '../../table/column.js';
import type { Expression, Term } from '../../table/expression/tree.js';
import { findField } from '../../table/schema.js';
import type { Bounds } from '../../vector/geometry/bounds.js';
import { operatorOf } from '../operators/operator-of.js';
import type { BoundCatalog, Catalog, Region } from '../operators/raster/catalog.js';
import { isCatalog } from '../operators/raster/is-catalog.js';
import type { SceneOperator } from '../operators/raster/scene-operator.js';
import { filterNode, selectNode, withColumnNode } from '../operators/table/nodes.js';
import type { Bound } from '../plan.js';
import { rewriteUp } from './rewrite.js';

/** Whether a column is known before any file opens. Without a column of times, files tell theirs. */
export function isListed({ columns }: Catalog, name: string): boolean {
  const field: TimeField | undefined = findField(columns, name);
  return field !== undefined && !(name === TIME && (field.unset || field.inFiles));
}

function conjunctsOf(term: Term): Term[] {
  const isAnd = term.kind === 'call' && (term.name === 'and' || term.name === '&');
  const joinsConditions = isAnd && term.args.every(({ type }) => type === 'boolean');
  return joinsConditions ? term.args.flatMap(conjunctsOf) : [term];
}

function columnsIn(term: Term): string[] {
  if (term.kind === 'column') return [term.field.name];
  return term.kind === 'call' ? [...new Set(term.args.flatMap(columnsIn))] : [];
}

function substitute(term: Term, name: string, value: Term): Term {
  if (term.kind === 'column') return term.field.name === name ? value : term;
  if (term.kind === 'constant') return term;
  return { ...term, args: term.args.map((arg) => substitute(arg, name, value)) };
}

function startOf(period: Period): Term {
  const time: Term = { kind: 'column', type: 'date', field: { name: TIME, type: 'date' } };
  const name = `startOf${period[0].toUpperCase()}${period.slice(1)}`;
  return { kind: 'call', type: 'date', name, overload: 0, args: [time] };
}

/** The box of `intersects(extent, box)`. */
function regionOf(term: Term): Region[] {
  if (term.kind !== 'call' || term.name !== 'intersects') return [];
  const [extent, ...box] = term.args;
  if (extent.kind !== 'column' || extent.field.name !== EXTENT) return [];
  const numbers = box.flatMap((arg) =>
    arg.kind === 'constant' ? [...(arg.column as NumericColumn).values] : [],
  );
  return numbers.length === 4 ? [{ bounds: numbers as unknown as Bounds }] : [];
}

function withConditions(node: Bound<BoundCatalog>, terms: readonly Term[], text: string): Bound {
  const { catalog, conditions, regions } = node.args;
  const added = terms
    .map((root): Expression => ({ text, type: 'boolean', columns: columnsIn(root), root }))
    .filter(({ columns }) => columns.every((name) => isListed(catalog, name)));
  const args: BoundCatalog = {
    catalog,
    conditions: [...conditions, ...added],
    regions: [...regions, ...terms.flatMap(regionOf)],
  };
  return { ...node, args };
}

async function handDown(node: Bound, terms: readonly Term[], text: string): Promise<Bound> {
  if (isCatalog(node)) return withConditions(node, terms, text);
  if (node.inputs.length === 0) return node;
  let below = terms;
  if (withColumnNode.isBound(node)) {
    const { name, expression } = node.args;
    below = terms.map((term) => substitute(term, name, expression.root));
  } else if (!filterNode.isBound(node) && !selectNode.isBound(node)) {
    const operator: SceneOperator<unknown, unknown> = await operatorOf(node);
    if (!operator.keeps) return node;
    const groups = operator.groups?.(node);
    const passes = (term: Term): boolean =>
      groups
        ? columnsIn(term).every((name) => groups.by.includes(name))
        : operator.filterInput?.(node, columnsIn(term)) === 0;
    below = terms.filter(passes);
    if (groups?.period)
      below = below.map((term) => substitute(term, TIME, startOf(groups.period!)));
  }
  if (below.length === 0) return node;
  return { ...node, inputs: node.inputs.with(0, await handDown(node.inputs[0], below, text)) };
}

/** Tells a catalog the parts of each filter that it can decide without opening a file. */
export function filterCatalogRows(root: Bound): Promise<Bound> {
  return rewriteUp(root, async (node) => {
    if (!filterNode.isBound(node)) return node;
    const { root: condition, text } = node.args;
    return { ...node, inputs: [await handDown(node.inputs[0], conjunctsOf(condition), text)] };
  });
}
