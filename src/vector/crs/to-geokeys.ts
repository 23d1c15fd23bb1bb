// The GeoKeys that say a CRS: its code, else its parameters, else WKT in a citation, as GDAL does.
import { numberOf } from './canonical.js';
import { sameCrs, type Crs, type Datum } from './crs.js';
import { shiftsOf } from './datum.js';
import { RADIANS_PER_DEGREE } from './ellipsoid.js';
import { crsFromGeoKeys, type GeoKeys } from './geokeys.js';

/** A number is a code; a list holds measures. */
type Keys = [key: number, value: number | readonly number[] | string][];

const USER_DEFINED = 32767;
const PIXEL_IS_AREA: Keys[number] = [1025, 1];

const NATURAL_ORIGIN = { lon_0: 3080, lat_0: 3081, x_0: 3082, y_0: 3083 };
const CENTRE = { lon_0: 3088, lat_0: 3089, x_0: 3082, y_0: 3083 };
const MERIDIAN = { lon_0: 3088, x_0: 3082, y_0: 3083 };
const PARALLELS = { lat_1: 3078, lat_2: 3079 };
const SCALED = { ...NATURAL_ORIGIN, k: 3092 };
const OBLIQUE = { lat_0: 3089, k: 3093, x_0: 3082, y_0: 3083 };
const HOTINE = { ...OBLIQUE, lonc: 3088, alpha: 3094, gamma: 3096 };

/** PROJ's name, GeoTIFF's code and the key of each parameter. The first that reads back is used. */
const METHODS: readonly (readonly [string, number, Readonly<Record<string, number>>])[] = [
  ['tmerc', 1, SCALED],
  ['omerc', 3, HOTINE],
  ['omerc', 9815, HOTINE],
  ['merc', 7, SCALED],
  ['lcc', 8, { ...PARALLELS, lon_0: 3084, lat_0: 3085, x_0: 3086, y_0: 3087 }],
  ['lcc', 9, SCALED],
  ['laea', 10, CENTRE],
  ['aea', 11, { ...PARALLELS, ...NATURAL_ORIGIN }],
  ['aeqd', 12, CENTRE],
  ['eqdc', 13, { ...PARALLELS, ...NATURAL_ORIGIN }],
  ['stere', 14, { ...CENTRE, k: 3092 }],
  ['stere', 15, { lat_ts: 3081, lon_0: 3095, k: 3092, x_0: 3082, y_0: 3083 }],
  ['sterea', 16, SCALED],
  ['eqc', 17, { ...CENTRE, lat_ts: 3078 }],
  ['cass', 18, NATURAL_ORIGIN],
  ['gnom', 19, CENTRE],
  ['mill', 20, CENTRE],
  ['ortho', 21, CENTRE],
  ['poly', 22, NATURAL_ORIGIN],
  ['robin', 23, MERIDIAN],
  ['sinu', 24, MERIDIAN],
  ['vandg', 25, MERIDIAN],
  ['nzmg', 26, NATURAL_ORIGIN],
  ['cea', 28, { lat_ts: 3078, lon_0: 3080, x_0: 3082, y_0: 3083 }],
];

const LINEAR_UNITS: ReadonlyMap<number, number> = new Map([
  [1, 9001],
  [0.3048, 9002],
  [1200 / 3937, 9003],
]);

function epsgCode(id: string | null): number | undefined {
  const code = Number(/^EPSG:(\d+)$/.exec(id ?? '')?.[1]);
  return code < USER_DEFINED ? code : undefined;
}

/** A name that cannot end a citation's field or a quotation of WKT. */
const plain = (name: string): string => name.replace(/["|\p{Cc}]/gu, ' ').slice(0, 200);

function datumKeys(datum: Datum, unitDegrees: number): Keys {
  const code = epsgCode(datum.id);
  const name = plain(datum.name);
  const helmert = datum.toWgs84 ?? (code ? undefined : shiftsOf(datum).main?.helmert);
  const keys: Keys = [
    [2048, code === 6326 && unitDegrees === 1 && !datum.meridian ? 4326 : USER_DEFINED],
    [2049, `GCS Name = ${name}|Datum = ${name}|`],
    [2050, code ?? USER_DEFINED],
    [2054, unitDegrees === 1 ? 9102 : unitDegrees === 0.9 ? 9105 : USER_DEFINED],
    [2057, [datum.semiMajor]],
    datum.inverseFlattening ? [2059, [datum.inverseFlattening]] : [2058, [datum.semiMajor]],
    [2061, [datum.meridian / unitDegrees]],
  ];
  if (!code) keys.push([2056, USER_DEFINED]);
  if (unitDegrees !== 1) keys.push([2055, [unitDegrees * RADIANS_PER_DEGREE]]);
  if (helmert) keys.push([2062, helmert]);
  return keys;
}

function unitKeys({ unitMetres }: Crs): Keys {
  const code = LINEAR_UNITS.get(unitMetres);
  return code
    ? [[3076, code]]
    : [
        [3076, USER_DEFINED],
        [3077, [unitMetres]],
      ];
}

/** WKT 1 that carries the PROJ string, which is GDAL's way with methods that GeoTIFF lacks. */
function carrierWkt({ name, datum, unitMetres, definition }: Crs): string {
  const ellipsoid = `SPHEROID["unknown",${datum.semiMajor},${datum.inverseFlattening}]`;
  const base =
    `GEOGCS["unknown",DATUM["${plain(datum.name)}",${ellipsoid}],` +
    `PRIMEM["unknown",${datum.meridian}],UNIT["degree",0.0174532925199433]]`;
  const unit = `UNIT["${unitMetres === 1 ? 'metre' : 'unknown'}",${unitMetres}]`;
  const extension = `EXTENSION["PROJ4","${definition} +wktext"]`;
  return `PROJCS["${plain(name)}",${base},PROJECTION["custom_proj4"],${unit},${extension}]`;
}

function* spellingsOf(crs: Crs): Generator<Keys, void> {
  const { projection, datum, geographic } = crs;
  const code = epsgCode(crs.id);
  const citation: Keys[number] = [1026, plain(crs.name)];
  if (code) yield [[1024, geographic ? 2 : 1], citation, [geographic ? 2048 : 3072, code]];
  if (geographic) yield [[1024, 2], ...datumKeys(datum, crs.unitDegrees)];
  if (projection.method === 'local') yield [citation, ...unitKeys(crs)];
  const isPolar = projection.method === 'stere' && Math.abs(numberOf(projection, 'lat_0')) === 90;
  for (const [name, method, parameterKeys] of METHODS) {
    if (name !== projection.method || (name === 'stere' && isPolar !== (method === 15))) continue;
    const parameters = Object.entries(parameterKeys).map(([parameter, key]): Keys[number] => {
      const stated = isPolar && parameter === 'lat_ts' && !(parameter in projection.parameters);
      const value = numberOf(projection, stated ? 'lat_0' : parameter);
      return [key, [/^[xy]_0$/.test(parameter) ? value / crs.unitMetres : value]];
    });
    const kind: Keys = [
      [1024, 1],
      [3072, USER_DEFINED],
      [3074, USER_DEFINED],
      [3075, method],
    ];
    yield [...kind, citation, ...datumKeys(datum, 1), ...unitKeys(crs), ...parameters];
  }
  if (geographic) return;
  yield [[1024, USER_DEFINED], citation, [3073, `ESRI PE String = ${carrierWkt(crs)}`]];
}

/** The first spelling that reads back as the same CRS, if there is one. */
export async function geoKeysOf(crs: Crs): Promise<GeoKeys | undefined> {
  for (const spelling of spellingsOf(crs)) {
    const keys = new Map([PIXEL_IS_AREA, ...spelling]);
    const readBack = await crsFromGeoKeys(keys, 'GeoKeys').catch(() => null);
    if (sameCrs(readBack, crs)) return keys;
  }
  return undefined;
}
