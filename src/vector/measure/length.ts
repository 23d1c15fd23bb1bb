import type { Warn } from '../../engine/errors.js';
import type { Crs } from '../crs/crs.js';
import { eccentricitySquared, flatteningOf, RADIANS_PER_DEGREE } from '../crs/ellipsoid.js';
import { Dimension, GeometryType, type GeometryColumn } from '../geometry/layout.js';
import { checkScale } from './distortion.js';
import { checkLatitudes, curvedSurfaceOf, type CurvedSurface } from './surface.js';

type Distance = (x1: number, y1: number, x2: number, y2: number) => number;

/** Up to this many radians (2 km), the ellipsoid is flat to a few parts in a billion. */
const SHORT_EDGE = 3e-4;

/** Metres of each row's lines and polygon rings, or units with no CRS. NaN if missing. */
export async function measureLengths(
  geometries: GeometryColumn,
  crs: Crs | null,
  warn: Warn,
): Promise<Float64Array> {
  const { types, rowParts, partRings, ringVertices, dimensions, xy } = geometries;
  checkLatitudes(xy, crs);
  const surface = curvedSurfaceOf(crs);
  if (!surface && dimensions.some((dimension) => dimension !== Dimension.Point))
    checkScale(xy, crs, 'Lengths', warn);
  const distance = surface ? await geodesicDistance(surface) : planeDistance(crs?.unitMetres ?? 1);
  const lengths = new Float64Array(types.length);
  for (let row = 0; row < types.length; row++) {
    let length = 0;
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
        const first = 2 * ringVertices[ring];
        const last = 2 * ringVertices[ring + 1] - 2;
        for (let i = first; i < last; i += 2)
          length += distance(xy[i], xy[i + 1], xy[i + 2], xy[i + 3]);
        if (dimensions[part] === Dimension.Polygon) {
          length += distance(xy[last], xy[last + 1], xy[first], xy[first + 1]);
        }
      }
    }
    lengths[row] = types[row] === GeometryType.Missing ? NaN : length;
  }
  return lengths;
}

function planeDistance(unitMetres: number): Distance {
  return (x1, y1, x2, y2) => unitMetres * Math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2);
}

async function geodesicDistance({
  ellipsoid,
  radiansPerUnit,
  latitudeAt,
}: CurvedSurface): Promise<Distance> {
  const { Geodesic } = (await import('geographiclib-geodesic')).default;
  const geodesic = new Geodesic.Geodesic(ellipsoid.semiMajor, flatteningOf(ellipsoid));
  const e2 = eccentricitySquared(ellipsoid);
  return (x1, y1, x2, y2) => {
    const from = latitudeAt(y1);
    const to = latitudeAt(y2);
    const across = (x2 - x1) * radiansPerUnit;
    if (Math.abs(across) + Math.abs(to - from) > SHORT_EDGE) {
      const degree = RADIANS_PER_DEGREE;
      return geodesic.Inverse(from / degree, 0, to / degree, across / degree, Geodesic.DISTANCE)
        .s12!;
    }
    const cos = Math.cos((from + to) / 2);
    const w2 = 1 - e2 * (1 - cos * cos);
    const north = ((to - from) * (1 - e2)) / w2;
    return ellipsoid.semiMajor * Math.sqrt(((across * cos) ** 2 + north * north) / w2);
  };
}
