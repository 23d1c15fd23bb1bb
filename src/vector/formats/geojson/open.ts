import { GeoframesError } from '../../../engine/errors.js';
import { corruptFile } from '../../../engine/file-errors.js';
import type { Handle } from '../../../engine/handle.js';
import type { Job } from '../../../engine/job.js';
import type { ColumnType } from '../../../table/column.js';
import { unclashedName } from '../../../table/schema.js';
import { sameCrs, WGS84, type Crs } from '../../crs/crs.js';
import { EMPTY_BOUNDS, uniteBounds, type Bounds } from '../../geometry/bounds.js';
import { asBuffer } from '../byte-cursor.js';
import { Kind } from '../cells.js';
import { memoryContent, readStart, type Content } from '../content.js';
import { chooseCrs, layerSchema, PIECE_BYTES, settleFields } from '../layer.js';
import type { Layer, Opening } from '../layer.js';
import type { VectorReadOptions } from '../options.js';
import { warnOfMeasures, type RawRows, type SourceField } from '../piece.js';
import { placed } from '../place.js';
import { readGeoJsonPiece, scanGeoJsonPiece } from '../tasks.js';
import { decoderFor, encodingNamed } from '../texts.js';
import { checkLongitudeLatitude, FEATURE_ID, legacyCrs, mayBeDegrees } from './conventions.js';
import { ID_KEY, MAX_COLUMNS, tooManyColumns } from './feature-parser.js';
import type { Boundary } from './guess-start.js';
import type { Scanned, ScanSpec } from './scan.js';

/** Text in another encoding than UTF-8 is converted in memory, as one string. */
const MAX_CONVERTED_BYTES = 2 ** 28;

interface Piece extends Scanned {
  readonly firstRow: number;
  readonly kept: readonly Handle<RawRows>[];
}

interface Document {
  readonly content: Content;
  readonly start: number;
  readonly isBareList: boolean;
}

async function documentOf(content: Content): Promise<Document> {
  const head = asBuffer(await readStart(content, 1024)).toString('latin1');
  const start = head.startsWith('\xef\xbb\xbf') ? 3 : 0;
  return { content, start, isBareList: head.slice(start).trimStart().startsWith('[') };
}

async function converted(content: Content, encoding: string): Promise<Content> {
  const { location, size } = content.ref;
  if (size > MAX_CONVERTED_BYTES) {
    const message = `${location} is over 256 MiB and not in UTF-8. Convert it to UTF-8.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message);
  }
  return memoryContent(location, Buffer.from(decoderFor(encoding)(await readStart(content))));
}

/** Scans all pieces at once from guessed starts, and again any whose guess proves wrong. */
async function scanPieces(
  { content, start, isBareList }: Document,
  keep: boolean,
  pieceBytes: number,
  job: Job,
): Promise<Piece[]> {
  const { ref: file, held } = content;
  let next: Boundary = { offset: start, inList: false };
  const specs: ScanSpec[] = [];
  for (let offset = start; offset < file.size; offset += pieceBytes) {
    const end = Math.min(offset + pieceBytes, file.size);
    specs.push({ file, offset, end, isBareList, keep, start: offset === start ? next : undefined });
  }
  const callOf = (spec: ScanSpec): ReturnType<typeof scanGeoJsonPiece.call> =>
    scanGeoJsonPiece.call(spec, { file: held });
  const pieces: Piece[] = [];
  let firstRow = 0;
  let index = 0;
  for await (let result of job.stream('scan', specs.map(callOf))) {
    const spec = specs[index++];
    if (next.offset >= spec.end) continue;
    const guess = result.summary?.start;
    if (guess?.offset !== next.offset || guess.inList !== next.inList) {
      [result] = await job.runAll('scan', [callOf({ ...spec, start: next })]);
    }
    const scanned = result.summary!;
    pieces.push({ ...scanned, firstRow, kept: result.outputs });
    firstRow += scanned.rowCount;
    next = scanned.next;
    if (scanned.fault) {
      const place = `${file.location}, feature ${firstRow} (at byte ${next.offset})`;
      throw placed(new GeoframesError(scanned.fault.code, scanned.fault.message), place);
    }
  }
  if (next.inList) {
    throw corruptFile(file.location, 'its list of features never ends. It may be truncated');
  }
  return pieces;
}

function typeOfKinds(kinds: number, int64: VectorReadOptions['int64']): ColumnType {
  if (kinds & Kind.Json) return 'object';
  if (kinds === Kind.Boolean) return 'boolean';
  if (kinds === Kind.Date) return 'date';
  if (kinds & (Kind.Text | Kind.Date | Kind.Boolean)) return 'string';
  return int64 && (kinds | Kind.Integer) === (Kind.Big | Kind.Integer) ? int64 : 'number';
}

function uniteKinds(pieces: readonly Piece[], location: string): Map<SourceField['key'], number> {
  const united = new Map<SourceField['key'], number>();
  for (const { kinds } of pieces) {
    for (const [key, seen] of kinds) united.set(key, seen | (united.get(key) ?? 0));
    if (united.size > MAX_COLUMNS + 1) throw placed(tooManyColumns(), location);
  }
  if (!pieces.some(({ hasOwnIds }) => hasOwnIds)) united.delete(ID_KEY);
  return united;
}

function inferFields(
  kindsByKey: ReadonlyMap<SourceField['key'], number>,
  location: string,
  { options, job }: Opening,
): SourceField[] {
  const idName = unclashedName(FEATURE_ID, new Set([...kindsByKey.keys()].map(String)), 2);
  return Array.from(kindsByKey, ([key, kinds]) => {
    const name = key === ID_KEY ? idName : String(key);
    const type = typeOfKinds(kinds, options.int64);
    const numeric = Kind.Integer | Kind.Real | Kind.Big;
    const sorts = [numeric, Kind.Boolean, Kind.Text | Kind.Date].filter((sort) => kinds & sort);
    if (type === 'string' && sorts.length > 1 && !Object.hasOwn(options.types ?? {}, name)) {
      const message = `'${name}' in ${location} holds values of several types, and is read as text.`;
      job.warn('GUESSED_INPUT', `${message} The option types fixes a column's type.`);
    }
    return { name, key, type, integer: type === 'number' && kinds > 0 && !(kinds & Kind.Real) };
  });
}

async function crsOfPieces(
  pieces: readonly Piece[],
  bounds: Bounds,
  location: string,
  { options, job, mayLackCrs }: Opening,
): Promise<Crs | null> {
  if (options.crs !== undefined) return chooseCrs(undefined, location, options);
  let crs: Crs | null = null;
  for (const member of new Set(pieces.flatMap(({ crsMembers }) => crsMembers))) {
    const named = await chooseCrs(legacyCrs(JSON.parse(member)), location, options);
    if (crs && named && !sameCrs(crs, named)) {
      const message = `${location} names two CRSs, ${crs.name} and ${named.name}.`;
      throw new GeoframesError('AMBIGUOUS_INPUT', `${message} Split it into a file for each.`);
    }
    crs = named;
  }
  if (!crs && mayLackCrs && !mayBeDegrees(bounds)) {
    const message = `${location} does not hold longitudes and latitudes, and is read with no CRS.`;
    job.warn('GUESSED_INPUT', `${message} If it has one, name it with the option crs.`);
    return null;
  }
  if (!crs) checkLongitudeLatitude(bounds, location);
  return crs ?? WGS84;
}

async function statedEncoding(content: Content, { encoding }: VectorReadOptions): Promise<string> {
  const [first, second, third] = await readStart(content, 3);
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return encoding === undefined ? 'utf-8' : encodingNamed(encoding);
}

/** The content, converted if its first bytes or the options show another encoding. */
export async function inUtf8(content: Content, options: VectorReadOptions): Promise<Content> {
  const encoding = await statedEncoding(content, options);
  return encoding === 'utf-8' ? content : converted(content, encoding);
}

export async function openGeoJson(
  content: Content,
  opening: Opening,
  pieceBytes: number = PIECE_BYTES,
): Promise<Layer> {
  const { options, job, keepBudget } = opening;
  const { location, size } = content.ref;
  const keep = size <= keepBudget.bytes;
  if (keep) keepBudget.bytes -= size;
  let document = await documentOf(await inUtf8(content, options));
  let pieces = await scanPieces(document, keep, pieceBytes, job);
  if (!pieces.every(({ isUtf8 }) => isUtf8)) {
    if (options.encoding !== undefined || document.start > 0) {
      job.warn('REPAIRED_INPUT', `${location} has bytes that are not UTF-8. They are read as �.`);
    } else {
      const message = `${location} is not in UTF-8, and is read as Windows-1252.`;
      job.warn('GUESSED_INPUT', `${message} If that is wrong, pass the option encoding.`);
      document = await documentOf(await converted(content, 'windows-1252'));
      pieces = await scanPieces(document, keep, pieceBytes, job);
    }
  }
  if (pieces.some(({ hasMeasures }) => hasMeasures)) warnOfMeasures(location, job.warn);

  const bounds = pieces.reduce((all, piece) => uniteBounds(all, piece.bounds), EMPTY_BOUNDS);
  const kinds = uniteKinds(pieces, location);
  const fields = settleFields(inferFields(kinds, location, opening), location, opening);
  const { ref: file, held } = document.content;
  const { isBareList } = document;
  return {
    schema: layerSchema(fields, await crsOfPieces(pieces, bounds, location, opening)),
    bounds,
    untyped: fields.filter(({ key }) => kinds.get(key) === 0).map(({ name }) => name),
    pieces: pieces
      .filter(({ rowCount }) => rowCount > 0)
      .map(({ start, next, firstRow, kept }) =>
        readGeoJsonPiece.call(
          { file, fields, start, end: next.offset, isBareList, firstRow },
          { file: keep ? [] : held, kept },
        ),
      ),
  };
}
