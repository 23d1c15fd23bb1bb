// How operators on pixels get the scenes of any raster node.
import { GeoframesError } from '../../../engine/errors.js';
import type { TaskCall } from '../../../engine/task.js';
import { scenesOfTileRows } from '../../../raster/gather-tiles.js';
import { rejoinParts } from '../../../raster/scene-parts.js';
import { bandsOf, EXTENT, takeScenes, type SceneSet } from '../../../raster/scene-set.js';
import { loadSceneKinds } from '../../../raster/scene.js';
import { splitTiles, type TileWork } from '../../../raster/tile-work/split.js';
import type { Expression } from '../../../table/expression/tree.js';
import { findField, namesOf } from '../../../table/schema.js';
import {
  concatTables,
  emptyTable,
  selectColumns,
  withColumns,
  type Table,
} from '../../../table/table.js';
import type { Bound, Execution } from '../../plan.js';
import { tablesOf } from '../../query.js';
import { operatorOf } from '../operator-of.js';
import { filterNode, selectNode, withColumnNode } from '../table/nodes.js';
import type { SceneOperator } from './scene-operator.js';

export function requireBands(raster: Bound, user: string): string[] {
  const bands = bandsOf(raster.schema);
  if (bands.length > 0) return bands;
  throw new GeoframesError('INVALID_ARGUMENT', `${user}: the raster has no band left.`);
}

/** The columns, with a band if they have none: only a band can tell a scene's grid. */
export function withSomeBand(raster: Bound, columns: Iterable<string>): string[] {
  const names = [...columns];
  const bands = bandsOf(raster.schema);
  return bands.some((band) => names.includes(band)) ? names : [...names, ...bands.slice(0, 1)];
}

/** All but `extent`, which differs from tile to tile, so that only rows can give it. */
export function sceneColumns({ schema }: Bound): string[] {
  return namesOf(schema).filter((name) => name !== EXTENT);
}

function split(node: Bound, names: readonly string[]): [bands: string[], columns: string[]] {
  const bands = bandsOf(node.schema).filter((band) => names.includes(band));
  return [bands, [...new Set(names)].filter((name) => !bands.includes(name))];
}

async function only(set: SceneSet, node: Bound, names: readonly string[]): Promise<SceneSet> {
  const [bands, columns] = split(node, names);
  const scenes = set.scenes.map((scene) => ({
    ...scene,
    bands: new Map(bands.map((band) => [band, scene.bands.get(band)!])),
  }));
  await loadSceneKinds(scenes);
  return rejoinParts({ scenes, catalog: selectColumns(set.catalog, columns) });
}

/** A table verb that needs no row for each tile, as a function of its input's scenes. */
interface SceneStep {
  readonly names: readonly string[];
  readonly apply: (set: SceneSet) => SceneSet | Promise<SceneSet>;
}

function stepOf(node: Bound, names: readonly string[], { job }: Execution): SceneStep | undefined {
  const isOfScenes = ({ columns }: Expression): boolean =>
    columns.every((c) => c !== EXTENT && findField(node.inputs[0].schema, c)?.type !== 'tile');
  if (selectNode.isBound(node)) return { names, apply: (set) => set };
  if (filterNode.isBound(node) && isOfScenes(node.args)) {
    return {
      names: [...names, ...node.args.columns],
      async apply(set) {
        const { rowsWhere } = await import('../../row-tasks.js');
        return takeScenes(set, await rowsWhere(node.args, set.catalog, job.warn));
      },
    };
  }
  if (!withColumnNode.isBound(node)) return undefined;
  const { name, expression } = node.args;
  if (!names.includes(name)) return { names, apply: (set) => set };
  if (!isOfScenes(expression)) return undefined;
  return {
    names: [...names.filter((other) => other !== name), ...expression.columns],
    async apply({ scenes, catalog }) {
      const { evaluate } = await import('../../expressions.js');
      const column = await evaluate(expression, catalog, job.warn);
      return { scenes, catalog: withColumns(catalog, [[name, column]]) };
    },
  };
}

/** Whether the node's scenes come without making a row for each tile. */
export async function hasScenes(
  node: Bound,
  execution: Execution,
  names: readonly string[],
): Promise<boolean> {
  const step = stepOf(node, names, execution);
  if (step) return hasScenes(node.inputs[0], execution, step.names);
  return (await operatorOf(node)).scenes !== undefined && !names.includes(EXTENT);
}

/** How scenes may be handed over: all at once, a few at a time, or even a few tiles at a time. */
export type Batching = 'all' | 'scenes' | 'tiles';

async function* ofRows(
  node: Bound,
  { job }: Execution,
  names: readonly string[],
  batching: Batching,
): AsyncGenerator<SceneSet, void> {
  const [bands, columns] = split(node, names);
  const withGrid = bands.length > 0 ? bands : requireBands(node, 'A raster verb').slice(0, 1);
  const tables: Table[] = [emptyTable(node.schema)];
  for await (const table of tablesOf(node, job)) {
    if (batching === 'tiles') yield scenesOfTileRows(table, withGrid, columns);
    else tables.push(table);
  }
  if (batching !== 'tiles') yield scenesOfTileRows(concatTables(tables), withGrid, columns);
}

/** A raster node's scenes, with the bands and catalog columns among `names`, a part at a time. */
export async function* sceneBatchesOf(
  node: Bound,
  execution: Execution,
  names: readonly string[] = namesOf(node.schema),
  batching: Batching = 'scenes',
): AsyncGenerator<SceneSet, void> {
  const step = stepOf(node, names, execution);
  const operator: SceneOperator<unknown, unknown> = await operatorOf(node);
  let sets: AsyncIterable<SceneSet> | SceneSet[];
  if (step) sets = sceneBatchesOf(node.inputs[0], execution, step.names, batching);
  else if (!operator.scenes || names.includes(EXTENT)) {
    sets = ofRows(node, execution, names, batching);
  } else if (operator.sceneBatches && batching !== 'all') {
    sets = operator.sceneBatches(node, execution, batching);
  } else sets = [await operator.scenes(node, execution)];
  for await (const set of sets) yield only(step ? await step.apply(set) : set, node, names);
}

/** The same scenes, all at once. */
export async function scenesOf(
  node: Bound,
  execution: Execution,
  names: readonly string[] = namesOf(node.schema),
): Promise<SceneSet> {
  return (await sceneBatchesOf(node, execution, names, 'all').next()).value!;
}

/** A call for each few tiles of the scenes, with about `pixels` pixels over all bands. */
export async function* tileCalls<Output>(
  sets: AsyncIterable<SceneSet> | Iterable<SceneSet>,
  pixels: number,
  callFor: (work: TileWork) => TaskCall<Output>,
): AsyncGenerator<TaskCall<Output>, void> {
  for await (const set of sets) {
    for (const work of splitTiles(set, { pixels, narrow: true })) yield callFor(work);
  }
}
