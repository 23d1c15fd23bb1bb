// Between raster nodes and the references that stand for them in a stored table.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import type { FileRef } from '../../engine/byte-source.js';
import { GeoframesError, type Warn } from '../../engine/errors.js';
import { bareUrl, isHttp, isNamedByPath, isRemote } from '../../engine/urls.js';
import { describeGrid, sameGrid, type Grid } from '../grid.js';
import type { NetcdfNode } from '../netcdf/node.js';
import type { Cells, RasterNode } from '../node.js';
import type { EmptyNode } from '../nodes/empty.js';
import type { NodataNode } from '../nodes/nodata.js';
import type { PlacedNode } from '../nodes/placed.js';
import type { TiffNode } from '../nodes/tiff.js';
import type { OpenedScene } from '../open-scene.js';
import { withNodata } from '../scene.js';
import { resolveHref } from '../stac/documents.js';
import { storeNumber, type FileReference, type Reference } from './format.js';

type KnownNode = TiffNode | NetcdfNode | EmptyNode | NodataNode | PlacedNode;

/** Nothing, where a reader of the table could not find the file by what may be stored. */
function placeOf(
  { location, url }: FileRef,
  table: string,
  warn: Warn,
): Pick<FileReference, 'location' | 'relative'> | undefined {
  if (url === undefined) {
    if (isRemote(table)) return undefined;
    const way = relative(dirname(resolve(table)), location);
    return {
      location: resolve(location),
      relative: isAbsolute(way) ? undefined : way.replaceAll(sep, '/'),
    };
  }
  if (!isNamedByPath(url) || /[?&]versionId=/i.test(url)) return undefined;
  if (bareUrl(url) !== (isHttp(url) ? url.split('#', 1)[0] : url)) {
    warn(
      'DROPPED_DATA',
      `${table} refers to URLs without their query string or password, which may be secret. If they need it, read the table with the option \`sign\`.`,
    );
  }
  return { location: bareUrl(url) };
}

/** Nothing, if the node computes or holds its pixels. */
export function referenceTo(given: RasterNode, table: string, warn: Warn): Reference | undefined {
  const node = given as KnownNode;
  if (node.kind === 'empty') return { kind: 'empty' };
  if (node.kind === 'tiff') {
    const place = placeOf(node.tiff.file, table, warn);
    return place && { kind: 'file', ...place, band: node.band };
  }
  if (node.kind === 'netcdf') {
    const place = placeOf(node.variable.file, table, warn);
    return (
      place && { kind: 'file', ...place, variable: node.variable.array.name, plane: node.plane }
    );
  }
  if (node.kind !== 'nodata' && node.kind !== 'placed') return undefined;
  const of = referenceTo(node.inputs[0], table, warn);
  if (node.kind === 'nodata') return of && { kind: 'nodata', nodata: storeNumber(node.nodata), of };
  const [x, y] = [node.x, node.y].map(({ start, step, length }) => ({ start, step, length }));
  return of && { kind: 'placed', x, y, of };
}

export function fileOf(reference: Reference | undefined): FileReference | undefined {
  if (!reference || reference.kind === 'empty') return undefined;
  return reference.kind === 'file' ? reference : fileOf(reference.of);
}

/** Where it was; or, if it is gone, beside the table. A remote table names no local file. */
export function locate({ location, relative: way }: FileReference, table: string): string {
  if (isRemote(location)) return location;
  if (isRemote(table)) {
    if (way === undefined) return resolveHref(`file://${location}`, table);
    const path = posix.join('.', way);
    return resolveHref(
      `./${isHttp(table) ? path.split('/').map(encodeURIComponent).join('/') : path}`,
      table,
    );
  }
  const beside = way === undefined ? location : resolve(dirname(table), way);
  return existsSync(location) || !existsSync(beside) ? location : beside;
}

/** `grid` is what the table says the reference lies on; `scenes` are those of its file. */
export function nodeOf(
  reference: Reference,
  grid: Grid,
  cells: Cells,
  scenes: readonly OpenedScene[],
  isPlaced: boolean = false,
): RasterNode {
  if (reference.kind === 'empty') return { kind: 'empty', cells } satisfies EmptyNode as RasterNode;
  if (reference.kind === 'nodata') {
    return withNodata(
      nodeOf(reference.of, grid, cells, scenes, isPlaced),
      Number(reference.nodata),
    );
  }
  if (reference.kind === 'placed') {
    const { x, y, of } = reference;
    const input = nodeOf(of, { ...grid, width: x.length, height: y.length }, cells, scenes, true);
    return { kind: 'placed', inputs: [input], x, y } satisfies PlacedNode as RasterNode;
  }
  const [{ grid: own, bands, label }] = scenes;
  const { band = 0, plane } = reference;
  const node = [...bands.values()].at(band)?.node as KnownNode | undefined;
  const fits = isPlaced
    ? own.width === grid.width && own.height === grid.height
    : sameGrid({ ...own, crs: grid.crs }, grid);
  if (fits && node?.kind === 'tiff') return node;
  if (fits && node?.kind === 'netcdf' && plane?.length === node.plane.length) {
    if (plane.every((index, axis) => index < node.variable.array.shape[axis]))
      return { ...node, plane } as RasterNode;
  }
  const cause = fits ? 'it lacks the band or date' : `it has ${describeGrid(own)}`;
  throw new GeoframesError(
    'FILE_CHANGED',
    `${label} is not the file that the table was written from: ${cause}. Write the table again.`,
  );
}
