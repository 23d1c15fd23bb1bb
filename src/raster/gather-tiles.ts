// From rows of tiles back to scenes.
import { bucketByKey, range } from '../engine/arrays.js';
import { GeoframesError } from '../engine/errors.js';
import { numberColumn } from '../table/column.js';
import { groupRows } from '../table/group/keys.js';
import { columnOf, selectColumns, takeRows, type Table } from '../table/table.js';
import { sameGrid } from './grid.js';
import { cellsOf, loadKinds } from './node-kinds.js';
import type { EmptyNode } from './nodes/empty.js';
import type { TilesNode } from './nodes/tiles.js';
import type { SceneSet } from './scene-set.js';
import { plainBand, tilesOf, type Band, type Scene } from './scene.js';
import { bandOf, type TileColumn, type TileRef } from './tile-column.js';
import { cellCount } from './tiling.js';

export const MISSING_BAND: Band = plainBand<EmptyNode>({
  kind: 'empty',
  cells: { cellType: 'float32', nodata: NaN },
});

function checkAligned(name: string, own: TileRef, lead: TileRef, firstId: number): void {
  const [a, b] = [own.scene, lead.scene];
  const isAlike =
    own.sceneId === lead.sceneId ||
    (a.tileWidth === b.tileWidth && a.tileHeight === b.tileHeight && sameGrid(a.grid, b.grid));
  if (isAlike && own.tile === lead.tile && own.sceneId === firstId) return;
  const message = `The tiles of the band '${name}' (${a.label}) do not match those beside them (${b.label}). Use stack() to put rasters side by side.`;
  throw new GeoframesError('GRID_MISMATCH', message);
}

/** The band that the rows of one scene refer to, with the tiles that they hold in memory. */
async function bandOfTiles(
  name: string,
  given: readonly (TileRef | null)[],
  leads: readonly TileRef[],
): Promise<Band> {
  const refs = given.filter((ref) => ref !== null);
  if (refs.length === 0) return MISSING_BAND;
  given.forEach((ref, i) => ref && checkAligned(name, ref, leads[i], refs[0].sceneId));
  const band = bandOf(refs[0]);
  if (refs.length === given.length && refs.every(({ pixels }) => !pixels)) return band;
  await loadKinds(band.node);
  const unread = refs.find(({ pixels }) => !pixels);
  const node: TilesNode = {
    kind: 'tiles',
    tiling: tilesOf(refs[0].scene),
    cells: cellsOf(band.node),
    tiles: new Map(refs.map(({ tile, pixels }) => [tile, pixels ?? null])),
    inputs: unread ? [bandOf(unread).node] : [],
  };
  return { ...band, node };
}

/** For each row, how many earlier ones hold the same tile. A repeat starts a scene of its own. */
function repeatsOf(leads: readonly TileRef[]): Float64Array {
  const seen = new Map<number, number[]>();
  return Float64Array.from(leads, ({ sceneId, tile }) => {
    if (!seen.has(sceneId)) seen.set(sceneId, []);
    const counts = seen.get(sceneId)!;
    return (counts[tile] = (counts[tile] ?? -1) + 1);
  });
}

/** Gathers tile rows into scenes again. Tiles that differ in a catalog column part ways. */
export async function scenesOfTileRows(
  all: Table,
  bands: readonly string[],
  catalogColumns: readonly string[],
): Promise<SceneSet> {
  const leadIn = ({ columns }: Table): ((row: number) => TileRef | null) => {
    const lists = bands.map((band) => (columns.get(band) as TileColumn).refs);
    return (row) => lists.find((refs) => refs[row])?.[row] ?? null;
  };
  const table = takeRows(
    selectColumns(all, [...bands, ...catalogColumns]),
    range(0, all.rowCount).filter(leadIn(all)),
  );
  const leads = Array.from(range(0, table.rowCount), leadIn(table)) as TileRef[];
  const ids = [Float64Array.from(leads, ({ sceneId }) => sceneId), repeatsOf(leads)];
  const wholes = groupRows(ids.map(numberColumn), leads.length);
  const byWhole = bucketByKey(wholes.groups, wholes.firstRows.length);
  const wholeScenes: Scene[] = [];
  for (const [whole, first] of wholes.firstRows.entries()) {
    const rows = [...byWhole.order.subarray(byWhole.offsets[whole], byWhole.offsets[whole + 1])];
    const own = rows.map((row) => leads[row]);
    const named = new Map<string, Band>();
    for (const name of bands) {
      const { refs } = columnOf<TileColumn>(table, name);
      const given = rows.map((row) => refs[row]);
      named.set(name, await bandOfTiles(name, given, own));
    }
    const keptTiles = Int32Array.from(own, ({ tile }) => tile);
    wholeScenes.push({
      ...leads[first].scene,
      bands: named,
      keptTiles,
      tilesOfAllParts: undefined,
    });
  }

  const catalog = selectColumns(table, catalogColumns);
  const keys = [numberColumn(Float64Array.from(wholes.groups)), ...catalog.columns.values()];
  const { groups, firstRows } = groupRows(keys, leads.length);
  const { offsets, order } = bucketByKey(groups, firstRows.length);
  const scenes = Array.from(firstRows, (first, part): Scene => {
    const scene = wholeScenes[wholes.groups[first]];
    const tiles = order.slice(offsets[part], offsets[part + 1]).map((row) => leads[row].tile);
    if (tiles.length < scene.keptTiles!.length) {
      return { ...scene, keptTiles: tiles, tilesOfAllParts: scene.keptTiles };
    }
    return tiles.length < cellCount(tilesOf(scene)) ? scene : { ...scene, keptTiles: undefined };
  });
  return { scenes, catalog: takeRows(catalog, firstRows) };
}
