import { Dimension, type GeometryColumn } from '../../vector/geometry/layout.js';
import { isRing, Role, sourcesOf, type Cell, type Sources } from '../model.js';
import { isHomeOf } from '../partition.js';
import { samePoint } from '../predicates.js';
import { IntList, offsetList, PointList, rebased } from '../support/lists.js';
import { holdShape } from '../support/shapes.js';

/** Rings, lines and points, or stretches of them. */
export interface Paths {
  readonly xy: Float64Array;
  /** Path p has the vertices from `starts[p]` up to `starts[p + 1]`. */
  readonly starts: Int32Array;
  /** The code of each path. Along a line it rises by 2 with each segment. */
  readonly codes: Int32Array;
}

export interface SourcedPaths {
  readonly paths: Paths;
  readonly sources: Sources;
}

/** Collects paths. `end` must follow the vertices of each. */
export class PathList {
  readonly points: PointList;
  private readonly starts = offsetList();
  private readonly codes = new IntList();

  constructor(expectedVertices?: number) {
    this.points = new PointList(expectedVertices);
    holdShape(this);
  }

  end(code: number): void {
    this.starts.push(this.points.length);
    this.codes.push(code);
  }

  finish(): Paths {
    return { xy: this.points.view(), starts: this.starts.view(), codes: this.codes.view() };
  }
}

/**
 * The paths of some geometries, whose rows are the features. With `asLines`, rings count as lines.
 * Rows with a ring that is open or has no extent are added to `faulty`.
 */
export function pathsOfGeometries(
  geometries: GeometryColumn,
  asLines: boolean,
  faulty: IntList,
): SourcedPaths {
  const { rowParts, partRings, dimensions } = geometries;
  const { xy, starts } = closeRings(geometries, faulty);
  const codes = new Int32Array(starts.length - 1);
  const roles = new IntList(codes.length);
  const features = new IntList(codes.length);
  for (let row = 0; row + 1 < rowParts.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      for (let path = partRings[part]; path < partRings[part + 1]; path++) {
        let role: number = path === partRings[part] ? Role.Shell : Role.Hole;
        if (dimensions[part] === Dimension.Point) role = Role.Point;
        else if (asLines || dimensions[part] === Dimension.Line) role = Role.Line;
        codes[path] = 2 * roles.length;
        const count = role === Role.Line ? Math.max(starts[path + 1] - starts[path] - 1, 1) : 1;
        for (let i = 0; i < count; i++) {
          roles.push(role);
          features.push(row);
        }
      }
    }
  }
  const sources = sourcesOf(new Uint8Array(roles.view()), features.view());
  return { paths: { xy, starts, codes }, sources };
}

function closeRings(geometries: GeometryColumn, faulty: IntList): Pick<Paths, 'xy' | 'starts'> {
  const { rowParts, partRings, dimensions, ringVertices, xy } = geometries;
  const open = new Set<number>();
  for (let row = 0; row + 1 < rowParts.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      if (dimensions[part] !== Dimension.Polygon) continue;
      for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
        const first = ringVertices[ring];
        const last = ringVertices[ring + 1] - 1;
        let apart = last;
        while (apart > first && samePoint(xy, first, apart)) apart--;
        if (apart === last || apart === first) faulty.push(row);
        if (apart === last && last > first) open.add(ring);
      }
    }
  }
  if (open.size === 0) return { xy, starts: ringVertices };
  const closed = new PathList(xy.length / 2 + open.size);
  for (let ring = 0; ring + 1 < ringVertices.length; ring++) {
    closed.points.pushRange(xy, ringVertices[ring], ringVertices[ring + 1]);
    if (open.has(ring)) closed.points.pushVertex(xy, ringVertices[ring]);
    closed.end(0);
  }
  return closed.finish();
}

/** The edges that a built cell speaks for, as paths with the same sources. */
export function pathsOfCell(cell: Cell, { roles }: Sources): Paths {
  const { xy, origins, codeStarts, codes } = cell;
  const isHome = new Uint8Array(origins.length / 2).map((_, edge) => +isHomeOf(cell, edge));
  const taken = new Uint8Array(codes.length);
  const paths = new PathList(codes.length);
  for (let edge = 0; edge < isHome.length; edge++) {
    for (let use = codeStarts[edge]; isHome[edge] && use < codeStarts[edge + 1]; use++) {
      if (taken[use]) continue;
      const role = roles[codes[use] >> 1];
      paths.points.pushVertex(xy, origins[2 * edge]);
      if (role !== Role.Point) paths.points.pushVertex(xy, origins[2 * edge + 1]);
      // A ring mostly goes on along the next edge, at the same place in its list.
      for (let after = edge + 1; isRing(role) && isHome[after]; after++) {
        const same = codeStarts[after] + use - codeStarts[edge];
        if (same >= codeStarts[after + 1] || codes[same] !== codes[use] || taken[same]) break;
        if (origins[2 * after] !== origins[2 * after - 1]) break;
        taken[same] = 1;
        paths.points.pushVertex(xy, origins[2 * after + 1]);
      }
      paths.end(codes[use]);
    }
  }
  return paths.finish();
}

/** Cuts paths into batches of whole paths, each with about so many vertices. No vertex is copied. */
export function* batchesOf({ xy, starts, codes }: Paths, vertices: number): Generator<Paths, void> {
  for (let first = 0, end = 1; first < codes.length; first = end++) {
    const base = starts[first];
    while (end < codes.length && starts[end] - base < vertices) end++;
    yield {
      xy: xy.subarray(2 * base, 2 * starts[end]),
      starts: rebased(starts, first, end),
      codes: codes.subarray(first, end),
    };
  }
}
