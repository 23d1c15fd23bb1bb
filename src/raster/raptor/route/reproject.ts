import type { Warn } from '../../../engine/errors.js';
import type { Crs } from '../../../vector/crs/crs.js';
import { createTransform } from '../../../vector/crs/transform.js';
import { uniteBounds } from '../../../vector/geometry/bounds.js';
import type { GeometryColumn } from '../../../vector/geometry/layout.js';
import { extentOf, pixelSize, type Grid } from '../../grid.js';
import { unwrapLongitudes } from './antimeridian.js';
import { clipToBoxes } from './clip.js';
import { transformDensified } from './densify.js';
import { footprintBoxes } from './footprint.js';

/** How far, in pixels, a transformed edge may lie from its true curve. */
const BEND_TOLERANCE = 1e-3;
/** An edge of length L bends by about L² / 8R. This R, in metres, holds up to 60 km from a pole. */
const TIGHTEST_CURVE = 60_000;
const LONG_EDGE_METRES = 100_000;
const METRES_PER_DEGREE = 111_320;

const metresPerUnit = (crs: Crs): number => (crs.geographic ? METRES_PER_DEGREE : crs.unitMetres);

/** Moves zones into the CRS that `grids` share. What cannot meet them may be cut away. */
export async function reprojectZones(
  geometries: GeometryColumn,
  from: Crs,
  to: Crs,
  grids: readonly Grid[],
  warn: Warn,
): Promise<{ geometries: GeometryColumn; damagedRows: number[] }> {
  const transform = await createTransform(from, to, warn);
  const inverse = await createTransform(to, from, () => undefined);
  const extent = grids.map((grid) => extentOf(grid)).reduce(uniteBounds);
  const boxes = footprintBoxes(extent, to, from, inverse, transform);

  const finestPixel = grids.reduce((least, grid) => Math.min(least, ...pixelSize(grid)), Infinity);
  const tolerance = BEND_TOLERANCE * finestPixel;
  const shortMetres = Math.sqrt(8 * TIGHTEST_CURVE * tolerance * metresPerUnit(to));
  const moved = transformDensified(boxes ? clipToBoxes(geometries, boxes) : geometries, {
    transform,
    tolerance,
    shortEdge: shortMetres / metresPerUnit(from),
    longEdge: LONG_EDGE_METRES / metresPerUnit(from),
    targetWraps: to.geographic,
  });
  if (!to.geographic) return moved;
  return { ...moved, geometries: unwrapLongitudes(moved.geometries, false).geometries };
}
