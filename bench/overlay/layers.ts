// Generated layers, in metres at the coordinates of a UTM zone.
import { GeometryBuilder } from '../../src/vector/geometry/builder.js';
import { Dimension, GeometryType, type GeometryColumn } from '../../src/vector/geometry/layout.js';
import { seededRandom } from '../../test/support/random.js';

type Point = readonly [x: number, y: number];
type Random = () => number;

const ORIGIN: Point = [400_000, 5_000_000];
const SPACING = 1000;
const SEGMENTS_PER_BORDER = 28;

const times = <Item>(count: number, make: (i: number) => Item): Item[] =>
  Array.from({ length: count }, (_, i) => make(i));

/** The points strictly between a and b of a border that wanders, less so near its ends. */
function wiggle(random: Random, [ax, ay]: Point, [bx, by]: Point): Point[] {
  const [phase, waves] = [2 * Math.PI * random(), 2 + 3 * random()];
  return times(SEGMENTS_PER_BORDER - 1, (i) => {
    const along = (i + 1) / SEGMENTS_PER_BORDER;
    const wander = 0.05 * Math.sin(phase + 2 * Math.PI * waves * along) + 0.04 * (random() - 0.5);
    const aside = wander * Math.sin(Math.PI * along);
    return [ax + along * (bx - ax) - aside * (by - ay), ay + along * (by - ay) + aside * (bx - ax)];
  });
}

function addRing(builder: GeometryBuilder, ring: readonly Point[]): void {
  for (const [x, y] of [...ring, ring[0]]) builder.addVertex(ORIGIN[0] + x, ORIGIN[1] + y);
  builder.endRing();
}

function endPolygon(builder: GeometryBuilder): void {
  builder.endPart(Dimension.Polygon);
  builder.endRow(GeometryType.Polygon);
}

/** About `count` polygons of 113 vertices that tile a square, which is turned by `angle`. */
export function coverage(count: number, seed: number, angle: number = 0): GeometryColumn {
  const random = seededRandom(seed);
  const columns = Math.round(Math.sqrt(count * 1.25));
  const rows = Math.round(count / columns);
  const nodes = times(columns + 1, (i) =>
    times(rows + 1, (j): Point => {
      const x = (i - columns / 2 + 0.4 * (random() - 0.5)) * SPACING;
      const y = (j - rows / 2 + 0.4 * (random() - 0.5)) * SPACING;
      return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
    }),
  );
  const builder = new GeometryBuilder(count, count * (4 * SEGMENTS_PER_BORDER + 1));
  const northward = (i: number): Point[][] =>
    times(rows, (j) => wiggle(random, nodes[i][j], nodes[i][j + 1]));
  for (let i = 0, west = northward(0); i < columns; i++) {
    const east = northward(i + 1);
    const eastward = times(rows + 1, (j) => wiggle(random, nodes[i][j], nodes[i + 1][j]));
    for (let j = 0; j < rows; j++) {
      const southAndEast = [nodes[i][j], ...eastward[j], nodes[i + 1][j], ...east[j]];
      const westAndNorth = [...west[j], nodes[i][j + 1], ...eastward[j + 1], nodes[i + 1][j + 1]];
      addRing(builder, [...southAndEast, ...westAndNorth.reverse()]);
      endPolygon(builder);
    }
    west = east;
  }
  return builder.finish();
}

export function shifted(layer: GeometryColumn, by: number): GeometryColumn {
  return { ...layer, xy: layer.xy.map((value) => value + by) };
}

function blob(
  random: Random,
  [x, y]: Point,
  radius: number,
  corners: number,
  roughness: number,
): Point[] {
  return times(corners, (i) => {
    const angle = (2 * Math.PI * i) / corners;
    const reach = radius * (1 - roughness * random());
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
}

/** One polygon with `side` × `side` holes, over the area of a coverage of as many polygons. */
export function giant(side: number, seed: number): GeometryColumn {
  const random = seededRandom(seed);
  const builder = new GeometryBuilder();
  addRing(builder, blob(random, [0, 0], 0.75 * side * SPACING, 2 * side * side, 0.001));
  for (let hole = 0; hole < side * side; hole++) {
    const [i, j] = [(hole % side) - side / 2, Math.floor(hole / side) - side / 2];
    const centre: Point = [(i + 0.4 * random()) * SPACING, (j + 0.4 * random()) * SPACING];
    addRing(builder, blob(random, centre, 0.25 * SPACING, 24, 0.3).reverse());
  }
  endPolygon(builder);
  return builder.finish();
}

const BLOCK = 100;

/**
 * About `count` street segments, a row for each, in a crooked grid. Streets bend once in a block and
 * cross between their vertices, so every crossing must be noded. Gaps leave dead ends.
 */
export function streets(count: number, seed: number): GeometryColumn {
  const random = seededRandom(seed);
  const side = Math.round(Math.sqrt(count / 2 / 0.95));
  const builder = new GeometryBuilder(count, 2 * count);
  for (let street = 0; street < 2 * side; street++) {
    const across = ((street >> 1) + 0.5) * BLOCK;
    const bends = times(side + 1, (i): Point => {
      const [along, aside] = [
        (i + 0.3 * (random() - 0.5)) * BLOCK,
        across + 0.3 * (random() - 0.5) * BLOCK,
      ];
      return street & 1 ? [aside, along] : [along, aside];
    });
    for (let i = 0; i < side; i++) {
      if (random() < 0.05) continue;
      for (const [x, y] of [bends[i], bends[i + 1]])
        builder.addVertex(ORIGIN[0] + x, ORIGIN[1] + y);
      builder.endPart(Dimension.Line);
      builder.endRow(GeometryType.LineString);
    }
  }
  return builder.finish();
}
