import type { Crs } from '../../vector/crs/crs.js';
import { boundsOf } from '../../vector/geometry/bounds.js';
import type { Globe } from '../../vector/measure/globe.js';
import { curvedSurfaceOf } from '../../vector/measure/surface.js';

/** From where to where some vertices reach, in turns of the globe. */
export type Span = readonly [west: number, east: number];

/** Undefined where the CRS does not wrap. */
export function spanOf(xy: Float64Array, crs: Crs | null): Span | undefined {
  const surface = curvedSurfaceOf(crs);
  if (!surface || xy.length === 0) return undefined;
  const [west, , east] = boundsOf(xy);
  const turn = (2 * Math.PI) / surface.radiansPerUnit;
  return [west / turn, east / turn];
}

/** The globe, if the span is so wide that an edge may cross the antimeridian. */
export async function globeIfWide(
  span: Span | undefined,
  crs: Crs | null,
): Promise<Globe | undefined> {
  if (!span || span[1] - span[0] <= 0.75) return undefined;
  return (await import('../../vector/measure/globe.js')).globeOf(crs);
}
