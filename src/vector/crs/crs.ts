/** An EPSG code (4326 or 'EPSG:4326'), WKT 1 or 2, an ESRI .prj, a PROJ string, or PROJJSON. */
export type CrsInput = string | number | object;

/** A resolved coordinate reference system, as plain data. */
export interface Crs {
  /** 'EPSG:32617', where the definition is known by a code. */
  readonly id: string | null;
  readonly name: string;
  /** The PROJ string that transforms run on. */
  readonly definition: string;
  /** Whether coordinates are longitude and latitude, in degrees. */
  readonly geographic: boolean;
  /** Metres in one unit of a projected CRS; 1 for a geographic one. */
  readonly unitMetres: number;
}

export const WGS84: Crs = {
  id: 'EPSG:4326',
  name: 'WGS 84',
  definition: '+proj=longlat +datum=WGS84',
  geographic: true,
  unitMetres: 1,
};

/** Whether coordinates mean the same in both, so that no transform is needed. */
export function sameCrs(a: Crs | null, b: Crs | null): boolean {
  return a === null || b === null ? a === b : a.definition === b.definition;
}

/** Text that names the CRS and is itself a `CrsInput`. */
export function crsText(crs: Crs): string {
  return crs.id ?? crs.definition;
}
