// The names that EPSG, GDAL and ESRI give to projections and their parameters, in PROJ's terms.
import type { Projection } from './crs.js';
import { nameKey } from './description.js';

type Values = Record<string, number | string | true>;

/** A name and a value in degrees, in metres, or without a unit. */
export type NamedParameter = readonly [name: string, value: number];

const PARAMETER_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^latitudeof((natural|false)?origin|(projection)?cent(er|re))$|^centralparallel$/, 'lat_0'],
  [/^longitudeof((natural|false)?origin|(projection)?cent(er|re))$|^centralmeridian$/, 'lon_0'],
  [/^standardparallel1$|^latitudeof(1st)?standardparallel$/, 'lat_1'],
  [/^standardparallel2$|^latitudeof2ndstandardparallel$/, 'lat_2'],
  [/^falseeasting$|^eastingat/, 'x_0'],
  [/^falsenorthing$|^northingat/, 'y_0'],
  [/^scalefactor|^ellipsoidscalingfactor$/, 'k'],
  [/^azimuth/, 'alpha'],
  [/^rectifiedgridangle$|^anglefromrectifiedtoskewgrid$|^xyplanerotation$/, 'gamma'],
  [/^(satellite|projectionplaneorigin)?height$/, 'h'],
];

/** A pattern of method names, PROJ's name, and what else the method implies. First match wins. */
const METHODS: readonly (readonly [RegExp, string, ((values: Values) => Values)?])[] = [
  [/^(transversemercator(3d|complex)?|gausskruger)$/, 'tmerc', negativeScale],
  [/^transversemercatorsouthorient/, 'tmerc', southOriented],
  [/^(popularvisualisationpseudomercator|mercator1spspherical)$/, 'webmerc'],
  [/^mercatorauxiliarysphere$/, 'webmerc'],
  [/^mercator(1sp|2sp|variant[ab])?$/, 'merc', (v) => ({ lat_ts: v.lat_1 ?? v.lat_0 ?? 0 })],
  [/^lambert(conformalconic|conicconformal)(1sp(variantb)?|2sp(michigan)?)?$/, 'lcc', tangentCone],
  [/^lambert(conformalconic|conicconformal)2spbelgium$/, 'lcc', belgianCone],
  [/^albers(conicequalarea|equalarea)?$/, 'aea'],
  [/^lambertazimuthalequalarea$/, 'laea'],
  [/^lambertazimuthalequalareaspherical$/, 'laea', () => ({ R_A: true })],
  [/^(modified)?azimuthalequidistant$/, 'aeqd'],
  [/^guamprojection$/, 'aeqd', () => ({ guam: true })],
  [/^(polarstereographic(variant[ab])?|stereographic(north|south)pole)$/, 'stere', polarAspect],
  [/^stereographic$/, 'stere'],
  [/^(oblique|double)stereographic$/, 'sterea'],
  [
    /^(hotineobliquemercator(varianta|azimuthnaturalorigin)?|rectifiedskeworthomorphicnaturalorigin)$/,
    'omerc',
    (v) => ({ lonc: v.lon_0 ?? 0, no_uoff: true }),
  ],
  [
    /^(hotineobliquemercator(variantb|azimuthcenter)|rectifiedskeworthomorphiccenter|obliquemercator)$/,
    'omerc',
    (v) => ({ lonc: v.lon_0 ?? 0 }),
  ],
  [/^swissoblique(cylindrical|mercator)$/, 'somerc'],
  [/^labordeobliquemercator$/, 'labrd', (v) => ({ azi: v.alpha ?? 0 })],
  [/^cassini(soldner)?$/, 'cass'],
  [/^hyperboliccassinisoldner$/, 'cass', () => ({ hyperbolic: true })],
  [/^(american)?polyconic$/, 'poly'],
  [/^krovak(northorientated)?$/, 'krovak', krovakAxes],
  [/^krovakmodified(northorientated)?$/, 'mod_krovak'],
  [/^newzealandmapgrid$/, 'nzmg'],
  [/^(colombiaurban|igacplanocartesiano)$/, 'col_urban', (v) => ({ h_0: v.h ?? 0 })],
  [
    /^(equirectangular|platecarree|equidistantcylindrical(spherical|ellipsoidal)?)$/,
    'eqc',
    trueScale,
  ],
  [/^equidistantconic$/, 'eqdc'],
  [/^(lambert)?cylindricalequalarea$/, 'cea', trueScale],
  [/^lambertcylindricalequalareaspherical$/, 'cea', (v) => ({ ...trueScale(v), R_A: true })],
  [/^behrmann$/, 'cea', () => ({ lat_ts: 30 })],
  [/^geostationarysatellite(sweepy)?$/, 'geos'],
  [/^geostationarysatellitesweepx$/, 'geos', () => ({ sweep: 'x' })],
  [/^sinusoidal$/, 'sinu'],
  [/^mollweide$/, 'moll'],
  [/^robinson$/, 'robin'],
  [/^millercylindrical$/, 'mill'],
  [/^vandergrinteni?$/, 'vandg'],
  [/^equalearth$/, 'eqearth'],
  [/^eckertiv$/, 'eck4'],
  [/^eckertvi$/, 'eck6'],
  [/^gnomonic$/, 'gnom'],
  [/^(local|(local)?orthographic)$/, 'ortho'],
  [/^bonne$/, 'bonne', (v) => ({ lat_1: v.lat_1 ?? v.lat_0 ?? 0 })],
];

function southOriented(values: Values): Values {
  return { axis: 'wsu', x_0: -Number(values.x_0 ?? 0), y_0: -Number(values.y_0 ?? 0) };
}

/** ESRI turns a map to the south by a negative scale. */
function negativeScale(values: Values): Values {
  return Number(values.k) < 0 ? { ...southOriented(values), k: -Number(values.k) } : {};
}

function trueScale(values: Values): Values {
  return { lat_ts: values.lat_1 ?? 0 };
}

function tangentCone(values: Values): Values {
  return { lat_0: values.lat_0 ?? 0, lat_1: values.lat_1 ?? values.lat_0 ?? 0 };
}

/** The Belgian variant turns the cone by 29.2985″, which is a move of the central meridian. */
function belgianCone(values: Values): Values {
  const coneConstant = 0.77164219;
  return { lon_0: Number(values.lon_0 ?? 0) + 29.2985 / 3600 / coneConstant };
}

/** The dialects disagree on which latitude holds the parallel of true scale. */
function polarAspect(values: Values): Values {
  const latitude = Number(values.lat_1 ?? values.lat_0 ?? 90);
  return { lat_0: latitude < 0 ? -90 : 90, lat_ts: latitude };
}

/** ESRI states Krovak's southing and westing as a mirror and a turn of the plane. */
function krovakAxes(values: Values): Values {
  return values.xscale === 1 && !values.gamma ? { axis: 'swu' } : {};
}

/** Whether a parameter of WKT 1, which states no unit, is an angle, a length or neither. */
export function parameterKind(name: string): 'angle' | 'length' | 'ratio' {
  if (/scale/i.test(name)) return 'ratio';
  if (/easting|northing|height/i.test(name)) return 'length';
  return /itude|meridian|parallel|azimuth|angle|rotation/i.test(name) ? 'angle' : 'ratio';
}

/**
 * `directions` are those of the CRS's axes, if it states them. A method that is not known keeps
 * its own name, so that the CRS can still be compared with others.
 */
export function projectionFromMethod(
  methodName: string,
  parameters: readonly NamedParameter[],
  directions: readonly string[] = [],
): Projection {
  // ESRI's Orthographic, which names its centre, is on the sphere; EPSG's is on the ellipsoid.
  const hasCentre = parameters.some(([name]) => name === 'Longitude_Of_Center');
  const key =
    methodName === 'Orthographic' && hasCentre ? 'orthographicspherical' : nameKey(methodName);
  const values: Values = {};
  for (const [name, value] of parameters) {
    const own = nameKey(name);
    const common = PARAMETER_NAMES.find(([pattern]) => pattern.test(own))?.[1];
    // Only the cone with one parallel and a false origin has two latitudes of origin.
    const tangent = key.endsWith('1spvariantb') && own === 'latitudeofnaturalorigin';
    values[tangent ? 'lat_1' : (common ?? own)] = value;
  }
  const known = METHODS.find(([pattern]) => pattern.test(key));
  // ESRI's switches make another projection of the same name.
  const variant =
    values.option || values.auxiliaryspheretype || (known?.[1] === 'webmerc' && values.lat_1);
  if (!known || variant) return { method: key || 'unnamed', parameters: values };
  const [, method, implied] = known;
  return { method, parameters: { ...values, ...implied?.(values), ...axisOf(directions) } };
}

/** Northing before easting is only an order, which GIS files ignore. Other directions count. */
function axisOf(directions: readonly string[]): Values {
  const axis = directions
    .slice(0, 2)
    .map((direction) => direction[0]?.toLowerCase())
    .join('');
  return /^(w[ns]|[ns]w|es|se)$/.test(axis) ? { axis: `${axis}u` } : {};
}
