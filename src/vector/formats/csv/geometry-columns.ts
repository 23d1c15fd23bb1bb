// Finds the columns of a CSV file that hold its geometry.
import { GeoframesError, listNames } from '../../../engine/errors.js';
import { isPlaceholder } from '../../../table/csv/clues.js';
import type { Layout } from '../../../table/csv/layout.js';
import type { VectorReadOptions } from '../options.js';

export type GeometryColumns = { readonly x: number; readonly y: number } | { readonly wkt: number };

const LONGITUDE = 'lon|lng|long|longitude|longitud|längengrad';
const LATITUDE = 'lat|latitude|latitud|breitengrad';

/** 'pickupLon', 'Longitude (°E)' and 'LON_DD' all have the word for longitude. */
function wordsOf(name: string): string {
  const spaced = name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ').toLowerCase();
  return (spaced.match(/\p{L}+/gu) ?? []).join(' ');
}

const exactly = (words: string): RegExp => new RegExp(`^(?:${words})$`);
const among = (words: string): RegExp => new RegExp(`(?:^| )(?:${words})(?: |$)`);

/** Patterns for x and y, the surest first. */
const PAIRS: readonly (readonly [x: RegExp, y: RegExp])[] = [
  [exactly(LONGITUDE), exactly(LATITUDE)],
  [
    exactly('(?:point |coord |utm )?x(?: ?coord(?:inate)?| m)?'),
    exactly('(?:point |coord |utm )?y(?: ?coord(?:inate)?| m)?'),
  ],
  [among(LONGITUDE), among(LATITUDE)],
  [among('easting'), among('northing')],
];

const WKT_NAME = /^(wkt|geometry|geom|the geom|wkt geom|geometry wkt|geom wkt)$/;
const WKT_START =
  /^\s*(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(ZM?|M)?\s*(\(\s*[(\d.+-]|EMPTY|\(\s*(POINT|LINE|POLY|MULTI))/i;

export function namesLongitudeLatitude(x: string, y: string): boolean {
  return among(LONGITUDE).test(wordsOf(x)) && among(LATITUDE).test(wordsOf(y));
}

/** The first value of a column among the first rows. */
export function firstValue({ sample, format }: Layout, index: number): string | undefined {
  const texts = sample.map((row) => row.at(index) ?? '');
  return texts.find((text) => !isPlaceholder(text) && !format.missing.includes(text));
}

/** The place of a column that an option names. */
function indexOfColumn({ names, format }: Layout, name: string, option: string): number {
  if (names.includes(name)) return names.indexOf(name);
  const cause = `has no column '${name}' for the option ${option}`;
  const message = `${format.file.location} ${cause}. Its columns are ${listNames(names, 200)}.`;
  throw new GeoframesError('UNKNOWN_COLUMN', message);
}

function namedColumns(layout: Layout, { x, y, wkt }: VectorReadOptions): GeometryColumns {
  if (x !== undefined && y !== undefined && wkt === undefined) {
    return { x: indexOfColumn(layout, x, 'x'), y: indexOfColumn(layout, y, 'y') };
  }
  if (wkt !== undefined && (x ?? y) === undefined)
    return { wkt: indexOfColumn(layout, wkt, 'wkt') };
  throw new GeoframesError('INVALID_ARGUMENT', 'Give both of the options x and y, or wkt alone.');
}

export function findGeometryColumns(layout: Layout, options: VectorReadOptions): GeometryColumns {
  if ((options.x ?? options.y ?? options.wkt) !== undefined) return namedColumns(layout, options);
  const { names, format } = layout;
  const words = names.map(wordsOf);
  const indices = [...names.keys()];
  const matching = (pattern: RegExp): number[] => indices.filter((i) => pattern.test(words[i]));
  const mend = 'Name the columns with the options x and y, or wkt';
  const only = (found: readonly number[]): number => {
    if (found.length === 1) return found[0];
    const choices = listNames(found.map((index) => names[index]));
    const message = `${format.file.location}: the geometry could be in any of ${choices}. ${mend}.`;
    throw new GeoframesError('AMBIGUOUS_INPUT', message);
  };

  const shapes = indices.filter((index) =>
    WKT_START.test(firstValue(layout, index)?.slice(0, 200) ?? ''),
  );
  if (shapes.includes(names.indexOf('geometry'))) return { wkt: names.indexOf('geometry') };
  const named = matching(WKT_NAME);
  const surest = named.filter((index) => shapes.includes(index));
  if (shapes.length > 0) return { wkt: only(surest.length > 0 ? surest : shapes) };
  for (const pair of PAIRS) {
    const [xs, ys] = pair.map(matching);
    if (xs.length > 0 && ys.length > 0 && xs[0] !== ys[0]) return { x: only(xs), y: only(ys) };
  }
  if (named.length > 0) return { wkt: only(named) };
  throw new GeoframesError(
    'UNKNOWN_COLUMN',
    `${format.file.location} has no geometry among its columns ${listNames(names)}. ` +
      `${mend}, or read it with Frame.read.`,
  );
}
