import type { Bounds } from '../../vector/geometry/bounds.js';
import type { GeometryColumn } from '../../vector/geometry/layout.js';
import type { Globe } from '../../vector/measure/globe.js';
import { PathList, type Paths } from '../input/paths.js';
import { Role } from '../model.js';

/** What some features cover once they are widened. Nothing is united yet. */
export interface Footprint {
  /** Closed rings, whose codes are their roles. A shell comes before its holes. */
  readonly solids: Paths;
  /** Lines and points, which cover everything within the pen's radius. */
  readonly strokes: Paths;
}

/** How strokes are widened. */
export interface Pen {
  readonly metres: number;
  /** Edges in a quarter of a circle. */
  readonly arcSegments: number;
  readonly globe: Globe | undefined;
  readonly unitMetres: number;
}

export const NO_PATHS: Paths = new PathList().finish();

/** How far an edge of an arc lies inside the true circle, in metres. */
export function sagittaOf({ metres, arcSegments }: Pen): number {
  return metres * (1 - Math.cos(Math.PI / 4 / arcSegments));
}

export function solidOfBox([west, south, east, north]: Bounds): Paths {
  const xy = Float64Array.of(west, south, east, south, east, north, west, north, west, south);
  return { xy, starts: Int32Array.of(0, 5), codes: Int32Array.of(Role.Shell) };
}

/** The rings of polygons whose rings are closed. No vertex is copied. */
export function solidsOf({ xy, partRings, ringVertices }: GeometryColumn): Paths {
  const codes = new Int32Array(ringVertices.length - 1).fill(Role.Hole);
  for (let part = 0; part + 1 < partRings.length; part++) codes[partRings[part]] = Role.Shell;
  return { xy, starts: ringVertices, codes };
}

export function addPath(list: PathList, { xy, starts, codes }: Paths, path: number): void {
  list.points.pushRange(xy, starts[path], starts[path + 1]);
  list.end(codes[path]);
}

export function joinPaths(batches: readonly Paths[]): Paths {
  const filled = batches.filter(({ codes }) => codes.length > 0);
  if (filled.length < 2) return filled[0] ?? NO_PATHS;
  const list = new PathList(filled.reduce((total, { xy }) => total + xy.length / 2, 0));
  for (const paths of filled)
    for (let path = 0; path < paths.codes.length; path++) addPath(list, paths, path);
  return list.finish();
}

export function isClosed({ xy, starts }: Paths, path: number): boolean {
  const first = 2 * starts[path];
  const last = 2 * starts[path + 1] - 2;
  return last - first >= 6 && xy[first] === xy[last] && xy[first + 1] === xy[last + 1];
}
