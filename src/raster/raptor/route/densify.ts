import type { PointTransform } from '../../../vector/crs/transform.js';
import { GeometryBuilder } from '../../../vector/geometry/builder.js';
import { Dimension, GeometryType, type GeometryColumn } from '../../../vector/geometry/layout.js';

const MOST_HALVINGS = 18;

export interface Densifying {
  readonly transform: PointTransform;
  /** How far, in target units, a chord may lie from the true curve of its edge. */
  readonly tolerance: number;
  /** Edges shorter than this, in source units, cannot bend that much. */
  readonly shortEdge: number;
  /** Longer edges are always halved, since an S-shaped curve passes through its chord's middle. */
  readonly longEdge: number;
  readonly targetWraps: boolean;
}

/** A point in the source CRS, then in the target CRS. */
type Placed = readonly [x: number, y: number, targetX: number, targetY: number];

class Densifier {
  /** Whether a vertex was left out because the target CRS has no place for it. */
  lostVertex = false;
  private readonly point = new Float64Array(2);

  constructor(
    private readonly options: Densifying,
    private readonly into: GeometryBuilder,
  ) {}

  add(x: number, y: number, dimension: number): void {
    if (!Number.isNaN(x)) return this.into.addVertex(x, y);
    this.lostVertex = true;
    if (dimension === Dimension.Line) this.into.endPart(dimension);
  }

  /** Adds the points strictly between two. It treats both alike, so neighbours stay neighbours. */
  addBetween(a: Placed, b: Placed, dimension: number, depth: number = 0): void {
    const { transform, shortEdge, longEdge } = this.options;
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    if (length <= shortEdge || depth === MOST_HALVINGS) return;
    const { point } = this;
    const x = (point[0] = (a[0] + b[0]) / 2);
    const y = (point[1] = (a[1] + b[1]) / 2);
    transform(point);
    const middle: Placed = [x, y, point[0], point[1]];
    if (length <= longEdge && this.isStraight(a, middle, b)) return;
    this.addBetween(a, middle, dimension, depth + 1);
    this.add(middle[2], middle[3], dimension);
    this.addBetween(middle, b, dimension, depth + 1);
  }

  private isStraight(a: Placed, middle: Placed, b: Placed): boolean {
    if (Number.isNaN(a[2]) && Number.isNaN(b[2])) return Number.isNaN(middle[2]);
    const fromMiddle = ([, , x]: Placed): number => {
      const step = x - middle[2];
      return this.options.targetWraps ? step - 360 * Math.round(step / 360) : step;
    };
    const [ax, ay, bx, by] = [fromMiddle(a), a[3] - middle[3], fromMiddle(b), b[3] - middle[3]];
    const isBetween = ax * bx + ay * by <= 0;
    const chord = Math.hypot(bx - ax, by - ay);
    return isBetween && Math.abs(ax * by - ay * bx) <= this.options.tolerance * chord;
  }
}

/** Transforms geometries, adding points where an edge, straight in its own CRS, bends. */
export function transformDensified(
  geometries: GeometryColumn,
  options: Densifying,
): { geometries: GeometryColumn; damagedRows: number[] } {
  const { types, rowParts, partRings, ringVertices, dimensions, xy } = geometries;
  const target = xy.slice();
  options.transform(target);
  const moved = new GeometryBuilder(types.length, xy.length / 2);
  const densifier = new Densifier(options, moved);
  const placed = (at: number): Placed => [xy[at], xy[at + 1], target[at], target[at + 1]];
  const damagedRows: number[] = [];
  for (let row = 0; row < types.length; row++) {
    densifier.lostVertex = false;
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      const dimension = dimensions[part];
      for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
        const start = 2 * ringVertices[ring];
        const end = 2 * ringVertices[ring + 1];
        for (let at = start; at < end; at += 2) {
          densifier.add(target[at], target[at + 1], dimension);
          const next = at + 2 < end ? at + 2 : dimension === Dimension.Polygon ? start : at;
          const reach = Math.abs(xy[next] - xy[at]) + Math.abs(xy[next + 1] - xy[at + 1]);
          if (reach > options.shortEdge) densifier.addBetween(placed(at), placed(next), dimension);
        }
        moved.endRing();
      }
      moved.endPart(dimension);
    }
    moved.endRow(types[row]);
    if (densifier.lostVertex && types[row] !== GeometryType.Point) damagedRows.push(row);
  }
  return { geometries: moved.finish(), damagedRows };
}
