// `RasterFrame.read` of a table that `write` has stored. As with any catalog, the files that it
// refers to are opened only after filters have chosen the rows.
import { GeoframesError, listNames } from '../../../engine/errors.js';
import { corruptFile } from '../../../engine/file-errors.js';
import type { Job } from '../../../engine/job.js';
import { listFiles } from '../../../engine/locations.js';
import { extentOf } from '../../../raster/grid.js';
import type { FileToOpen } from '../../../raster/open-scene.js';
import {
  CRS,
  EXTENT,
  SOURCE,
  TIME,
  type SceneSet,
  type TimeField,
} from '../../../raster/scene-set.js';
import { loadSceneKinds } from '../../../raster/scene.js';
import { toOpen, type Signer } from '../../../raster/stac/documents.js';
import * as format from '../../../raster/stored/format.js';
import { gridOf, StoredScenes } from '../../../raster/stored/read.js';
import { locate } from '../../../raster/stored/references.js';
import { missingColumn, type Column } from '../../../table/column.js';
import { findField, type Schema } from '../../../table/schema.js';
import { readColumns } from '../../../table/table-source.js';
import { concatTables, emptyTable, makeTable, takeRows, type Table } from '../../../table/table.js';
import type { Crs } from '../../../vector/crs/crs.js';
import { fileContent } from '../../../vector/formats/content.js';
import { openParquet, type ParquetLayer } from '../../../vector/formats/parquet/open.js';
import type { RowGroupSpec } from '../../../vector/formats/parquet/read-group.js';
import { uniteColumns } from '../../../vector/formats/unite.js';
import { RASTER_COLUMNS } from '../../raster-options.js';
import { catalogOperator, type Catalog, type CatalogArgs, type CatalogRows } from './catalog.js';
import { openFiles, resolved, warmUpFor } from './source.js';

export interface StoredArgs extends CatalogArgs {
  readonly patterns: readonly string[];
  readonly bands: readonly string[] | undefined;
  readonly sign: Signer | undefined;
}

interface StoredFile extends ParquetLayer {
  readonly location: string;
  readonly header: format.Header;
}

const VERB = 'RasterFrame.read';
const OWN_COLUMNS: Schema = [
  { name: format.SCENE_COLUMN, type: 'number' },
  { name: format.TILE_COLUMN, type: 'number' },
  { name: format.LAYOUT_COLUMN, type: 'string' },
];

async function openStored(
  location: string,
  asked: readonly string[] | undefined,
  job: Job,
): Promise<StoredFile> {
  const opening = { options: {}, job, keepBudget: { bytes: 0 }, asTable: true };
  const content = await fileContent(location);
  let layer = await openParquet(content, opening);
  const header = format.parseHeader(layer.metadata.get(format.METADATA_KEY), location);
  if (header.hasBigints)
    layer = await openParquet(content, { ...opening, options: { int64: 'bigint' } });
  const needed: Schema = [
    ...OWN_COLUMNS,
    ...header.bands.map((name) => ({ name, type: 'object' as const })),
  ];
  const lost = needed.find(({ name, type }) => findField(layer.schema, name)?.type !== type);
  if (lost) throw corruptFile(location, `it lacks the column '${lost.name}'`);
  const absent = asked?.find((band) => !header.bands.includes(band));
  if (absent === undefined) return { ...layer, location, header };
  const message = `${VERB}: ${location} has no band '${absent}'. Its bands are ${listNames(header.bands)}.`;
  throw new GeoframesError('UNKNOWN_COLUMN', message);
}

async function readRows(file: StoredFile, schema: Schema, job: Job): Promise<Table> {
  const handles = await job.collect(
    'read table',
    readColumns(
      file,
      schema.map(({ name }) => name),
    ),
  );
  return concatTables([
    emptyTable(schema),
    ...(await Promise.all(handles.map((handle) => job.fetch(handle)))),
  ]);
}

async function rowsOf(
  file: StoredFile,
  columns: Schema,
  sign: Signer | undefined,
  job: Job,
): Promise<CatalogRows> {
  const { location, header } = file;
  const present = columns.flatMap(
    ({ name, type }) => file.schema.find((own) => own.name === name && own.type === type) ?? [],
  );
  const tiles = await readRows(file, [...OWN_COLUMNS, ...present], job);
  const groups = file.pieces.map(({ steps }) => steps[0].spec as RowGroupSpec);
  const stored = new StoredScenes(
    location,
    header,
    tiles,
    groups,
    present.map(({ name }) => name),
  );
  const firsts = takeRows(tiles, stored.firstRows);
  const table = makeTable(
    firsts.rowCount,
    columns.map(({ name, type }): [string, Column] => [
      name,
      firsts.columns.get(name) ?? missingColumn(type, firsts.rowCount),
    ]),
  );
  const crss = new Map<string | null, Crs | undefined>();

  async function open(rows: Int32Array, bands: readonly string[]): Promise<SceneSet> {
    const files = new Map<string, FileToOpen>();
    const keys: string[][] = [];
    for (const row of rows) {
      const { crs } = stored.layoutOf(row);
      if (!crss.has(crs)) crss.set(crs, await resolved(crs ?? undefined));
      keys.push(
        bands.map((name) => {
          const reference = stored.fileOf(row, header.bands.indexOf(name));
          if (!reference) return '';
          const key = JSON.stringify([reference.location, reference.variable, crs]);
          const options = { variable: reference.variable, crs: crss.get(crs) };
          if (!files.has(key)) files.set(key, { location: locate(reference, location), options });
          return key;
        }),
      );
    }
    const signed = Array.from(files.values(), async (each) => ({
      ...each,
      location: await toOpen(each.location, location, sign),
    }));
    const opened = await openFiles(await Promise.all(signed), job);
    const byKey = new Map([...files.keys()].map((key, i) => [key, opened[i]]));
    const scenes = Array.from(rows, (row, i) => {
      const own = bands.map(
        (name, b) =>
          [
            name,
            { band: header.bands.indexOf(name), opened: byKey.get(keys[i][b]) ?? [] },
          ] as const,
      );
      const label = files.get(keys[i][0])?.location ?? location;
      return stored.scene(row, label, crss.get(stored.layoutOf(row).crs) ?? null, new Map(own));
    });
    await loadSceneKinds(scenes);
    warmUpFor(scenes, job);
    return { scenes, catalog: takeRows(table, rows) };
  }

  return {
    table,
    open,
    asset: () => null,
    footprint: (row) => ({ bounds: extentOf(gridOf(stored.layoutOf(row), null)) }),
    crs: (row) => stored.layoutOf(row).crs,
  };
}

export const operator = catalogOperator<StoredArgs>(
  async ({ patterns, bands, sign }, job): Promise<Catalog> => {
    const files: StoredFile[] = [];
    for (const location of await listFiles(patterns)) {
      files.push(await openStored(location, bands ?? files.at(0)?.header.bands, job));
    }
    const hidden = [
      CRS,
      EXTENT,
      ...OWN_COLUMNS.map(({ name }) => name),
      ...files.flatMap(({ header }) => header.bands),
    ];
    const others = uniteColumns(files).filter(
      ({ name }) => !hidden.includes(name) && !RASTER_COLUMNS.includes(name),
    );
    const time: TimeField = {
      name: TIME,
      type: 'date',
      unset: !files.some(({ header }) => header.hasTime),
    };
    const columns: Schema = [{ name: SOURCE, type: 'string' }, time, ...others];
    return {
      verb: VERB,
      bands: bands ?? files[0].header.bands,
      options: {},
      columns,
      async *rows(_, wanted) {
        const own = columns.filter(({ name }) => wanted.includes(name));
        for (const file of files) yield await rowsOf(file, own, sign, job);
      },
    };
  },
);
