// The names under which the common projections are written, in each notation.
import type { Projection } from './crs.js';

interface Names {
  readonly epsg: string;
  /** In GDAL's WKT 1. Absent where that has no name for it. */
  readonly wkt?: string;
  readonly esri: string;
}

export interface NamedParameter extends Names {
  /** PROJ's name. */
  readonly key: string;
}

export interface NamedMethod extends Names {
  readonly parameters: readonly NamedParameter[];
}

function parameter(key: string, epsg: string, esri: string, wkt?: string): NamedParameter {
  return { key, epsg, esri, wkt: wkt ?? esri.toLowerCase() };
}

const LATITUDE = parameter('lat_0', 'Latitude of natural origin', 'Latitude_Of_Origin');
const LONGITUDE = parameter('lon_0', 'Longitude of natural origin', 'Central_Meridian');
const SCALE = parameter('k', 'Scale factor at natural origin', 'Scale_Factor');
const FIRST = parameter('lat_1', 'Latitude of 1st standard parallel', 'Standard_Parallel_1');
const SECOND = parameter('lat_2', 'Latitude of 2nd standard parallel', 'Standard_Parallel_2');
const OFFSETS = [
  parameter('x_0', 'False easting', 'False_Easting'),
  parameter('y_0', 'False northing', 'False_Northing'),
];
const ORIGIN = [LATITUDE, LONGITUDE, ...OFFSETS];
const SCALED = [LATITUDE, LONGITUDE, SCALE, ...OFFSETS];
const WORLD = [LONGITUDE, ...OFFSETS];
const CONE = [
  { ...LATITUDE, epsg: 'Latitude of false origin' },
  { ...LONGITUDE, epsg: 'Longitude of false origin' },
  SECOND,
  FIRST,
  { ...OFFSETS[0], epsg: 'Easting at false origin' },
  { ...OFFSETS[1], epsg: 'Northing at false origin' },
];

/** GDAL calls the origin of some projections their centre. */
function centred([latitude, longitude, ...rest]: readonly NamedParameter[]): NamedParameter[] {
  return [
    { ...latitude, wkt: 'latitude_of_center' },
    { ...longitude, wkt: 'longitude_of_center' },
    ...rest,
  ];
}

function method(
  epsg: string,
  parameters: readonly NamedParameter[],
  wkt: string = epsg.replaceAll(' ', '_'),
  esri: string = wkt,
): NamedMethod {
  return { epsg, wkt, esri, parameters };
}

const METHODS: ReadonlyMap<string, NamedMethod> = new Map(
  Object.entries({
    tmerc: method('Transverse Mercator', SCALED),
    lcc: method(
      'Lambert Conic Conformal (2SP)',
      CONE,
      'Lambert_Conformal_Conic_2SP',
      'Lambert_Conformal_Conic',
    ),
    aea: method('Albers Equal Area', centred(CONE), 'Albers_Conic_Equal_Area', 'Albers'),
    laea: method('Lambert Azimuthal Equal Area', centred(ORIGIN)),
    aeqd: method('Azimuthal Equidistant', centred(ORIGIN)),
    sterea: method('Oblique Stereographic', SCALED, undefined, 'Double_Stereographic'),
    cass: method('Cassini-Soldner', ORIGIN, 'Cassini_Soldner', 'Cassini'),
    poly: method('American Polyconic', ORIGIN, 'Polyconic'),
    moll: method('Mollweide', WORLD),
    sinu: method('Sinusoidal', WORLD),
    robin: method('Robinson', WORLD),
    eck4: method('Eckert IV', WORLD),
    eck6: method('Eckert VI', WORLD),
    eqearth: { epsg: 'Equal Earth', esri: 'Equal_Earth', parameters: WORLD },
    webmerc: {
      epsg: 'Popular Visualisation Pseudo Mercator',
      esri: 'Mercator_Auxiliary_Sphere',
      parameters: [{ ...LATITUDE, esri: 'Standard_Parallel_1' }, ...WORLD],
    },
    cea: method(
      'Lambert Cylindrical Equal Area',
      [{ ...FIRST, key: 'lat_ts' }, ...WORLD],
      'Cylindrical_Equal_Area',
    ),
  }),
);

const TANGENT_CONE = method(
  'Lambert Conic Conformal (1SP)',
  SCALED,
  'Lambert_Conformal_Conic_1SP',
  'Lambert_Conformal_Conic_1SP',
);

function polar(isNorth: boolean): NamedMethod {
  const parallel = { key: 'lat_ts', esri: 'Standard_Parallel_1', wkt: 'latitude_of_origin' };
  return method(
    'Polar Stereographic (variant B)',
    [
      { ...parallel, epsg: 'Latitude of standard parallel' },
      { ...LONGITUDE, epsg: 'Longitude of origin' },
      ...OFFSETS,
    ],
    'Polar_Stereographic',
    `Stereographic_${isNorth ? 'North' : 'South'}_Pole`,
  );
}

/** Undefined where no name here states every parameter of the projection. */
export function methodOf({ method: name, parameters }: Projection): NamedMethod | undefined {
  const { lat_0: origin, lat_1: first, lat_2: second, lat_ts: trueScale } = parameters;
  let found = METHODS.get(name);
  let implied: string[] = [];
  if (name === 'lcc' && origin === first && first === second && 'k' in parameters) {
    [found, implied] = [TANGENT_CONE, ['lat_1', 'lat_2']];
  } else if (name === 'stere' && trueScale !== undefined) {
    [found, implied] = [polar(Number(origin) > 0), ['lat_0']];
  }
  const stated = [...implied, ...(found?.parameters ?? []).map(({ key }) => key)];
  return Object.keys(parameters).every((key) => stated.includes(key)) ? found : undefined;
}
