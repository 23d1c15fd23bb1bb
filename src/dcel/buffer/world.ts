// A map of the globe has two edges that are one meridian. What passes one comes back at the other.
import { boundsOf, type Bounds } from '../../vector/geometry/bounds.js';
import { GeometryBuilder } from '../../vector/geometry/builder.js';
import type { GeometryColumn } from '../../vector/geometry/layout.js';
import { isJump } from '../../vector/geometry/unwrap.js';
import type { Globe } from '../../vector/measure/globe.js';
import { PathList, type Paths } from '../input/paths.js';
import { Role } from '../model.js';
import { widened } from './cover.js';
import type { Pen } from './model.js';

export function mapBox(globe: Globe, westEdge: number): Bounds {
  return [westEdge, globe.yAt(-Math.PI), westEdge + globe.turn, globe.yAt(Math.PI)];
}

/** Each stroke, or solid, on every turn of the globe on which it reaches into the map. */
export function ontoMap(paths: Paths, globe: Globe, westEdge: number, pen?: Pen): Paths {
  const { xy, starts, codes } = paths;
  const { turn } = globe;
  const lapsOf = (start: number, end: number): [number, number] => {
    const bounds = boundsOf(xy, start, end);
    const [west, , east] = pen ? widened(bounds, pen) : bounds;
    return [Math.floor((west - westEdge) / turn), Math.ceil((east - westEdge) / turn)];
  };
  const [firstLap, endLap] = lapsOf(0, xy.length / 2);
  if (codes.length === 0 || (firstLap === 0 && endLap === 1)) return paths;
  const list = new PathList(xy.length / 2);
  for (let first = 0, end = 1; first < codes.length; first = end++) {
    while (!pen && codes[end] === Role.Hole) end++;
    const [from, to] = lapsOf(starts[first], starts[first + 1]);
    for (let lap = from; lap < Math.min(to, from + 4); lap++) {
      for (let path = first; path < end; path++) {
        for (let i = 2 * starts[path]; i < 2 * starts[path + 1]; i += 2)
          list.points.push(xy[i] - lap * turn, xy[i + 1]);
        list.end(codes[path]);
      }
    }
  }
  return list.finish();
}

/** Halves each edge that is so wide that it would be read as going the other way round. */
export function withoutJumps(
  polygons: GeometryColumn,
  globe: Globe | undefined,
  isTooWide: typeof isJump = isJump,
): GeometryColumn {
  const { types, rowParts, partRings, ringVertices, dimensions, xy } = polygons;
  const [west, , east] = boundsOf(xy);
  if (!globe || !(east - west > globe.turn / 2)) return polygons;
  const builder = new GeometryBuilder(types.length, xy.length / 2);
  for (let row = 0; row < types.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
        for (let i = 2 * ringVertices[ring]; i < 2 * ringVertices[ring + 1]; i += 2) {
          if (i > 2 * ringVertices[ring] && isTooWide(xy[i] - xy[i - 2], globe.turn))
            builder.addVertex((xy[i - 2] + xy[i]) / 2, (xy[i - 1] + xy[i + 1]) / 2);
          builder.addVertex(xy[i], xy[i + 1]);
        }
        builder.endRing();
      }
      builder.endPart(dimensions[part]);
    }
    builder.endRow(types[row]);
  }
  return builder.finish();
}
