import { resolveCrs } from '../../src/vector/crs/resolve.js';
import { createTransform } from '../../src/vector/crs/transform.js';

export const resolve = (input) => resolveCrs(input, 'the test');

/** Transforms interleaved coordinates, and gives them with the warnings raised. */
export async function move(from, to, coordinates) {
  const warnings = [];
  const warn = (code, message) => warnings.push({ code, message });
  const transform = await createTransform(await resolve(from), await resolve(to), warn);
  const xy = Float64Array.from(coordinates);
  transform(xy);
  return { xy: [...xy], warnings };
}

const DEGREE = 'UNIT["Degree",0.0174532925199433]';
const geographic = (name, datum, spheroid, rest = `PRIMEM["Greenwich",0.0],${DEGREE}`) =>
  `GEOGCS["${name}",DATUM["${datum}",SPHEROID[${spheroid}]],${rest}]`;
const projected = (name, base, method, parameters, unit = '"Meter",1.0') => {
  const list = Object.entries(parameters).map(([key, value]) => `PARAMETER["${key}",${value}]`);
  return `PROJCS["${name}",${base},PROJECTION["${method}"],${list.join()},UNIT[${unit}]]`;
};
const wgs84 = geographic('GCS_WGS_1984', 'D_WGS_1984', '"WGS_1984",6378137.0,298.257223563');

/** The .prj of some EPSG codes, in ESRI's dialect: no code and no datum shift. */
export const PRJ = {
  4326: wgs84,
  3857: projected('WGS_1984_Web_Mercator_Auxiliary_Sphere', wgs84, 'Mercator_Auxiliary_Sphere', {
    False_Easting: 0,
    Central_Meridian: 0,
    Standard_Parallel_1: 0,
    Auxiliary_Sphere_Type: 0,
  }),
  31370: projected(
    'Belge_Lambert_1972',
    geographic('GCS_Belge_1972', 'D_Belge_1972', '"International_1924",6378388.0,297.0'),
    'Lambert_Conformal_Conic',
    {
      False_Easting: 150000.013,
      False_Northing: 5400088.438,
      Central_Meridian: 4.367486666666666,
      Standard_Parallel_1: 49.8333339,
      Standard_Parallel_2: 51.16666723333333,
      Latitude_Of_Origin: 90,
    },
  ),
  31468: projected(
    'DHDN_3_Degree_Gauss_Zone_4',
    geographic(
      'GCS_Deutsches_Hauptdreiecksnetz',
      'D_Deutsches_Hauptdreiecksnetz',
      '"Bessel_1841",6377397.155,299.1528128',
    ),
    'Gauss_Kruger',
    {
      False_Easting: 4500000,
      False_Northing: 0,
      Central_Meridian: 12,
      Scale_Factor: 1,
      Latitude_Of_Origin: 0,
    },
  ),
  27572: projected(
    'NTF_Paris_Lambert_Zone_II',
    geographic(
      'GCS_NTF_Paris',
      'D_NTF',
      '"Clarke_1880_IGN",6378249.2,293.4660212936265',
      'PRIMEM["Paris",2.337229166666667],UNIT["Grad",0.01570796326794897]',
    ),
    'Lambert_Conformal_Conic',
    {
      False_Easting: 600000,
      False_Northing: 2200000,
      Central_Meridian: 0,
      Standard_Parallel_1: 52,
      Scale_Factor: 0.99987742,
      Latitude_Of_Origin: 52,
    },
  ),
  2263: projected(
    'NAD_1983_StatePlane_New_York_Long_Island_FIPS_3104_Feet',
    geographic(
      'GCS_North_American_1983',
      'D_North_American_1983',
      '"GRS_1980",6378137.0,298.257222101',
    ),
    'Lambert_Conformal_Conic',
    {
      False_Easting: 984250,
      False_Northing: 0,
      Central_Meridian: -74,
      Standard_Parallel_1: 40.66666666666666,
      Standard_Parallel_2: 41.03333333333333,
      Latitude_Of_Origin: 40.16666666666666,
    },
    '"Foot_US",0.3048006096012192',
  ),
};
