// Turns rows of tiles into the rows of a stored table.
import { GeoframesError, type Warn } from '../../engine/errors.js';
import { toHandle } from '../../engine/handle.js';
import type { TaskCall } from '../../engine/task.js';
import { numberColumn, textColumn } from '../../table/column.js';
import { findField, type Schema } from '../../table/schema.js';
import { columnOf, selectColumns, sliceRows, withColumns, type Table } from '../../table/table.js';
import { crsText } from '../../vector/crs/crs.js';
import { cellsOf, loadKinds, narrowNodes } from '../node-kinds.js';
import type { RasterNode } from '../node.js';
import type { TilesNode } from '../nodes/tiles.js';
import { bandsOf, TIME, type TimeField } from '../scene-set.js';
import { tilesOf } from '../scene.js';
import type { TileColumn, TileRef } from '../tile-column.js';
import { cellWindow } from '../tiling.js';
import type { RowPixels } from './encode.js';
import * as format from './format.js';
import type { StoredNode } from './node.js';
import { referenceTo } from './references.js';
import { encodeTiles } from './tasks.js';

/** A row group is what a reader decodes at once, so those with pixels are small. */
const GROUP_PIXELS = 2 ** 20;

const ABSENT_BAND: format.BandLayout = {
  type: 'float32',
  nodata: 'NaN',
  scale: 1,
  offset: 0,
  reference: { kind: 'empty' },
};

/** The node that gives this one tile: a loaded tile's pixels, or what lies under a mix of both. */
function nodeOfTile({ scene, band, tile, pixels }: TileRef): RasterNode {
  const { node } = scene.bands.get(band)!;
  const tiling = tilesOf(scene);
  if (pixels) {
    return {
      kind: 'tiles',
      tiling,
      cells: cellsOf(node),
      tiles: new Map([[tile, pixels]]),
      inputs: [],
    } satisfies TilesNode as RasterNode;
  }
  if (node.kind !== 'tiles' && node.kind !== 'stored') return node;
  const mix = node as TilesNode | StoredNode;
  const isAlike =
    mix.tiling.cellWidth === tiling.cellWidth && mix.tiling.cellHeight === tiling.cellHeight;
  return isAlike && mix.tiles.get(tile) === null ? mix.inputs[0]! : node;
}

export class TableStorer {
  readonly schema: Schema;
  readonly metadata: Readonly<Record<string, string>>;
  private readonly bands: readonly string[];
  private readonly columns: readonly string[];
  private readonly sceneNumbers = new Map<number, number>();
  private readonly references = new WeakMap<RasterNode, format.Reference | undefined>();

  constructor(
    schema: Schema,
    private readonly path: string,
    private readonly warn: Warn,
  ) {
    const own: Schema = [
      { name: format.SCENE_COLUMN, type: 'number', integer: true },
      { name: format.TILE_COLUMN, type: 'number', integer: true },
      { name: format.LAYOUT_COLUMN, type: 'string' },
    ];
    const clash = own.find(({ name }) => findField(schema, name));
    if (clash)
      throw new GeoframesError(
        'NAME_CLASH',
        `Cannot write ${path}: the format needs the name '${clash.name}'. Rename that column.`,
      );
    this.bands = bandsOf(schema);
    this.columns = schema.filter(({ type }) => type !== 'tile').map(({ name }) => name);
    this.schema = [
      ...schema.map((field) =>
        field.type === 'tile' ? { name: field.name, type: 'object' as const } : field,
      ),
      ...own,
    ];
    const time: TimeField | undefined = findField(schema, TIME);
    const header: format.Header = {
      version: format.FORMAT_VERSION,
      bands: this.bands,
      hasTime: time?.type === 'date' && !time.unset,
      hasBigints: schema.some(({ type }) => type === 'bigint'),
    };
    this.metadata = { [format.METADATA_KEY]: JSON.stringify(header) };
  }

  /** A call for each row group. */
  async *calls(tables: AsyncIterable<Table>): AsyncGenerator<TaskCall<Table>, void> {
    for await (const table of tables) {
      const refs = this.bands.map((band) => columnOf<TileColumn>(table, band).refs);
      const [scenes, tiles] = [0, 1].map(() => new Float64Array(table.rowCount));
      const layouts: string[] = [];
      let held: RowPixels[] = [];
      let [start, pixels] = [0, 0];
      for (let row = 0; row < table.rowCount; row++) {
        const own = refs.map((column) => column[row]);
        const first = own.find((ref) => ref !== null);
        if (!first)
          throw new GeoframesError(
            'UNSUPPORTED',
            `Cannot write ${this.path}: a row has no tile in any band.`,
          );
        if (!this.sceneNumbers.has(first.sceneId))
          this.sceneNumbers.set(first.sceneId, this.sceneNumbers.size);
        [scenes[row], tiles[row]] = [this.sceneNumbers.get(first.sceneId)!, first.tile];
        const { layout, ...computed } = await this.describeRow(own, first);
        // Equal texts become one string, so that a scene's layout is held once.
        layouts.push(layout === layouts.at(-1) ? layouts[row - 1] : layout);
        if (computed.nodes.size > 0) {
          held.push({ row: row - start, ...computed });
          pixels += computed.window.width * computed.window.height;
        }
        const end = row + 1;
        if (pixels < GROUP_PIXELS && end < table.rowCount) continue;
        const input = withColumns(sliceRows(selectColumns(table, this.columns), start, end), [
          [format.SCENE_COLUMN, numberColumn(scenes.slice(start, end))],
          [format.TILE_COLUMN, numberColumn(tiles.slice(start, end))],
          [format.LAYOUT_COLUMN, textColumn(layouts.slice(start, end))],
        ]);
        yield encodeTiles.call({ bands: this.bands, rows: held }, { input: [toHandle(input)] });
        [held, start, pixels] = [[], end, 0];
      }
    }
  }

  private async describeRow(
    refs: readonly (TileRef | null)[],
    { scene, tile }: TileRef,
  ): Promise<Omit<RowPixels, 'row'> & { layout: string }> {
    const computed = new Map<string, RasterNode>();
    const bands: format.BandLayout[] = [];
    for (const [index, ref] of refs.entries()) {
      if (!ref) {
        bands.push(ABSENT_BAND);
        continue;
      }
      const { node: whole, scale, offset } = ref.scene.bands.get(ref.band)!;
      await loadKinds(whole);
      const node = nodeOfTile(ref);
      await loadKinds(node);
      if (!this.references.has(node))
        this.references.set(node, referenceTo(node, this.path, this.warn));
      const reference = this.references.get(node);
      const { cellType: type, nodata } = cellsOf(whole);
      bands.push({ type, nodata: format.storeNumber(nodata), scale, offset, reference });
      if (!reference) computed.set(this.bands[index], node);
    }
    const { grid, tileWidth, tileHeight } = scene;
    const { width, height, transform, crs } = grid;
    const layout: format.Layout = {
      width,
      height,
      transform,
      crs: crs && crsText(crs),
      tileWidth,
      tileHeight,
      bands,
    };
    const window = cellWindow(tilesOf(scene), tile);
    const narrowed = narrowNodes([...computed.values()], window);
    const nodes = new Map([...computed.keys()].map((band, i) => [band, narrowed[i]]));
    return { layout: JSON.stringify(layout), window, nodes };
  }
}
