// What the nodes that stand for an edge list have in common. Their schema has the columns of all
// their layers, so that the optimizer prunes them like any other node.
import type { LayerColumns } from '../../../dcel/extract/row-tasks.js';
import type { Subdivision } from '../../../dcel/model.js';
import type { Needs } from '../../../dcel/passes.js';
import { GeoframesError } from '../../../engine/errors.js';
import { namesOf, unclashedName, type Schema } from '../../../table/schema.js';
import type { Crs } from '../../../vector/crs/crs.js';
import { GEOMETRY, geometryField } from '../../../vector/geometry/column.js';
import type { Bound, Execution, Operator } from '../../plan.js';
import { operatorOf } from '../operator-of.js';

export interface EdgeListArgs {
  readonly columns: readonly LayerColumns[];
}

export interface EdgeListOperator<Args, BoundArgs extends EdgeListArgs> extends Operator<
  Args,
  BoundArgs
> {
  build(node: Bound<BoundArgs>, execution: Execution, needs: Needs): Promise<Subdivision>;
}

export async function buildEdgeList(
  node: Bound,
  execution: Execution,
  needs: Needs = {},
): Promise<Subdivision> {
  const operator = (await operatorOf(node)) as EdgeListOperator<unknown, EdgeListArgs>;
  return operator.build(node as Bound<EdgeListArgs>, execution, needs);
}

export function hasNoRows(): never {
  throw new GeoframesError('INTERNAL', 'An edge list was asked for rows.');
}

export function columnsOf(node: Bound): readonly LayerColumns[] {
  return (node.args as EdgeListArgs).columns;
}

/** Names the layers' columns. One that an earlier layer has gets its own layer's position. */
export function nameColumns(layers: readonly Schema[]): LayerColumns[] {
  const taken = new Set([GEOMETRY]);
  return layers.map((fields, layer) => {
    // As in a join, a column that does not clash keeps its name, even if that is `id_2`.
    const clashing = new Set(namesOf(fields).filter((name) => taken.has(name)));
    for (const { name } of fields) taken.add(name);
    const names = fields.map(({ name }) => {
      const free = clashing.has(name) ? unclashedName(name, taken, layer + 1) : name;
      taken.add(free);
      return free;
    });
    return { fields, names };
  });
}

export function schemaOf(columns: readonly LayerColumns[], crs: Crs | null): Schema {
  const renamed = columns.flatMap(({ fields, names }) =>
    fields.map((field, i) => ({ ...field, name: names[i] })),
  );
  return [...renamed, geometryField(crs)];
}

export function keepColumns(
  columns: readonly LayerColumns[],
  wanted: ReadonlySet<string>,
): LayerColumns[] {
  return columns.map(({ fields, names }) => ({
    fields: fields.filter((_, i) => wanted.has(names[i])),
    names: names.filter((name) => wanted.has(name)),
  }));
}
