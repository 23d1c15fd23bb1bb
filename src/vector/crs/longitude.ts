import { assembleCrs, numberOf } from './canonical.js';
import { WGS84, type Crs } from './crs.js';
import { datumText } from './datum.js';

/** The meridian that a map is centred on, in the degrees of `geographicBase`; 0 if it has none. */
export function centralLongitude({ projection }: Crs): number {
  const name = ['lon_0', 'lonc', 'lon_wrap'].find((key) => key in projection.parameters);
  return name ? numberOf(projection, name) : 0;
}

/** The longitude and latitude that a projection stands on. Itself, if geographic or local. */
export function geographicBase(crs: Crs): Crs {
  if (crs.geographic || crs.projection.method === 'local') return crs;
  const { datum } = crs;
  const parts = { id: null, name: datum.name, datum, projection: WGS84.projection };
  const base = assembleCrs(parts, 1, datumText(datum));
  return base.definition === WGS84.definition ? WGS84 : base;
}
