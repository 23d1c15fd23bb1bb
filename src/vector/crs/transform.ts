import { GeoframesError, type Warn } from '../../engine/errors.js';
import { crsLabel, sameCrs, type Crs } from './crs.js';

export { transformBounds } from './transform-bounds.js';

/**
 * Transforms interleaved coordinates in place. x is easting or longitude. A point that cannot be
 * transformed becomes NaN, NaN.
 */
export type PointTransform = (xy: Float64Array) => void;

export async function createTransform(from: Crs, to: Crs, warn: Warn): Promise<PointTransform> {
  if (sameCrs(from, to)) return () => undefined;
  const [{ obstacleOf }, { projectorOf }, { datumSteps }] = await Promise.all([
    import('./formulas.js'),
    import('./project.js'),
    import('./datum-shift.js'),
  ]);
  const refusal = (reason: string): GeoframesError =>
    new GeoframesError(
      'UNSUPPORTED',
      `Cannot transform from ${crsLabel(from)} to ${crsLabel(to)}: ${reason}.`,
    );
  for (const crs of [from, to]) {
    const obstacle = obstacleOf(crs);
    if (!obstacle) continue;
    throw refusal(
      `the ${crs === from ? 'first' : 'second'} ${obstacle}. Bring the inputs into one CRS ` +
        'beforehand, or name the right one with the `crs` option',
    );
  }
  if (Math.abs(from.datum.semiMajor / to.datum.semiMajor - 1) > 0.01) {
    throw refusal('their ellipsoids are those of different planets');
  }
  const steps = [
    projectorOf(from).toDegrees,
    ...datumSteps(from, to, warn),
    projectorOf(to).fromDegrees,
  ];
  return (xy) => {
    for (const step of steps) step(xy);
  };
}
