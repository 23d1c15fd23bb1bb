import type { Task } from '../../engine/task.js';
import { columnOf, withColumns, type Table } from '../../table/table.js';
import { cellsOf, loadKinds } from '../node-kinds.js';
import type { EmptyNode } from '../nodes/empty.js';
import type { Pixels } from '../pixels.js';
import { prefetch } from '../prefetch.js';
import { mapBands, type Scene } from '../scene.js';
import { bandOf, windowOf, type TileColumn, type TileRef } from '../tile-column.js';
import { WindowReader } from '../window-reader.js';
import { copyOf } from '../windows.js';

/** Gives each row's tiles, whether in memory or not. The pixels last until `visit` is done. */
export async function forEachRow(
  columns: readonly TileColumn[],
  visit: (
    row: number,
    refs: readonly (TileRef | null)[],
    pixels: readonly (Pixels | null)[],
  ) => void | Promise<void>,
): Promise<void> {
  const unread = columns.flatMap(({ refs }) =>
    refs.filter((ref) => ref && !ref.pixels),
  ) as TileRef[];
  await prefetch(unread.map((ref) => [[bandOf(ref).node], [windowOf(ref)]]));
  let reader = new WindowReader();
  let sceneId: number | undefined;
  try {
    for (let row = 0; row < (columns.at(0)?.refs.length ?? 0); row++) {
      const refs = columns.map((column) => column.refs[row]);
      const id = refs.find((ref) => ref)?.sceneId;
      // A reader keeps its files open and their buffers, so each scene gets a new one.
      if (id !== sceneId) {
        reader.close();
        [reader, sceneId] = [new WindowReader(), id];
      }
      const pixels: (Pixels | null)[] = [];
      for (const ref of refs) {
        pixels.push(ref && (ref.pixels ?? (await reader.read(bandOf(ref).node, windowOf(ref)))));
      }
      await visit(row, refs, pixels);
    }
  } finally {
    reader.close();
  }
}

/** The scene without what its pixels came from. */
async function hollowed(scene: Scene): Promise<Scene> {
  for (const { node } of scene.bands.values()) await loadKinds(node);
  const bands = mapBands(scene, (band) => {
    const node: EmptyNode = { kind: 'empty', cells: cellsOf(band.node) };
    return { ...band, node };
  });
  return { ...scene, bands, keptTiles: undefined, tilesOfAllParts: undefined };
}

/** Turns the references of these bands into pixels in memory. */
export const loadTiles: Task<readonly string[], { input: Table }, Table> = async (
  bands,
  { input },
  { emit },
) => {
  for (const table of input) {
    const hollows = new Map<Scene, Scene>();
    const loaded = bands.map((): (TileRef | null)[] => []);
    const columns = bands.map((band) => columnOf<TileColumn>(table, band));
    await forEachRow(columns, async (_, refs, pixels) => {
      for (const [i, ref] of refs.entries()) {
        const copy = ref && (ref.pixels ?? copyOf(pixels[i]!, windowOf(ref)));
        if (ref && !hollows.has(ref.scene)) hollows.set(ref.scene, await hollowed(ref.scene));
        loaded[i].push(ref && { ...ref, scene: hollows.get(ref.scene)!, pixels: copy! });
      }
    });
    const added = loaded.map((refs, i) => [bands[i], { type: 'tile', refs }] as const);
    await emit(0, withColumns(table, added));
  }
};
