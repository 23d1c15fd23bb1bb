// Where an image lies, from the sources that GDAL consults and in its order: the .aux.xml file, the
// tags, then a world file.
import { extname } from 'node:path';
import type { FileRef } from '../../engine/byte-source.js';
import { GeoframesError, type Warn } from '../../engine/errors.js';
import { corruptFile } from '../../engine/file-errors.js';
import type { Crs } from '../../vector/crs/crs.js';
import type { Transform } from '../grid.js';
import { TAG, type Directory } from './directory.js';
import { finiteNumber, type AuxMetadata, type BandNotes } from './metadata.js';
import { readSidecar } from './sidecars.js';

type GeoKeys = ReadonlyMap<number, number | readonly number[] | string>;

/** What the header of a file says about its place. */
export interface GeoHeader {
  readonly location: string;
  /** The file, if it may have sidecars. */
  readonly beside: FileRef | undefined;
  readonly directory: Directory;
  readonly keys: GeoKeys;
  readonly aux: AuxMetadata | undefined;
}

const RASTER_TYPE_KEY = 1025;
const PIXEL_IS_POINT = 2;
const VERTICAL_CRS_KEY = 4096;
const MOST_KEYS = 1000;

/** The keys. Those not held in the key directory itself matter only `forCrs`. */
export async function readGeoKeys(
  location: string,
  directory: Directory,
  forCrs: boolean,
): Promise<GeoKeys> {
  const shorts = await directory.numbers('GeoKeyDirectory');
  const doubles = forCrs ? await directory.numbers('GeoDoubleParams') : [];
  const text = Buffer.from((forCrs ? await directory.bytes('GeoAsciiParams') : undefined) ?? []);
  const keys = new Map<number, number | readonly number[] | string>();
  const end = Math.min(4 + 4 * shorts[3], shorts.length);
  if (end > 4 + 4 * MOST_KEYS) throw corruptFile(location, `it claims ${shorts[3]} GeoKeys`);
  for (let at = 4; at + 4 <= end; at += 4) {
    const [key, place, count, value] = shorts.slice(at, at + 4);
    if (key === 0 || (place !== 0 && !forCrs)) continue;
    if (place === 0) keys.set(key, value);
    else if (place === TAG.GeoAsciiParams) {
      const words = text.subarray(value, value + count).toString();
      keys.set(key, words.replace(/\|?\0?$/, ''));
    } else {
      const store =
        place === TAG.GeoDoubleParams ? doubles : place === TAG.GeoKeyDirectory ? shorts : [];
      if (value + count > store.length) {
        throw corruptFile(location, `GeoKey ${key} has no value. Pass the crs option`);
      }
      keys.set(key, count === 1 ? store[value] : store.slice(value, value + count));
    }
  }
  return keys;
}

/** From a transform that gives the centre of a pixel to one that gives its corner. */
function centreToCorner([x, xByColumn, xByRow, y, yByColumn, yByRow]: Transform): Transform {
  const left = x - (xByColumn * 0.5 + xByRow * 0.5);
  const top = y - (yByColumn * 0.5 + yByRow * 0.5);
  return [left, xByColumn, xByRow, top, yByColumn, yByRow];
}

async function taggedTransform(
  { location, directory }: GeoHeader,
  warn: Warn,
): Promise<Transform | undefined> {
  const [width, height] = await directory.numbers('ModelPixelScale');
  const tiepoint = await directory.numbers('ModelTiepoint');
  if (width && height && tiepoint.length >= 6) {
    if (height < 0) {
      const message = `${location} has a negative pixel height in ModelPixelScale. It is read as north-up, as GDAL reads it.`;
      warn('GUESSED_INPUT', message);
    }
    const [column, row, , x, y] = tiepoint;
    return [x - column * width, width, 0, y + row * Math.abs(height), 0, -Math.abs(height)];
  }
  const m = await directory.numbers('ModelTransformation');
  return m.length === 16 ? [m[3], m[0], m[1], m[7], m[4], m[5]] : undefined;
}

async function worldFileTransform({ location, beside }: GeoHeader): Promise<Transform | undefined> {
  const own = extname(location).toLowerCase();
  const extensions = new Set(['.tfw', own ? `${own}w` : '.tifw', '.wld']);
  const file = await readSidecar(beside, [...extensions]);
  if (!file) return undefined;
  const n = file.text.split(/\s+/, 6).map((word) => finiteNumber(word, 'text', file.location));
  if (n.length < 6) throw corruptFile(file.location, `it has ${n.length} numbers, not 6`);
  return centreToCorner([n[4], n[0], n[2], n[5], n[1], n[3]]);
}

async function statedTransform(header: GeoHeader, warn: Warn): Promise<Transform | undefined> {
  if (header.aux?.transform) return header.aux.transform;
  // Control points added later, as ArcGIS adds them, supersede what the file says.
  if (header.aux?.hasControlPoints) return undefined;
  const tagged = await taggedTransform(header, warn);
  if (!tagged) return worldFileTransform(header);
  return header.keys.get(RASTER_TYPE_KEY) === PIXEL_IS_POINT ? centreToCorner(tagged) : tagged;
}

export async function readTransform(header: GeoHeader, warn: Warn): Promise<Transform> {
  const { location, directory, aux } = header;
  const t = await statedTransform(header, warn);
  if (t) {
    if (t.every(Number.isFinite) && t[1] * t[5] !== t[2] * t[4]) return t;
    throw corruptFile(location, `its transform [${t.join(', ')}] gives pixels no finite area`);
  }
  const hasRpc = directory.field('RpcCoefficients') !== undefined;
  if (hasRpc || directory.field('ModelTiepoint') || aux?.hasControlPoints) {
    const means = hasRpc ? 'RPC coefficients' : 'ground control points';
    const message = `${location} is placed only by ${means}, so its pixels are not on a grid. Put it on one with gdalwarp.`;
    throw new GeoframesError('UNSUPPORTED', message);
  }
  const message = `${location} has no georeferencing, in its tags or in a world file. x is taken as the column and y as the row.`;
  warn('NO_GEOREFERENCING', message);
  return [0, 1, 0, 0, 0, 1];
}

async function crsFromText(text: string, origin: string): Promise<Crs> {
  const { resolveCrs } = await import('../../vector/crs/resolve.js');
  return resolveCrs(text, origin);
}

export async function readCrs({ location, beside, keys, aux }: GeoHeader): Promise<Crs | null> {
  if (aux?.srs) return crsFromText(aux.srs, `${location}.aux.xml`);
  if (keys.size > 0) {
    const { crsFromGeoKeys } = await import('../../vector/crs/geokeys.js');
    const crs = await crsFromGeoKeys(keys, location);
    if (crs) return crs;
  }
  const prj = await readSidecar(beside, ['.prj']);
  return prj ? crsFromText(prj.text, prj.location) : null;
}

/** An elevation model with a vertical CRS may keep its scale and offset in the z of its tags. */
export async function readVerticalScale({ directory, keys }: GeoHeader): Promise<BandNotes> {
  if (!keys.has(VERTICAL_CRS_KEY)) return {};
  const [, , scale] = await directory.numbers('ModelPixelScale');
  const [, , stored, , , height] = await directory.numbers('ModelTiepoint');
  const offset = height - stored * scale;
  return scale && Number.isFinite(offset) ? { scale, offset } : {};
}
