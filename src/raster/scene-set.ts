// The two views of a raster frame: a row for each scene, which operators on pixels work with, and
// a row for each tile, which users and table verbs see.
import { bucketByKey, range } from '../engine/arrays.js';
import { numberColumn, type Column } from '../table/column.js';
import { groupRows } from '../table/group/keys.js';
import type { Field, Schema } from '../table/schema.js';
import {
  CHUNK_ROWS,
  columnOf,
  selectColumns,
  takeRows,
  withColumns,
  type Table,
} from '../table/table.js';
import { extentOf } from './grid.js';
import { cellsOf, loadKinds } from './node-kinds.js';
import type { TilesNode } from './nodes/tiles.js';
import { tilesOf, type Band, type Scene } from './scene.js';
import type { TileColumn, TileRef } from './tile-column.js';
import { cellCount, cellWindow } from './tiling.js';

export interface SceneSet {
  readonly scenes: readonly Scene[];
  /** A row for each scene: `source`, `time` and the like. */
  readonly catalog: Table;
}

export const SOURCE = 'source';
export const TIME = 'time';
export const CRS = 'crs';
export const EXTENT = 'extent';

export interface TimeField extends Field {
  /** No time was given, so the column is all missing. */
  readonly unset?: boolean;
}

export function bandsOf(schema: Schema): string[] {
  return schema.filter(({ type }) => type === 'tile').map(({ name }) => name);
}

export function takeScenes({ scenes, catalog }: SceneSet, rows: Int32Array): SceneSet {
  return { scenes: Array.from(rows, (row) => scenes[row]), catalog: takeRows(catalog, rows) };
}

let scenesSeen = 0;

/** Ids for `count` scenes, from the result on, that no rows of any other frame have. */
export function newSceneIds(count: number): number {
  return (scenesSeen += count) - count;
}

/** The row of each tile, with the columns of `schema`. */
export function* tileRows({ scenes, catalog }: SceneSet, schema: Schema): Generator<Table, void> {
  const firstId = newSceneIds(scenes.length);
  let sceneIds: number[] = [];
  let tiles: number[] = [];
  function columnFor({ name, type }: Field): [string, Column][] {
    if (type === 'tile') {
      const refs = sceneIds.map((sceneId, i): TileRef => {
        return { scene: scenes[sceneId], sceneId: firstId + sceneId, band: name, tile: tiles[i] };
      });
      return [[name, { type, refs } as TileColumn]];
    }
    if (name !== EXTENT) return [];
    const items = sceneIds.map((id, i) =>
      extentOf(scenes[id].grid, cellWindow(tilesOf(scenes[id]), tiles[i])),
    );
    return [[name, { type: 'object', items }]];
  }
  function chunk(): Table {
    const rows = takeRows(catalog, Int32Array.from(sceneIds));
    const table = withColumns(rows, schema.flatMap(columnFor));
    sceneIds = [];
    tiles = [];
    return table;
  }
  for (const [sceneId, scene] of scenes.entries()) {
    for (const tile of scene.keptTiles ?? range(0, cellCount(tilesOf(scene)))) {
      sceneIds.push(sceneId);
      if (tiles.push(tile) === CHUNK_ROWS) yield chunk();
    }
  }
  if (tiles.length > 0) yield chunk();
}

/** Gathers tile rows into scenes again. Tiles that differ in a catalog column part ways. */
export async function scenesOfTileRows(
  table: Table,
  bands: readonly string[],
  catalogColumns: readonly string[],
): Promise<SceneSet> {
  const refsOf = (band: string): readonly TileRef[] =>
    columnOf<TileColumn>(table, band).refs as readonly TileRef[];
  const refs = refsOf(bands[0]);
  const catalog = selectColumns(table, catalogColumns);
  const sceneIds = numberColumn(Float64Array.from(refs, ({ sceneId }) => sceneId));
  const { groups, firstRows } = groupRows([sceneIds, ...catalog.columns.values()], refs.length);
  const { offsets, order } = bucketByKey(groups, firstRows.length);
  const scenes: Scene[] = [];
  for (const [group, first] of firstRows.entries()) {
    const rows = order.subarray(offsets[group], offsets[group + 1]);
    const named = new Map<string, Band>();
    for (const name of bands) {
      named.set(name, await bandOfTiles(Array.from(rows, (row) => refsOf(name)[row])));
    }
    const { scene } = refs[first];
    const tiles = rows.map((row) => refs[row].tile);
    const keptTiles = new Set(tiles).size < cellCount(tilesOf(scene)) ? tiles : undefined;
    scenes.push({ ...scene, bands: named, keptTiles });
  }
  return { scenes, catalog: takeRows(catalog, firstRows) };
}

/** The band that rows of one scene refer to, with the tiles that they hold in memory. */
async function bandOfTiles(refs: readonly TileRef[]): Promise<Band> {
  const { scene, band: name } = refs[0];
  const band = scene.bands.get(name)!;
  if (refs.every(({ pixels }) => !pixels)) return band;
  await loadKinds(band.node);
  const unread = refs.find(({ pixels }) => !pixels);
  const node: TilesNode = {
    kind: 'tiles',
    tiling: tilesOf(scene),
    cells: cellsOf(band.node),
    tiles: new Map(refs.map(({ tile, pixels }) => [tile, pixels ?? null])),
    inputs: unread ? [unread.scene.bands.get(unread.band)!.node] : [],
  };
  return { ...band, node };
}
