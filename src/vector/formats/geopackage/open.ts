import type { ByteSource } from '../../../engine/byte-source.js';
import { GeoframesError, listNames } from '../../../engine/errors.js';
import { corruptFile } from '../../../engine/file-errors.js';
import { CHUNK_ROWS } from '../../../table/table.js';
import { asBuffer } from '../byte-cursor.js';
import { readStart, withContent, type Content } from '../content.js';
import {
  chooseLayer,
  declaredLayer,
  firstKnownCrs,
  PIECE_BYTES,
  settleFields,
  warmUpFor,
} from '../layer.js';
import type { Layer, Opening, Pieces } from '../layer.js';
import type { PieceSpec, SourceField } from '../piece.js';
import { damaged, placed } from '../place.js';
import { readGeoPackagePiece } from '../tasks.js';
import { Catalog } from './catalog.js';
import { parseCreateTable, type SqlColumn } from './create-table.js';
import { Database, type DatabaseLayout } from './database.js';
import { rtreeName, searchRtree } from './rtree.js';
import { indexWal } from './wal.js';

export interface GeoPackageParts {
  readonly file: Content;
  /** The write-ahead log. */
  readonly log?: Content;
  /** The rollback journal. */
  readonly journal?: Content;
}

const JOURNAL_MAGIC = 'd9d505f920a163d7';

async function readLayout(file: ByteSource, log?: ByteSource): Promise<DatabaseLayout> {
  const { location, size } = file.ref;
  const header = asBuffer(await file.read(0, 100));
  const pageSize = header.readUInt16BE(16) === 1 ? 65_536 : header.readUInt16BE(16);
  const usableSize = pageSize - header[20];
  const isSqlite = header.toString('latin1', 0, 16) === 'SQLite format 3\0';
  if (!isSqlite || usableSize < 480 || pageSize & (pageSize - 1)) {
    throw corruptFile(location, 'it does not start as a GeoPackage does');
  }
  if (header.readUInt32BE(56) > 1) {
    const message = `${location} stores its text as UTF-16. Copy it, for instance with ogr2ogr.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  const wal = log && (await indexWal(log, pageSize));
  if (wal) return { pageSize, usableSize, pageCount: wal.pageCount, wal };
  const pageCount = Math.floor(size / pageSize);
  const statesCount = header.readUInt32BE(24) === header.readUInt32BE(92);
  if (statesCount && header.readUInt32BE(28) > pageCount) {
    const cause = `it has ${pageCount} of its ${header.readUInt32BE(28)} pages. It is truncated`;
    throw corruptFile(location, cause);
  }
  return { pageSize, usableSize, pageCount };
}

function fieldOf({ name, declaredType: declared, index: key }: SqlColumn): SourceField {
  if (declared.startsWith('BOOL')) return { name, key, type: 'boolean' };
  if (/^(DATE|DATETIME|TIMESTAMP)$/.test(declared)) return { name, key, type: 'date' };
  if (/BLOB|GEOMETRY|POINT|LINESTRING|POLYGON/.test(declared)) return { name, key, type: 'object' };
  if (declared.includes('INT')) return { name, key, type: 'number', integer: true };
  return { name, key, type: /REAL|FLOA|DOUB|NUM|DEC/.test(declared) ? 'number' : 'string' };
}

/** Leaves for each task, and the rows to expect on them. Large rows lie mostly on other pages. */
function cutLeaves(
  leafCount: number,
  rowsPerLeaf: number,
  { pageSize, pageCount }: DatabaseLayout,
): { step: number; expectedRows: number } {
  const bytesPerLeaf = pageSize * (rowsPerLeaf > 8 ? 1 : Math.min(pageCount / leafCount, 256));
  const most = Math.min((2 * PIECE_BYTES) / bytesPerLeaf, CHUNK_ROWS / rowsPerLeaf);
  const step = Math.ceil(leafCount / Math.ceil(leafCount / most));
  return { step, expectedRows: Math.ceil(1.25 * step * rowsPerLeaf) };
}

async function openLayer(
  parts: GeoPackageParts,
  opening: Opening,
  file: ByteSource,
  log?: ByteSource,
): Promise<Layer> {
  const { options, job } = opening;
  const { location } = file.ref;
  const inFile = async <Result>(read: () => Result | Promise<Result>): Promise<Result> => {
    try {
      return await read();
    } catch (thrown) {
      throw placed(thrown, location);
    }
  };
  warmUpFor(file.ref.size, job, readGeoPackagePiece);
  const layout = await readLayout(file, log);
  const database = new Database(file, layout, log);
  const catalog = await inFile(() => Catalog.read(database));
  const tables = await inFile(() => catalog.featureTables());
  const names = tables.map(({ name }) => name);
  const { name, geometryColumn, srsId } = tables[chooseLayer(names, location, options)];
  const { root, sql } = await inFile(() => catalog.table(name));
  const { columns, computed } = await inFile(() => parseCreateTable(sql));
  if (computed.length > 0) {
    job.warn(
      'DROPPED_DATA',
      `Computed columns of ${location} are not read: ${listNames(computed)}.`,
    );
  }
  const geometry = columns.find(({ name }) => name.toLowerCase() === geometryColumn.toLowerCase());
  if (!geometry) throw placed(damaged(`'${name}' lacks its geometry column`), location);
  // A key called fid is the format's own numbering. One with another name was the user's choice.
  const attributes = columns.filter(
    (column) => column !== geometry && !(column.isRowId && /^fid(_2)*$/i.test(column.name)),
  );
  const leaves = await inFile(() => database.leavesOf(root));
  const indexRoot = catalog.rootOf(`${rtreeName(name, geometryColumn)}_node`);
  const { bbox } = options;
  const near =
    bbox && indexRoot
      ? await inFile(async () =>
          database.leavesOf(root, await searchRtree(database, indexRoot, bbox)),
        )
      : undefined;
  const rowsPerLeaf = await inFile(() => database.rowsOn(leaves[(leaves.length - 1) >> 1]));
  const { step, expectedRows } = cutLeaves(leaves.length, Math.max(1, rowsPerLeaf), layout);
  const table = { sqlColumns: columns, geometryIndex: geometry.index, expectedRows };
  const files = { file: file.ref, log: layout.wal && log?.ref, layout };
  const inputs = { file: parts.file.held, log: parts.log?.held ?? [] };
  const piecesOf = (spec: PieceSpec, pages: Int32Array): Pieces =>
    Array.from({ length: Math.ceil(pages.length / step) }, (_, piece) => {
      const own = pages.subarray(piece * step, (piece + 1) * step);
      return readGeoPackagePiece.call({ ...spec, ...files, ...table, leaves: own }, inputs);
    });
  return declaredLayer(
    settleFields(attributes.map(fieldOf), location, opening),
    await firstKnownCrs(await inFile(() => catalog.crsDefinitions(srsId)), location, options),
    (spec) => piecesOf(spec, leaves),
    opening,
    (spec) => piecesOf(spec, near ?? leaves),
  );
}

export async function openGeoPackage(parts: GeoPackageParts, opening: Opening): Promise<Layer> {
  const { file, log, journal } = parts;
  if (journal && asBuffer(await readStart(journal, 8)).toString('hex') === JOURNAL_MAGIC) {
    throw new GeoframesError(
      'FILE_CHANGED',
      `${file.ref.location} is in the middle of a change, as its -journal file shows. Let the ` +
        'program that writes it finish, or open it once in QGIS or SQLite to undo the change.',
    );
  }
  return withContent(file, (source) =>
    log
      ? withContent(log, (logSource) => openLayer(parts, opening, source, logSource))
      : openLayer(parts, opening, source),
  );
}
