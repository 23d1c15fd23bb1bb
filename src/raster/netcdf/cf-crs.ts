// The CRS of a CF grid mapping.
import { GeoframesError } from '../../engine/errors.js';
import type { Crs } from '../../vector/crs/crs.js';
import { resolveCrs } from '../../vector/crs/resolve.js';
import { numbersAttribute, textAttribute, type Variable } from './variable.js';

const DEFINITIONS = ['crs_wkt', 'spatial_ref', 'esri_pe_string'];
const LAST_RESORTS = ['epsg_code', 'proj4', 'proj4text', 'proj4string', 'proj4_params'];

const METHODS: ReadonlyMap<string, string> = new Map([
  ['latitude_longitude', 'longlat'],
  ['albers_conical_equal_area', 'aea'],
  ['azimuthal_equidistant', 'aeqd'],
  ['geostationary', 'geos'],
  ['lambert_azimuthal_equal_area', 'laea'],
  ['lambert_conformal_conic', 'lcc'],
  ['lambert_cylindrical_equal_area', 'cea'],
  ['mercator', 'merc'],
  ['orthographic', 'ortho'],
  ['polar_stereographic', 'stere'],
  ['sinusoidal', 'sinu'],
  ['stereographic', 'stere'],
  ['transverse_mercator', 'tmerc'],
]);

/** PROJ's name for each, and then the attributes that may give it. */
const PARAMETERS: readonly (readonly [string, ...string[]])[] = [
  ['lat_0', 'latitude_of_projection_origin'],
  [
    'lon_0',
    'straight_vertical_longitude_from_pole',
    'longitude_of_central_meridian',
    'longitude_of_projection_origin',
  ],
  ['k', 'scale_factor_at_central_meridian', 'scale_factor_at_projection_origin'],
  ['h', 'perspective_point_height'],
  ['pm', 'longitude_of_prime_meridian'],
];

function ellipsoidWords(mapping: Variable): string[] {
  const [radius, a, b, rf] = [
    'earth_radius',
    'semi_major_axis',
    'semi_minor_axis',
    'inverse_flattening',
  ].map((name) => numbersAttribute(mapping, name).at(0));
  const isWgs84 =
    a === 6378137 &&
    (Math.abs((rf ?? 0) - 298.257223563) < 1e-4 || Math.abs((b ?? 0) - 6356752.314) < 0.3);
  if (isWgs84 || (radius ?? a) === undefined) return ['datum=WGS84'];
  if (a && (rf || b)) return [`a=${a}`, rf ? `rf=${rf}` : `b=${b}`];
  const size = radius ?? a ?? 0;
  // Files made from GRIB give the radius in kilometres.
  return [`R=${size < 10_000 ? size * 1000 : size}`];
}

function projString(mapping: Variable, method: string, axisMetres: number): string {
  const words = [`proj=${method}`, ...ellipsoidWords(mapping)];
  for (const [name, ...attributes] of PARAMETERS) {
    const value = attributes.flatMap((attribute) => numbersAttribute(mapping, attribute)).at(0);
    if (value) words.push(`${name}=${value}`);
  }
  const parallels = numbersAttribute(mapping, 'standard_parallel');
  if (parallels.length > 0) {
    const isConic = method === 'lcc' || method === 'aea';
    words.push(
      isConic ? `lat_1=${parallels[0]} +lat_2=${parallels.at(-1)}` : `lat_ts=${parallels[0]}`,
    );
  }
  if (method === 'geos') {
    const sweepsX =
      textAttribute(mapping, 'sweep_angle_axis') === 'x' ||
      textAttribute(mapping, 'fixed_angle_axis') === 'y';
    if (sweepsX) words.push('sweep=x');
  }
  if (method !== 'longlat') {
    const [east, north] = ['false_easting', 'false_northing'].map(
      (name) => numbersAttribute(mapping, name)[0] ?? 0,
    );
    words.push(`x_0=${east * axisMetres}`, `y_0=${north * axisMetres}`);
  }
  return words.map((word) => `+${word}`).join(' ');
}

/** `axisMetres` is the unit of the coordinates, which false eastings share. */
export async function crsOfMapping(
  mapping: Variable,
  axisMetres: number,
  location: string,
): Promise<Crs | null> {
  const firstOf = (names: readonly string[]): string | undefined =>
    names.map((name) => textAttribute(mapping, name)).find(Boolean);
  const name = textAttribute(mapping, 'grid_mapping_name');
  const method = METHODS.get(name ?? '');
  const text =
    firstOf(DEFINITIONS) ??
    (method ? projString(mapping, method, axisMetres) : firstOf(LAST_RESORTS));
  if (text !== undefined) return resolveCrs(text, `'${mapping.name}' of ${location}`);
  if (name === undefined) return null;
  const message = `${location} has the grid mapping '${name}', which is not supported. Warp it with gdalwarp, or name a CRS with the \`crs\` option.`;
  throw new GeoframesError('UNSUPPORTED', message);
}
