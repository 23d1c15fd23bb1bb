import { GeoframesError } from '../../../engine/errors.js';
import { bandsOf, EXTENT, scenesOfTileRows, type SceneSet } from '../../../raster/scene-set.js';
import { loadSceneKinds } from '../../../raster/scene.js';
import { namesOf } from '../../../table/schema.js';
import { concatTables, emptyTable, selectColumns, type Table } from '../../../table/table.js';
import type { Bound, Execution } from '../../plan.js';
import { tablesOf } from '../../query.js';
import { operatorOf } from '../index.js';
import { selectNode } from '../table/nodes.js';
import type { SceneOperator } from './scene-operator.js';

export function requireBands(raster: Bound, user: string): string[] {
  const bands = bandsOf(raster.schema);
  if (bands.length > 0) return bands;
  throw new GeoframesError('INVALID_ARGUMENT', `${user}: the raster has no band left.`);
}

function split(node: Bound, names: readonly string[]): [bands: string[], columns: string[]] {
  const bands = bandsOf(node.schema).filter((band) => names.includes(band));
  return [bands, names.filter((name) => !bands.includes(name))];
}

async function only(set: SceneSet, node: Bound, names: readonly string[]): Promise<SceneSet> {
  const [bands, columns] = split(node, names);
  const scenes = set.scenes.map((scene) => ({
    ...scene,
    bands: new Map(bands.map((band) => [band, scene.bands.get(band)!])),
  }));
  await loadSceneKinds(scenes);
  return { scenes, catalog: selectColumns(set.catalog, columns) };
}

/** A raster node's scenes, with the bands and catalog columns among `names`. */
export async function scenesOf(
  node: Bound,
  execution: Execution,
  names: readonly string[] = namesOf(node.schema),
): Promise<SceneSet> {
  if (selectNode.isBound(node)) return scenesOf(node.inputs[0], execution, names);
  const operator = await operatorOf(node);
  // `extent` differs from tile to tile, and only rows can give it.
  if (operator.scenes && !names.includes(EXTENT)) {
    return only(await operator.scenes(node, execution), node, names);
  }
  const tables: Table[] = [emptyTable(node.schema)];
  for await (const table of tablesOf(node, execution.job)) tables.push(table);
  const [bands, columns] = split(node, names);
  const withGrid = bands.length > 0 ? bands : requireBands(node, 'A raster verb').slice(0, 1);
  return only(await scenesOfTileRows(concatTables(tables), withGrid, columns), node, names);
}

/** The same scenes, a part at a time where the node can give them so. */
export async function* sceneBatchesOf(
  node: Bound,
  execution: Execution,
  names: readonly string[] = namesOf(node.schema),
): AsyncGenerator<SceneSet, void> {
  if (selectNode.isBound(node)) return yield* sceneBatchesOf(node.inputs[0], execution, names);
  const operator: SceneOperator<unknown, unknown> = await operatorOf(node);
  if (!operator.sceneBatches || names.includes(EXTENT)) {
    return yield await scenesOf(node, execution, names);
  }
  for await (const set of operator.sceneBatches(node, execution)) yield only(set, node, names);
}
