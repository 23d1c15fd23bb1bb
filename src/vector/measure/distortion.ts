import type { Warn } from '../../engine/errors.js';
import { crsLabel, type Crs } from '../crs/crs.js';
import {
  eccentricitySquared,
  parallelRadius,
  RADIANS_PER_DEGREE,
  wrapAngle,
} from '../crs/ellipsoid.js';
import { obstacleOf } from '../crs/formulas.js';
import { projectorOf } from '../crs/project.js';

export type Measure = 'Areas' | 'Lengths';

const MAX_SCALE_ERROR = 0.05;
const PROBE_METRES = 100;
const MAX_SAMPLES = 64;
const EQUAL_AREA = new Set([
  'aea',
  'laea',
  'cea',
  'sinu',
  'moll',
  'eqearth',
  'eck4',
  'eck6',
  'bonne',
]);

/** Gives a function that warns, once, if the plane's scale is off at a point. */
export function createScaleCheck(
  crs: Crs | null,
  measure: Measure,
  warn: Warn,
): (x: number, y: number) => void {
  if (!crs || obstacleOf(crs) || (measure === 'Areas' && EQUAL_AREA.has(crs.projection.method))) {
    return () => undefined;
  }
  const { toDegrees } = projectorOf(crs);
  const step = PROBE_METRES / crs.unitMetres;
  let warned = false;
  return (x, y) => {
    if (warned) return;
    const probes = Float64Array.of(x, y, x + step, y, x, y + step);
    toDegrees(probes);
    warned = scalesAt(probes, crs, measure).some((scale) => Math.abs(scale - 1) > MAX_SCALE_ERROR);
    if (!warned) return;
    warn(
      'DISTORTED_MEASURE',
      `${measure} are measured in the plane of ${crsLabel(crs)}, whose scale is off by over 5% ` +
        'where the data lie. For true measures, transform to EPSG:4326 first with toCrs.',
    );
  };
}

/** Checks the scale at vertices spread through a column. */
export function checkScale(xy: Float64Array, crs: Crs | null, measure: Measure, warn: Warn): void {
  const check = createScaleCheck(crs, measure, warn);
  const stride = 2 * Math.ceil(xy.length / 2 / MAX_SAMPLES);
  for (let i = 0; i < xy.length; i += stride) check(xy[i], xy[i + 1]);
}

/** Map size over true size: of an area, or of a length in the best and worst directions. */
function scalesAt(probes: Float64Array, { datum }: Crs, measure: Measure): number[] {
  const e2 = eccentricitySquared(datum);
  const latitude = probes[1] * RADIANS_PER_DEGREE;
  // So near a pole, a step in the plane is no small step in longitude.
  if (Math.abs(probes[1]) > 89.5) return [];
  const degree = (datum.semiMajor * RADIANS_PER_DEGREE) / PROBE_METRES;
  const perLongitude = degree * parallelRadius(latitude, e2);
  const perLatitude = (degree * (1 - e2)) / (1 - e2 * Math.sin(latitude) ** 2) ** 1.5;
  const [a, b] = [2, 4].map((at) => wrapAngle(probes[at] - probes[0], 360) * perLongitude);
  const [c, d] = [3, 5].map((at) => (probes[at] - probes[1]) * perLatitude);
  if (measure === 'Areas') return [1 / Math.abs(a * d - b * c)];
  const sum = Math.hypot(a + d, b - c);
  const difference = Math.hypot(a - d, b + c);
  return [2 / (sum + difference), 2 / Math.abs(sum - difference)];
}
