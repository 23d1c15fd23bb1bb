/** An EPSG code (4326 or 'EPSG:4326'), WKT 1 or 2, an ESRI .prj, a PROJ string, or PROJJSON. */
export type CrsInput = string | number | object;

export interface Ellipsoid {
  /** In metres. */
  readonly semiMajor: number;
  /** 0 for a sphere. */
  readonly inverseFlattening: number;
}

export interface Datum extends Ellipsoid {
  /** 'EPSG:6326', where the table knows the datum. */
  readonly id: string | null;
  readonly name: string;
  /** Degrees east of Greenwich. */
  readonly meridian: number;
  /** The seven numbers of `+towgs84`, where the definition overrides the table's shifts. */
  readonly toWgs84?: readonly number[];
  /** The grid files that the definition asks for. */
  readonly grids?: string;
}

/** A map projection in PROJ's terms: angles in degrees, lengths in metres, flags as `true`. */
export interface Projection {
  /** 'longlat' for a geographic CRS, 'local' for one that is not tied to the Earth. */
  readonly method: string;
  readonly parameters: Readonly<Record<string, number | string | true>>;
}

/** A resolved coordinate reference system, as plain data. */
export interface Crs {
  /** 'EPSG:32617', where the definition is known by a code. */
  readonly id: string | null;
  readonly name: string;
  /** A canonical PROJ string: one CRS has one, however it was spelt. */
  readonly definition: string;
  /** Whether coordinates are longitude and latitude. */
  readonly geographic: boolean;
  /** Metres in one unit of a projected CRS; 1 for a geographic one. */
  readonly unitMetres: number;
  /** Degrees in one unit of a geographic CRS: 1, but for the few in grads. 1 for a projected one. */
  readonly unitDegrees: number;
  readonly datum: Datum;
  readonly projection: Projection;
}

export const WGS84: Crs = {
  id: 'EPSG:4326',
  name: 'WGS 84',
  definition: '+proj=longlat +datum=WGS84',
  geographic: true,
  unitMetres: 1,
  unitDegrees: 1,
  datum: {
    id: 'EPSG:6326',
    name: 'WGS 84',
    semiMajor: 6378137,
    inverseFlattening: 298.257223563,
    meridian: 0,
  },
  projection: { method: 'longlat', parameters: {} },
};

/** Whether coordinates mean the same in both, so that no transform is needed. */
export function sameCrs(a: Crs | null, b: Crs | null): boolean {
  return a === null || b === null ? a === b : a.definition === b.definition;
}

/** Text that names the CRS and is itself a `CrsInput`. */
export function crsText(crs: Crs): string {
  return crs.id ?? crs.definition;
}

/** The CRS as a message names it. */
export function crsLabel(crs: Crs): string {
  if (crs.id) return `${crs.id} (${crs.name})`;
  return /^(unknown|unnamed|)$/i.test(crs.name) ? `'${crs.definition}'` : `'${crs.name}'`;
}
