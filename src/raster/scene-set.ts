// The two views of a raster frame: a row for each scene, which operators on pixels work with, and
// a row for each tile, which users and table verbs see.
import type { Column, NumericColumn } from '../table/column.js';
import type { Field, Schema } from '../table/schema.js';
import { takeRows, withColumns, type Table } from '../table/table.js';
import { extentOf } from './grid.js';
import { tilesOf, type Scene } from './scene.js';
import type { TileColumn, TileRef } from './tile-column.js';
import { rowOfEachTile, splitTiles, type Piece, type TileWork } from './tile-work/split.js';
import { cellWindow } from './tiling.js';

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
  /** A catalog has no times, but its files are of a kind that tells its own. */
  readonly inFiles?: boolean;
}

export function bandsOf(schema: Schema): string[] {
  return schema.filter(({ type }) => type === 'tile').map(({ name }) => name);
}

export function takeScenes({ scenes, catalog }: SceneSet, rows: Int32Array): SceneSet {
  return { scenes: Array.from(rows, (row) => scenes[row]), catalog: takeRows(catalog, rows) };
}

/** Compares rows by time. Those with none come last, and ties stay as listed. */
export function timeOrderOf({ columns }: Table): (a: number, b: number) => number {
  const times = (columns.get(TIME) as Partial<NumericColumn> | undefined)?.values;
  const timeOf = (row: number): number => {
    const time = times?.[row] ?? NaN;
    return Number.isNaN(time) ? Infinity : time;
  };
  return (a, b) => timeOf(a) - timeOf(b) || a - b;
}

let scenesSeen = 0;

/** An id for each scene, which no rows of any other frame have. The parts of a scene share one. */
export function newSceneIds(scenes: readonly Scene[]): number[] {
  const ofWholes = new Map<Int32Array, number>();
  return scenes.map(({ tilesOfAllParts: whole }) => {
    if (!whole) return scenesSeen++;
    if (!ofWholes.has(whole)) ofWholes.set(whole, scenesSeen++);
    return ofWholes.get(whole)!;
  });
}

/** Rows of tiles are cut small enough for a statistic of each to keep every thread busy. */
const ROW_TASK_PIXELS = 2 ** 23;

/** The rows of some tiles, with the columns of `schema`. `ids` are those of the set's scenes. */
export function rowsOfTiles(work: TileWork, schema: Schema, ids: readonly number[]): Table {
  const ofEachTile = <Item>(itemOf: (piece: Piece, tile: number) => Item): Item[] =>
    work.pieces.flatMap((piece) => Array.from(piece.tiles, (tile) => itemOf(piece, tile)));
  function columnFor({ name, type }: Field): [string, Column][] {
    if (type === 'tile') {
      const refs = ofEachTile(({ scene, index }, tile): TileRef => {
        return { scene, sceneId: ids[index], band: name, tile };
      });
      return [[name, { type, refs } as TileColumn]];
    }
    if (name !== EXTENT) return [];
    const items = ofEachTile(({ scene }, tile) =>
      extentOf(scene.grid, cellWindow(tilesOf(scene), tile)),
    );
    return [[name, { type: 'object', items }]];
  }
  return withColumns(rowOfEachTile(work), schema.flatMap(columnFor));
}

/** The row of each tile. If `narrow`, a row's scene is right only inside the tiles of its chunk. */
export function* tileRows(
  set: SceneSet,
  schema: Schema,
  narrow: boolean = false,
): Generator<Table, void> {
  const ids = newSceneIds(set.scenes);
  const pixels = bandsOf(schema).length > 0 ? ROW_TASK_PIXELS : Infinity;
  for (const work of splitTiles(set, { pixels, narrow })) yield rowsOfTiles(work, schema, ids);
}
