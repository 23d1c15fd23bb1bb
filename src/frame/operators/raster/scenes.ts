import { GeoframesError } from '../../../engine/errors.js';
import { bandsOf, scenesOfTileRows, type SceneSet } from '../../../raster/scene-set.js';
import { namesOf } from '../../../table/schema.js';
import { concatTables, emptyTable, selectColumns, type Table } from '../../../table/table.js';
import type { Bound, Execution } from '../../plan.js';
import { tablesOf } from '../../query.js';
import { operatorOf } from '../index.js';

export function requireBands(raster: Bound, user: string): string[] {
  const bands = bandsOf(raster.schema);
  if (bands.length > 0) return bands;
  throw new GeoframesError('INVALID_ARGUMENT', `${user}: the raster has no band left.`);
}

/** A raster node's scenes, with the bands and catalog columns among `names`. */
export async function scenesOf(
  node: Bound,
  execution: Execution,
  names: readonly string[] = namesOf(node.schema),
): Promise<SceneSet> {
  const bands = bandsOf(node.schema).filter((band) => names.includes(band));
  const direct = await (await operatorOf(node)).scenes?.(node, execution);
  if (direct) {
    const scenes = direct.scenes.map((scene) => ({
      ...scene,
      bands: new Map(bands.map((band) => [band, scene.bands.get(band)!])),
    }));
    const columns = names.filter((name) => !bands.includes(name));
    // A column such as `extent` differs from tile to tile, and only rows can give it.
    if (columns.every((name) => direct.catalog.columns.has(name))) {
      return { scenes, catalog: selectColumns(direct.catalog, columns) };
    }
  }
  const tables: Table[] = [emptyTable(node.schema)];
  for await (const table of tablesOf(node, execution.job)) tables.push(table);
  return scenesOfTileRows(
    concatTables(tables),
    bands,
    names.filter((name) => !bands.includes(name)),
  );
}
