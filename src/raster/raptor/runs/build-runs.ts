import { Dimension, GeometryType, type GeometryColumn } from '../../../vector/geometry/layout.js';
import { pixelSize, type Grid } from '../../grid.js';
import type { Tiling } from '../../tiling.js';
import { AreaSweep } from './area-sweep.js';
import { CenterFill } from './center-fill.js';
import { Coverage, Weighing } from './coverage.js';
import { addLength, Edge, markCrosshairs, markTouched } from './edges.js';
import type { ScanRule } from './rule.js';
import { TiledRuns, type NeededTile } from './tiled-runs.js';

/** Scans features in pixel space into the runs of one block of tiles. */
class FeatureScanner {
  private readonly fill: CenterFill;
  private readonly coverage: Coverage;
  private readonly sweep: AreaSweep;
  private readonly edge = new Edge();
  /** A pixel's height in pixel widths. */
  private readonly aspect: number;

  constructor(
    grid: Grid,
    tiles: Tiling,
    private readonly rule: ScanRule,
    private readonly runs: TiledRuns,
  ) {
    this.fill = new CenterFill(tiles.area, grid);
    this.coverage = new Coverage(tiles.area);
    this.sweep = new AreaSweep(this.coverage);
    const [width, height] = pixelSize(grid);
    this.aspect = height / width;
  }

  scan(shapes: GeometryColumn, row: number): void {
    const { rowParts, partRings, ringVertices, dimensions, xy } = shapes;
    const first = rowParts[row];
    if (rowParts[row + 1] !== first + 1) return this.scanParts(shapes, row);
    // One point, or one polygon's centres, cannot meet a pixel twice.
    if (dimensions[first] === Dimension.Point) {
      const at = 2 * ringVertices[partRings[first]];
      this.scanPoint(xy[at], xy[at + 1]);
    } else if (dimensions[first] === Dimension.Polygon && this.rule === 'center') {
      this.fill.fill(shapes, first, this.runs);
    } else this.scanParts(shapes, row);
  }

  private holds(x: number, y: number): boolean {
    const { left, right, top, bottom } = this.coverage;
    return x >= left && x < right && y >= top && y < bottom;
  }

  private scanPoint(x: number, y: number): void {
    if (this.holds(x, y)) this.runs.addSpan(y | 0, x | 0, (x | 0) + 1, 1);
    if (this.rule !== 'bilinear') return;
    const firstColumn = Math.floor(x - 0.5);
    const firstRow = Math.floor(y - 0.5);
    for (let row = firstRow; row <= firstRow + 1; row++) {
      for (let column = firstColumn; column <= firstColumn + 1; column++) {
        const weight = (1 - Math.abs(x - 0.5 - column)) * (1 - Math.abs(y - 0.5 - row));
        if (weight > 0 && this.holds(column, row)) this.runs.addWeighted(row, column, weight);
      }
    }
  }

  private scanParts(shapes: GeometryColumn, row: number): void {
    const { rowParts, partRings, ringVertices, dimensions, xy } = shapes;
    const { rule, coverage } = this;
    let hasPolygons = false;

    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      const start = 2 * ringVertices[partRings[part]];
      if (dimensions[part] === Dimension.Point) {
        coverage.addAt(xy[start], xy[start + 1], 1);
      } else if (dimensions[part] === Dimension.Line) {
        this.scanLine(xy, start, 2 * ringVertices[partRings[part] + 1]);
      } else {
        hasPolygons = true;
        if (rule !== 'fraction') this.fill.fill(shapes, part, coverage);
        if (rule === 'touched') this.markOutline(shapes, part);
      }
    }
    if (rule !== 'fraction') return coverage.flush(Weighing.Any, this.runs);
    if (hasPolygons) this.sweep.add(shapes, row);
    // By the row's type, not its parts, of which another block may have been dealt others.
    const type = shapes.types[row];
    const isLength = type === GeometryType.LineString || type === GeometryType.MultiLineString;
    coverage.flush(isLength ? Weighing.Sum : Weighing.UpToOne, this.runs);
  }

  private markOutline({ partRings, ringVertices, xy }: GeometryColumn, part: number): void {
    for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
      const end = 2 * ringVertices[ring + 1];
      for (let to = 2 * ringVertices[ring], from = end - 2; to < end; from = to, to += 2) {
        this.edge.set(xy, from, to);
        markTouched(this.edge, false, this.coverage);
      }
    }
  }

  private scanLine(xy: Float64Array, start: number, end: number): void {
    const { edge, rule, coverage } = this;
    let hasLength = false;
    for (let at = start + 2; at < end; at += 2) {
      edge.set(xy, at - 2, at);
      const dx = edge.x1 - edge.x0;
      const dy = (edge.y1 - edge.y0) * this.aspect;
      if (dx === 0 && dy === 0) continue;
      hasLength = true;
      if (rule === 'center') markCrosshairs(edge, coverage);
      else if (rule === 'touched') markTouched(edge, true, coverage);
      else addLength(edge, Math.sqrt(dx * dx + dy * dy), coverage);
    }
    const isOnCrosshair = xy[start] % 1 === 0.5 || xy[start + 1] % 1 === 0.5;
    if (!hasLength && (rule === 'touched' || (rule === 'center' && isOnCrosshair))) {
      coverage.addAt(xy[start], xy[start + 1], 1);
    }
  }
}

/**
 * The runs of every feature in a block, by tile. Features are numbered through the columns in
 * turn. With `inPixelOrder`, whole and partly covered pixels stay together in one list.
 */
export function buildRuns(
  shapeColumns: readonly GeometryColumn[],
  grid: Grid,
  tiles: Tiling,
  rule: ScanRule,
  inPixelOrder: boolean,
): NeededTile[] {
  const runs = new TiledRuns(tiles, !(inPixelOrder && rule === 'fraction'));
  const scanner = new FeatureScanner(grid, tiles, rule, runs);
  for (const shapes of shapeColumns) {
    for (let row = 0; row < shapes.types.length; row++, runs.feature++) scanner.scan(shapes, row);
  }
  return runs.finish();
}
