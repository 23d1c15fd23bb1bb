// An edge list lies in the plane. This puts shapes of the globe there as they are measured and joined.
import type { Warn } from '../../engine/errors.js';
import { boundsOf } from '../../vector/geometry/bounds.js';
import { GeometryBuilder } from '../../vector/geometry/builder.js';
import {
  Dimension,
  firstVertex,
  GeometryType,
  type GeometryColumn,
} from '../../vector/geometry/layout.js';
import { hasJump, isJump, unwrap } from '../../vector/geometry/unwrap.js';
import type { Globe } from '../../vector/measure/globe.js';
import { Cover } from '../buffer/cover.js';
import { NO_PATHS, solidOfBox, solidsOf } from '../buffer/model.js';
import { mapBox, ontoMap, withoutJumps } from '../buffer/world.js';

/**
 * Cuts the parts that cross the antimeridian there. Edges that span the whole map are halved, since
 * a long piece of one would be read as going the other way round.
 */
export function ontoPlane(given: GeometryColumn, globe: Globe, warn: Warn): GeometryColumn {
  const unwrapped = unwrap(given, globe, warn);
  const cut = unwrapped === given ? given : cutAtEdges(given, unwrapped, globe);
  return withoutJumps(cut, globe, isWide);
}

function isWide(width: number, turn: number): boolean {
  return isJump(width, turn) || Math.abs(Math.abs(width) / turn - 1) < 1e-6;
}

function cutAtEdges(
  given: GeometryColumn,
  unwrapped: GeometryColumn,
  globe: Globe,
): GeometryColumn {
  const { types, rowParts, dimensions, xy } = given;
  const builder = new GeometryBuilder(types.length, xy.length / 2);
  for (let row = 0; row < types.length; row++) {
    let type = types[row];
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      if (!hasJump(given, part, globe.turn)) {
        builder.addPart(given, part);
        continue;
      }
      const [west, , east] = boundsOf(xy, firstVertex(given, row), firstVertex(given, row + 1));
      const add = dimensions[part] === Dimension.Polygon ? addPolygon : addLine;
      add(builder, unwrapped, part, globe, globe.westEdge(west, east));
      if (type === GeometryType.Polygon) type = GeometryType.MultiPolygon;
      if (type === GeometryType.LineString) type = GeometryType.MultiLineString;
    }
    builder.endRow(type);
  }
  return builder.finish();
}

function addPolygon(
  builder: GeometryBuilder,
  unwrapped: GeometryColumn,
  part: number,
  globe: Globe,
  westEdge: number,
): void {
  const alone = new GeometryBuilder();
  alone.addPart(unwrapped, part);
  alone.endRow(GeometryType.Polygon);
  const solids = ontoMap(solidsOf(alone.finish()), globe, westEdge);
  const map = solidOfBox(mapBox(globe, westEdge));
  const polygons = new Cover(map, [{ solids, strokes: NO_PATHS }]).polygons(true);
  for (let i = 0; i < polygons.dimensions.length; i++) builder.addPart(polygons, i);
}

function addLine(
  builder: GeometryBuilder,
  { partRings, ringVertices, xy }: GeometryColumn,
  part: number,
  { turn }: Globe,
  westEdge: number,
): void {
  const [first, end] = ringVertices.subarray(partRings[part]);
  let lap: number | undefined;
  const addSegment = (x1: number, y1: number, x2: number, y2: number): void => {
    const own = Math.floor(((x1 + x2) / 2 - westEdge) / turn);
    if (own !== lap) {
      builder.endPart(Dimension.Line);
      builder.addVertex(x1 - own * turn, y1);
    }
    builder.addVertex(x2 - own * turn, y2);
    lap = own;
  };
  for (let vertex = first; vertex + 1 < end; vertex++) {
    const [x1, y1, x2, y2] = xy.subarray(2 * vertex, 2 * vertex + 4);
    const edge = westEdge + turn * (Math.floor((Math.min(x1, x2) - westEdge) / turn) + 1);
    if (edge < Math.max(x1, x2)) {
      const y = y1 + ((y2 - y1) * (edge - x1)) / (x2 - x1);
      addSegment(x1, y1, edge, y);
      addSegment(edge, y, x2, y2);
    } else {
      addSegment(x1, y1, x2, y2);
    }
  }
  builder.endPart(Dimension.Line);
}
