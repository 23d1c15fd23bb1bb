import { posix } from 'node:path';
import { checkChoice, checkText, invalidArgument } from '../../engine/arguments.js';
import { GeoframesError, listNames } from '../../engine/errors.js';
import { findSidecar } from '../../engine/locations.js';
import { CSV_OPTIONS } from '../../table/csv/options.js';
import { fileContent, type Content } from './content.js';
import { detectFormat, extensionOf, formatOfName, type Format } from './detect.js';
import { chooseLayer, type Layer, type Opening } from './layer.js';
import { GEOMETRY_COLUMN_OPTIONS, type VectorReadOptions } from './options.js';

/** Finds the file beside the main one that has this in place of its extension. */
type Sidecars = (extension: string) => Promise<Content | undefined>;

const SHAPEFILE_SIDECARS = ['.shx', '.dbf', '.prj', '.cpg'];

const stemOf = (name: string): string => name.slice(0, name.length - extensionOf(name).length);

function checkBox(box: unknown): void {
  const [west, south, east, north] =
    Array.isArray(box) && box.length === 4 ? (box as number[]) : [];
  if ([west, south, east, north].every(Number.isFinite) && west <= east && south <= north) return;
  const expected = '[west, south, east, north]: four numbers, with west ≤ east and south ≤ north';
  throw new GeoframesError('INVALID_ARGUMENT', `The option bbox must be ${expected}.`);
}

export function checkReadOptions(options: VectorReadOptions): void {
  const { layer, encoding, types, int64, bbox } = options;
  if (bbox !== undefined) checkBox(bbox);
  if (layer !== undefined) checkText('The option layer', layer);
  if (encoding !== undefined) checkText('The option encoding', encoding);
  if (int64 !== undefined) checkChoice('The option int64', int64, ['bigint', 'string']);
  if (types === undefined) return;
  if (typeof types !== 'object' || types === null || Array.isArray(types)) {
    throw invalidArgument('The option types', "an object such as { fips: 'string' }", types);
  }
  for (const [name, type] of Object.entries(types)) {
    checkChoice(`The type of '${name}'`, type, ['number', 'string', 'boolean', 'date']);
  }
}

/** Leaves out what only accompanies another of the files, as a glob such as `roads.*` finds. */
export function withoutSidecars(files: readonly string[]): string[] {
  const layers = new Set(files.filter((file) => /\.(shp|gpkg)$/i.test(file)).map(stemOf));
  const sidecar = /\.(shx|dbf|prj|cpg|qix|qpj|qmd|sbn|sbx|shp\.xml|gpkg-(wal|shm|journal))$/i;
  return files.filter((file) => !(sidecar.test(file) && layers.has(file.replace(sidecar, ''))));
}

async function openFormat(
  format: Format,
  content: Content,
  beside: Sidecars,
  opening: Opening,
): Promise<Layer> {
  const { location } = content.ref;
  if (format === 'geojson' && opening.asTable) {
    return (await import('./json/table.js')).openJsonTable(content, opening);
  }
  if (format === 'topojson' && !opening.asTable) {
    return (await import('./json/topojson.js')).openTopoJson(content, opening);
  }
  if (format === 'arrow') return (await import('./arrow/open.js')).openArrow(content, opening);
  if (format === 'parquet')
    return (await import('./parquet/open.js')).openParquet(content, opening);
  if (opening.asTable) {
    throw new GeoframesError(
      'UNSUPPORTED',
      `${location} holds features. Open it with VectorFrame.read.`,
    );
  }
  if (format === 'flatgeobuf') {
    return (await import('./flatgeobuf/open.js')).openFlatGeobuf(content, opening);
  }
  if (format === 'geojson')
    return (await import('./geojson/open.js')).openGeoJson(content, opening);
  if (format === 'shapefile') {
    const [shx, dbf, prj, cpg] = await Promise.all(SHAPEFILE_SIDECARS.map(beside));
    const { openShapefile } = await import('./shapefile/open.js');
    return openShapefile({ shp: content, shx, dbf, prj, cpg }, opening);
  }
  if (format === 'geopackage') {
    const extension = location.slice(stemOf(location).length);
    const [log, journal] = await Promise.all(
      ['-wal', '-journal'].map((end) => beside(extension + end)),
    );
    const { openGeoPackage } = await import('./geopackage/open.js');
    return openGeoPackage({ file: content, log, journal }, opening);
  }
  throw new GeoframesError('UNSUPPORTED', `${location} is not read while packed. Unpack it first.`);
}

/** The members of a zip that are layers. A .json beside others is likely to be their description. */
function layerMembers(names: readonly string[], location: string): string[] {
  const readable = names.filter((name) =>
    /^(geojson|topojson|shapefile|geopackage|flatgeobuf)$/.test(formatOfName(name) ?? ''),
  );
  const certain = readable.filter((name) => extensionOf(name) !== '.json');
  if (readable.length > 0) return certain.length > 0 ? certain : readable;
  const holds = names.length > 0 ? `only ${listNames(names, 10)}` : 'nothing';
  const message = `${location} holds no Shapefile, GeoPackage or GeoJSON, but ${holds}.`;
  throw new GeoframesError('UNSUPPORTED', message);
}

/** The shortest way of naming the members that tells them apart. */
function layerNames(members: readonly string[]): readonly string[] {
  const ways = [members.map((name) => posix.basename(stemOf(name))), members.map(stemOf)];
  return ways.find((names) => new Set(names).size === names.length) ?? members;
}

async function openZip(zip: Content, opening: Opening): Promise<Layer> {
  const { listZip, unpackZip } = await import('./archive.js');
  const { location } = zip.ref;
  const entries = await listZip(zip);
  const members = layerMembers(
    entries.map(({ name }) => name),
    location,
  );
  const { layer } = opening.options;
  let main = members.find((name) => name === layer);
  let { options } = opening;
  // With one GeoPackage or TopoJSON in the zip, `layer` is a layer of that.
  if (members.length === 1 && /^(geopackage|topojson)$/.test(formatOfName(members[0])!))
    [main] = members;
  else options = { ...options, layer: undefined };
  main ??= members[chooseLayer(layerNames(members), location, opening.options)];

  const extensions = formatOfName(main) === 'shapefile' ? SHAPEFILE_SIDECARS : ['.gpkg-wal'];
  const byName = new Map(entries.map((entry) => [entry.name.toLowerCase(), entry]));
  const sidecars = extensions.flatMap((end) => byName.get(stemOf(main).toLowerCase() + end) ?? []);
  const [content, ...others] = await unpackZip(zip, [
    entries.find(({ name }) => name === main)!,
    ...sidecars,
  ]);
  const beside: Sidecars = (end) =>
    Promise.resolve(others.find(({ ref }) => extensionOf(ref.location) === end.toLowerCase()));
  return openFormat(await detectFormat(content), content, beside, { ...opening, options });
}

async function openGzip(gzip: Content, opening: Opening): Promise<Layer> {
  const content = await (await import('./archive.js')).unpackGzip(gzip);
  const location = gzip.ref.location.replace(/\.gz$/i, '');
  const format = await detectFormat({ ...content, ref: { ...content.ref, location } });
  return openFormat(format, content, () => Promise.resolve(undefined), opening);
}

function warnOfIdleOptions(location: string, format: Format, opening: Opening): void {
  const isTable = /^(parquet|arrow)$/.test(format);
  const unused: readonly string[] = [...CSV_OPTIONS, ...(isTable ? [] : GEOMETRY_COLUMN_OPTIONS)];
  const given = Object.entries(opening.options).filter(([, value]) => value !== undefined);
  const idle = given.map(([name]) => name).filter((name) => unused.includes(name));
  if (idle.length === 0) return;
  opening.job.warn('GUESSED_INPUT', `${location} is not CSV, so ${listNames(idle)} is not used.`);
}

/** Opens a file of any vector format. */
export async function openLayer(location: string, opening: Opening): Promise<Layer> {
  const content = await fileContent(location);
  const format = await detectFormat(content);
  if (format === 'csv') {
    const { openCsvVector } = await import('./csv/open.js');
    return openCsvVector(location, opening.options, opening.job);
  }
  warnOfIdleOptions(content.ref.location, format, opening);
  if (format === 'zip') return openZip(content, opening);
  if (format === 'gzip') return openGzip(content, opening);
  const beside: Sidecars = async (extension) => {
    const found = await findSidecar(location, extension);
    return found === undefined ? undefined : fileContent(found);
  };
  return openFormat(format, content, beside, opening);
}
