import { GeometryBuilder } from '../../vector/geometry/builder.js';
import { Dimension, GeometryType, type GeometryColumn } from '../../vector/geometry/layout.js';
import { isNearlyInLine } from '../precision.js';
import { IntList, sortRange, type Order } from '../support/lists.js';
import { groupCombinations } from './combinations.js';
import { PolygonAssembler } from './polygons.js';
import { RunSet } from './run-set.js';
import { RunKind, type Runs } from './selection.js';
import { holdShape } from '../support/shapes.js';

export interface Assembled {
  readonly geometries: GeometryColumn;
  /** The combination of each row. */
  readonly combinations: Int32Array;
}

/** Makes a row of the runs of each combination; with `splitLines`, of each unbroken line. */
export function assembleGeometries(
  chunks: readonly Runs[],
  width: number,
  splitLines: boolean = false,
): Assembled {
  const runs = new RunSet(chunks);
  const { order, starts } = groupCombinations(runs.combinations, width);
  const assembler = new RowAssembler(runs, order, width, starts.length - 1, splitLines);
  for (let group = 0; group + 1 < starts.length; group++) {
    assembler.add(starts[group], starts[group + 1]);
  }
  return { geometries: assembler.builder.finish(), combinations: assembler.combinations.view() };
}

function typeOf(polygons: number, lines: number, points: number): number {
  const count = polygons + lines + points;
  if (polygons === count) return count > 1 ? GeometryType.MultiPolygon : GeometryType.Polygon;
  if (lines === count) return count > 1 ? GeometryType.MultiLineString : GeometryType.LineString;
  if (points === count) return count > 1 ? GeometryType.MultiPoint : GeometryType.Point;
  return GeometryType.GeometryCollection;
}

class RowAssembler implements Order {
  readonly builder: GeometryBuilder;
  readonly combinations: IntList;
  private readonly polygons: PolygonAssembler;

  constructor(
    private readonly runs: RunSet,
    private readonly order: Int32Array,
    private readonly width: number,
    expectedRows: number,
    private readonly splitLines: boolean,
  ) {
    this.builder = new GeometryBuilder(expectedRows, runs.vertexCount);
    this.combinations = new IntList(expectedRows * width);
    this.polygons = new PolygonAssembler(runs, this.builder);
    holdShape(this);
  }

  add(start: number, end: number): void {
    const { runs, order, builder } = this;
    if (end - start > 1) sortRange(order, start, end, this);
    let firstPoint = start;
    while (firstPoint < end && runs.kinds[order[firstPoint]] < RunKind.Point) firstPoint++;
    const polygons = firstPoint > start ? this.polygons.add(order, start, firstPoint) : 0;
    let firstLine = firstPoint;
    for (; firstLine < end && runs.kinds[order[firstLine]] === RunKind.Point; firstLine++) {
      const run = order[firstLine];
      builder.addVertices(runs.xyOf(run), runs.starts[run], runs.ends[run]);
      builder.endPart(Dimension.Point);
    }
    const lines = this.addLines(firstLine, end);
    if (!this.splitLines)
      this.endRow(order[start], typeOf(polygons, lines, firstLine - firstPoint));
  }

  /** By kind, and the edges of a line in the order and direction in which it was drawn. */
  compare(a: number, b: number): number {
    const { runs } = this;
    const { kinds, starts } = runs;
    if (kinds[a] !== kinds[b] || kinds[a] < 0) return kinds[a] - kinds[b];
    const [p, q] = [runs.xyOf(a), runs.xyOf(b)];
    const [i, j] = [2 * starts[a], 2 * starts[b]];
    const dx = p[i + 2] - p[i] + (q[j + 2] - q[j]);
    const dy = p[i + 3] - p[i + 1] + (q[j + 3] - q[j + 1]);
    return (p[i] - q[j]) * dx + (p[i + 1] - q[j + 1]) * dy;
  }

  /** Where a segment was only split by something else, it is made whole again. */
  private addLines(start: number, end: number): number {
    const { runs, order, builder } = this;
    let count = 0;
    for (let i = start, isOpen = false; i < end; i++) {
      const run = order[i];
      const xy = runs.xyOf(run);
      const at = 2 * runs.starts[run];
      if (!isOpen) builder.addVertex(xy[at], xy[at + 1]);
      isOpen = i + 1 < end && this.beginsAt(order[i + 1], xy[at + 2], xy[at + 3]);
      if (isOpen && this.goesStraightOn(run, order[i + 1])) continue;
      builder.addVertex(xy[at + 2], xy[at + 3]);
      if (isOpen) continue;
      builder.endPart(Dimension.Line);
      count++;
      if (this.splitLines) this.endRow(run, GeometryType.LineString);
    }
    return count;
  }

  /** Whether two edges are parts of one segment, and no grid has bent it between them. */
  private goesStraightOn(run: number, following: number): boolean {
    const { runs } = this;
    if (runs.kinds[run] !== runs.kinds[following]) return false;
    const [xy, end] = [runs.xyOf(following), 2 * runs.starts[following] + 2];
    return isNearlyInLine(runs.xyOf(run), runs.starts[run], xy[end], xy[end + 1]);
  }

  private beginsAt(run: number, x: number, y: number): boolean {
    const xy = this.runs.xyOf(run);
    const at = 2 * this.runs.starts[run];
    return xy[at] === x && xy[at + 1] === y;
  }

  private endRow(run: number, type: number): void {
    const { width } = this;
    for (let i = 0; i < width; i++) this.combinations.push(this.runs.combinations[width * run + i]);
    this.builder.endRow(type);
  }
}
