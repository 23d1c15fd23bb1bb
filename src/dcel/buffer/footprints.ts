// Turns features into the solids and strokes that a pen widens.
import { boundsOf } from '../../vector/geometry/bounds.js';
import { Dimension, firstVertex, type GeometryColumn } from '../../vector/geometry/layout.js';
import type { Globe } from '../../vector/measure/globe.js';
import { PathList, type Paths } from '../input/paths.js';
import { Role } from '../model.js';
import { samePoint } from '../predicates.js';
import { thin } from '../simplify/thin.js';
import { PointList } from '../support/lists.js';
import { Capsules } from './capsules.js';
import { NO_PATHS, sagittaOf, type Footprint, type Pen } from './model.js';
import { ontoMap } from './world.js';

/** Detail below these shares of an arc's own error is dropped from strokes and from capsules. */
const STROKE_DETAIL = 1 / 32;
const CAPSULE_DETAIL = 1 / 4;
/** The most that the map's scale may vary across a stroke, and along one of its segments. */
const SCALE_ACROSS = 0.01;
const SCALE_ALONG = 0.005;

/** Collects rows whose coordinates are continuous: see `unwrap`. */
export class FootprintBuilder {
  private readonly areas = new PathList();
  private readonly strokes = new PathList();
  private capsules: Capsules | undefined;
  private readonly path = new PointList();
  private readonly run = new PointList();
  /** The error of an arc, in the least units that it can be. */
  private readonly sagitta: number;

  constructor(
    private readonly pen: Pen,
    private readonly westEdge: number,
  ) {
    const { globe, unitMetres } = pen;
    this.sagitta = sagittaOf(pen) / (globe ? globe.semiMajor * globe.radiansPerUnit : unitMetres);
  }

  addRow(geometries: GeometryColumn, row: number, onlyPolygons: boolean = false): void {
    const { rowParts, partRings, ringVertices, dimensions, xy } = geometries;
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      const isPolygon = dimensions[part] === Dimension.Polygon;
      if (onlyPolygons && !isPolygon) continue;
      for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
        const start = ringVertices[ring];
        const end = ringVertices[ring + 1];
        this.path.length = 0;
        this.path.pushRange(xy, start, end);
        if (isPolygon) {
          if (!samePoint(xy, start, end - 1)) this.path.pushVertex(xy, start);
          this.areas.points.pushRange(this.path.xy, 0, this.path.length);
          this.areas.end(ring === partRings[part] ? Role.Shell : Role.Hole);
        }
        if (this.pen.metres === 0) continue;
        if (isPolygon && onlyPolygons && this.pen.globe) this.addShores(geometries, row);
        else this.addPath(this.path);
      }
    }
  }

  /** The polygons themselves, and what lies within the pen's radius of any edge or point. */
  finish(): { readonly areas: Paths; readonly margins: Footprint } {
    const { pen, westEdge } = this;
    const { globe } = pen;
    const [areas, strokes] = [this.areas.finish(), this.strokes.finish()];
    if (!globe) return { areas, margins: { solids: NO_PATHS, strokes } };
    const solids = ontoMap(this.capsules?.finish() ?? NO_PATHS, globe, westEdge);
    const margins = { solids, strokes: ontoMap(strokes, globe, westEdge, pen) };
    return { areas: ontoMap(areas, globe, westEdge), margins };
  }

  /** Adds a ring, less the edges that are only where the map was cut: at a pole or the antimeridian. */
  private addShores(geometries: GeometryColumn, row: number): void {
    const globe = this.pen.globe!;
    const { xy, length } = this.path;
    let goesRound: boolean | undefined;
    const isCut = (i: number): boolean => {
      if (xy[i + 1] === xy[i + 3] && Math.cos(globe.latitudeAt(xy[i + 1])) < 1e-9) return true;
      const laps = (xy[i] - this.westEdge) / globe.turn;
      if (xy[i] !== xy[i + 2] || Math.abs(laps - Math.round(laps)) > 1e-9) return false;
      if (goesRound !== undefined) return goesRound;
      const [start, end] = [firstVertex(geometries, row), firstVertex(geometries, row + 1)];
      const [west, , east] = boundsOf(geometries.xy, start, end);
      return (goesRound = east - west > globe.turn * (1 - 1e-9));
    };
    const shore = new PointList(length);
    for (let vertex = 0; vertex < length; vertex++) {
      shore.pushVertex(xy, vertex);
      if (vertex + 1 < length && !isCut(2 * vertex)) continue;
      if (shore.length > 1) this.addPath(shore);
      shore.length = 0;
    }
  }

  private addPath(path: PointList): void {
    const { globe } = this.pen;
    if (path.length > 1) {
      const rounding = (Math.abs(path.xy[0]) + Math.abs(path.xy[1])) * 2 ** -40;
      path.length = thin(path.xy, path.length, Math.max(rounding, this.sagitta * STROKE_DETAIL));
    }
    if (globe) this.addOnGlobe(path, globe);
    else this.addRun(path, true);
  }

  /** Cuts segments so that the scale varies little along each, and sorts them by how it does across. */
  private addOnGlobe({ xy, length }: PointList, globe: Globe): void {
    const { run } = this;
    const leastCosine = this.pen.metres / globe.semiMajor / SCALE_ACROSS;
    const isEven = (latitude: number): boolean => Math.cos(latitude) > leastCosine;
    let latitude = globe.latitudeAt(xy[1]);
    let runIsEven = isEven(latitude);
    run.length = 0;
    run.pushVertex(xy, 0);
    for (let i = 2; i < 2 * length; i += 2) {
      const target = globe.latitudeAt(xy[i + 1]);
      for (let isLast = false; !isLast;) {
        const slope = Math.abs(Math.sin(latitude)) / Math.max(Math.cos(latitude), leastCosine);
        const step = SCALE_ALONG / (slope + 0.1);
        const left = Math.abs(target - latitude);
        isLast = left <= step;
        const next = isLast ? target : latitude + (target - latitude) / Math.ceil(left / step);
        const segmentIsEven = isEven(latitude) && isEven(next);
        if (segmentIsEven !== runIsEven && run.length > 1) {
          const [x, y] = run.xy.subarray(2 * run.length - 2);
          this.addRun(run, runIsEven);
          run.length = 0;
          run.push(x, y);
        }
        runIsEven = segmentIsEven;
        latitude = next;
        const y = isLast ? xy[i + 1] : globe.yAt(next);
        const x = isLast
          ? xy[i]
          : xy[i] + ((xy[i - 2] - xy[i]) * (y - xy[i + 1])) / (xy[i - 1] - xy[i + 1]);
        const last = 2 * run.length - 2;
        if (x !== run.xy[last] || y !== run.xy[last + 1]) run.push(x, y);
      }
    }
    this.addRun(run, runIsEven);
  }

  private addRun({ xy, length }: PointList, isEven: boolean): void {
    if (isEven) {
      this.strokes.points.pushRange(xy, 0, length);
      return this.strokes.end(0);
    }
    this.capsules ??= new Capsules(this.pen, this.westEdge);
    this.capsules.addPath(xy, thin(xy, length, this.sagitta * CAPSULE_DETAIL));
  }
}
