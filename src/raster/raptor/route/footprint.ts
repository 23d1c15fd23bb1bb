// Where, in the zones' CRS, the rasters lie. Zones are cut to that before they are transformed,
// because a projection folds or tears what lies far from its own area onto the raster.
import type { Crs } from '../../../vector/crs/crs.js';
import { centralLongitude } from '../../../vector/crs/longitude.js';
import type { PointTransform } from '../../../vector/crs/transform.js';
import { boundsOf, isEmptyBounds, type Bounds } from '../../../vector/geometry/bounds.js';

const STEPS = 32;
const MARGIN = 0.25;
/** Keeps a vertex on the meridian where a world map is cut on the right side of that cut. */
const SEAM_GAP = 1e-9;

function sampleExtent([xMin, yMin, xMax, yMax]: Bounds): Float64Array {
  const xy = new Float64Array(2 * (STEPS + 1) ** 2);
  for (let i = 0, at = 0; i <= STEPS; i++) {
    for (let j = 0; j <= STEPS; j++) {
      xy[at++] = xMin + ((xMax - xMin) * i) / STEPS;
      xy[at++] = yMin + ((yMax - yMin) * j) / STEPS;
    }
  }
  return xy;
}

function widened([xMin, yMin, xMax, yMax]: Bounds): Bounds {
  const margin = MARGIN * Math.max(xMax - xMin, yMax - yMin);
  return [xMin - margin, yMin - margin, xMax + margin, yMax + margin];
}

function holdsPole(extent: Bounds, latitude: number, toRaster: PointTransform): boolean {
  const pole = Float64Array.of(0, latitude);
  toRaster(pole);
  const [xMin, yMin, xMax, yMax] = widened(extent);
  return pole[0] >= xMin && pole[0] <= xMax && pole[1] >= yMin && pole[1] <= yMax;
}

/** Boxes that hold all of `extent` with room to spare, or undefined if there is no telling. */
export function footprintBoxes(
  extent: Bounds,
  rasterCrs: Crs,
  zonesCrs: Crs,
  toZones: PointTransform,
  toRaster: PointTransform,
): Bounds[] | undefined {
  const samples = sampleExtent(extent);
  toZones(samples);
  if (!zonesCrs.geographic) {
    const isLocal = !samples.includes(NaN) && (!rasterCrs.geographic || extent[2] - extent[0] < 30);
    return isLocal ? [widened(boundsOf(samples))] : undefined;
  }
  if (rasterCrs.geographic) return undefined;

  const center = centralLongitude(rasterCrs);
  for (let at = 0; at < samples.length; at += 2) {
    samples[at] -= 360 * Math.round((samples[at] - center) / 360);
  }
  const sampled = boundsOf(samples);
  let [west, south, east, north] = isEmptyBounds(sampled)
    ? [-Infinity, -90, Infinity, 90]
    : widened(sampled);
  // Stop short of a pole that is not on the raster: most projections send it to infinity.
  south = Math.max(south, isEmptyBounds(sampled) ? -90 : (sampled[1] - 90) / 2);
  north = Math.min(north, isEmptyBounds(sampled) ? 90 : (sampled[3] + 90) / 2);
  if (holdsPole(extent, 90, toRaster)) [west, east, north] = [-Infinity, Infinity, 90];
  if (holdsPole(extent, -90, toRaster)) [west, east, south] = [-Infinity, Infinity, -90];
  west = Math.max(west, center - 180 + SEAM_GAP);
  east = Math.min(east, center + 180 - SEAM_GAP);
  return [-720, -360, 0, 360, 720].map((shift) => [west + shift, south, east + shift, north]);
}
