import { checkOptions } from '../engine/arguments.js';
import type { Source } from '../engine/locations.js';
import { snapshotArrays } from '../raster/from-array.js';
import type { Tile } from '../raster/tile-column.js';
import { Frame } from './frame.js';
import { rasterSourceNode } from './operators/raster/nodes.js';
import { selectNode } from './operators/table/nodes.js';
import type { SelectArgs } from './operators/table/select.js';
import {
  checkBandNames,
  checkRasterOptions,
  RASTER_COLUMNS,
  type BandFileOptions,
  type CatalogOptions,
  type RasterArrayInput,
  type RasterColumns,
  type RasterReadOptions,
} from './raster-options.js';
import * as plans from './raster-plans.js';
import type { CatalogRow } from './raster-types.js';
import type { Flat, Name } from './row-types.js';

/** A frame of tiles: a column for each band, beside `source`, `time`, `crs` and `extent`. */
export class RasterFrame<Band extends string = `b${number}`, Row = RasterColumns> extends Frame<
  Flat<Row & Record<Band, Tile>>
> {
  override readonly frameKind = 'raster' as const;

  /** Reads GeoTIFF files, each with its own grid and CRS. */
  static override read<const Band extends string = `b${number}`>(
    source: Source,
    options?: RasterReadOptions<Band>,
  ): RasterFrame<Band>;
  /** Reads a file for each band. With lists or globs, the n-th files make the n-th scene. */
  static override read<Band extends string>(
    files: Readonly<Record<Band, Source>>,
    options?: BandFileOptions,
  ): RasterFrame<Band>;
  static override read(source: never, options?: never): never;
  static override read(source: Source | Record<string, Source>, options: object = {}): object {
    return new RasterFrame(plans.readPlan(source, options));
  }

  /**
   * A scene for each row of a table whose `bands` columns hold paths. Its other columns become the
   * frame's. No file is opened before filters have chosen the rows.
   */
  static fromCatalog<Listed extends object, const Band extends Name<Listed>>(
    catalog: readonly Listed[] | Frame<Listed>,
    options: CatalogOptions<Band, Name<Listed>>,
  ): RasterFrame<Band, CatalogRow<Listed, Band>> {
    return new RasterFrame(plans.catalogPlan(catalog, options));
  }

  /** Copies pixels that are in memory. */
  static fromArray<Band extends string>(input: RasterArrayInput<Band>): RasterFrame<Band> {
    checkOptions('fromArray', input, [
      'width',
      'height',
      'transform',
      'bands',
      'crs',
      'nodata',
      'time',
    ]);
    const arrays = snapshotArrays(input);
    checkBandNames('fromArray', [...arrays.bands.keys()]);
    const { crs, nodata, time } = input;
    const options = checkRasterOptions('fromArray', { crs, nodata, time });
    return new RasterFrame(rasterSourceNode.plan({ from: { arrays }, options, filters: [] }));
  }

  /** @internal */
  protected override project(args: SelectArgs): object {
    const namesOthers = args.names.some((name) => RASTER_COLUMNS.includes(name));
    if (args.verb === 'select' && namesOthers) return super.project(args);
    return this.derive(selectNode.plan({ ...args, keeps: 'catalog' }, this.plan));
  }
}
