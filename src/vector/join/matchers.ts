// The three ways in which a row finds its partners: by a predicate, within a distance, or nearest.
import { firstVertex, GeometryType, type GeometryColumn } from '../geometry/layout.js';
import type { Metric } from '../measure/metric.js';
import { DistanceSearch } from '../relate/distance.js';
import { locate } from '../relate/locate.js';
import type { Predicate } from '../relate/predicate-names.js';
import { Operand, POINT_LOCATIONS, TESTS } from '../relate/predicates.js';
import { shapesOf } from '../relate/shapes.js';
import { RowSearch, type IndexedLayer } from './layer-index.js';
import type { Pairs } from './pairs.js';
import { gridOf, type PointGrid } from './point-grid.js';

export type Condition =
  | { readonly kind: 'predicate'; readonly predicate: Predicate }
  | { readonly kind: 'distance'; readonly metres: number }
  | { readonly kind: 'nearest'; readonly metres: number; readonly ties: 'all' | 'first' };

/** Adds the pairs of a row of the left, by ascending row of the right. */
export interface Matcher {
  match(row: number, pairs: Pairs): void;
}

export function matcherFor(
  condition: Condition,
  left: GeometryColumn,
  right: IndexedLayer,
  metric: Metric,
): Matcher {
  const search = new RowSearch(right, metric.globe?.turn ?? 0);
  if (condition.kind === 'distance')
    return new DistanceMatcher(left, search, metric, condition.metres);
  if (condition.kind === 'nearest')
    return new NearestMatcher(left, search, metric, condition.metres, condition.ties);
  const locations = POINT_LOCATIONS[condition.predicate];
  return locations && left.types.every((type) => type <= GeometryType.Point)
    ? new PointMatcher(left, search, locations, condition.predicate)
    : new PredicateMatcher(left, search, condition.predicate);
}

abstract class ShapeMatcher {
  protected readonly left: Operand;
  protected readonly right: Operand;
  protected readonly box = new Float64Array(4);

  constructor(
    left: GeometryColumn,
    protected readonly search: RowSearch,
  ) {
    this.left = new Operand(shapesOf(left));
    this.right = new Operand(search.layer.shapes);
  }

  /** Puts the row's box in `box`. False if the row is empty. */
  protected takeBox(row: number): boolean {
    const { boxes, trees, dimensions } = this.left.shapes;
    for (let side = 0; side < 4; side++) this.box[side] = boxes[trees[row] + side];
    return dimensions[row] >= 0;
  }

  protected holds(predicate: Predicate, row: number, other: number): boolean {
    const { wrapped } = this.search;
    const turn = wrapped.size > 0 && wrapped.has(other) ? this.search.turn : 0;
    return TESTS[predicate](this.left.choose(row, turn), this.right.choose(other, turn));
  }
}

class PredicateMatcher extends ShapeMatcher implements Matcher {
  constructor(
    left: GeometryColumn,
    search: RowSearch,
    private readonly predicate: Predicate,
  ) {
    super(left, search);
  }

  match(row: number, pairs: Pairs): void {
    if (!this.takeBox(row)) return;
    for (const other of this.search.find(this.box))
      if (this.holds(this.predicate, row, other)) pairs.add(row, other);
  }
}

class PointMatcher implements Matcher {
  private readonly grid: PointGrid | undefined;
  private readonly box = new Float64Array(4);
  private general: Matcher | undefined;

  constructor(
    private readonly points: GeometryColumn,
    private readonly search: RowSearch,
    private readonly locations: number,
    private readonly predicate: Predicate,
  ) {
    const { layer, tree } = search;
    this.grid = tree && gridOf(layer, tree);
  }

  match(row: number, pairs: Pairs): void {
    const { points, search, locations, box } = this;
    const { xy, rowParts } = points;
    if (rowParts[row] === rowParts[row + 1] || !this.grid) return;
    const vertex = firstVertex(points, row);
    if (search.wraps(xy[2 * vertex], xy[2 * vertex])) {
      this.general ??= new PredicateMatcher(points, search, this.predicate);
      return this.general.match(row, pairs);
    }
    if (this.grid.match(xy, vertex, locations, row, pairs)) return;
    box[0] = box[2] = xy[2 * vertex];
    box[1] = box[3] = xy[2 * vertex + 1];
    for (const other of search.find(box))
      if (locations & (1 << locate(search.layer.shapes, other, xy, vertex))) pairs.add(row, other);
  }
}

class DistanceMatcher extends ShapeMatcher implements Matcher {
  protected readonly distances: DistanceSearch;

  constructor(
    left: GeometryColumn,
    search: RowSearch,
    protected readonly metric: Metric,
    protected readonly metres: number,
  ) {
    super(left, search);
    this.distances = new DistanceSearch(this.left.shapes, this.right.shapes, metric);
  }

  match(row: number, pairs: Pairs): void {
    const { metres } = this;
    for (const other of this.around(row, metres))
      if (this.measure(row, other, metres, metres) <= metres) pairs.add(row, other);
  }

  protected around(row: number, metres: number): number[] {
    if (!this.takeBox(row)) return [];
    this.metric.grow(this.box, metres);
    return this.search.find(this.box);
  }

  protected measure(row: number, other: number, limit: number, enough: number): number {
    const gap = this.distances.gap(row, other);
    if (gap > limit) return Infinity;
    if (gap === 0 && this.holds('intersects', row, other)) return 0;
    return this.distances.measure(row, other, limit, enough);
  }
}

class NearestMatcher extends DistanceMatcher {
  constructor(
    left: GeometryColumn,
    search: RowSearch,
    metric: Metric,
    metres: number,
    private readonly ties: 'all' | 'first',
  ) {
    super(left, search, metric, metres);
  }

  override match(row: number, pairs: Pairs): void {
    const { search, distances } = this;
    if (!search.tree || !this.takeBox(row)) return;
    // The nearest box on the flat map is only a guess, but no winner is further away than it.
    const { xy, rowStarts } = this.left.shapes;
    const [guess] = search.tree.neighbors(xy[2 * rowStarts[row]], xy[2 * rowStarts[row] + 1], 1);
    const guessed = distances.measure(row, search.layer.rows[guess], this.metres);
    let least = Math.min(this.metres, guessed);
    const candidates = this.around(row, least)
      .map((other) => ({ other, gap: distances.gap(row, other) }))
      .filter(({ gap }) => gap <= least)
      .sort((a, b) => a.gap - b.gap);
    let winners: number[] = [];
    for (const { other, gap } of candidates) {
      if (gap > least) break;
      const distance = this.measure(row, other, least, 0);
      if (distance < least) [least, winners] = [distance, []];
      if (distance === least) winners.push(other);
    }
    for (const other of winners.sort((a, b) => a - b)) {
      pairs.add(row, other);
      pairs.setDistance(least);
      if (this.ties === 'first') break;
    }
  }
}
