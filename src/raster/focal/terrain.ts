// Slope, aspect and hillshade, from Horn's gradient of the eight neighbours.
import { worldY, type Grid, type Window } from '../grid.js';
import type { RasterKind, RasterNode } from '../node.js';
import { paddedNeed, readPadded, widened, type Padded } from '../padded.js';
import { unitLengthsOf } from './ground.js';

export interface Terrain {
  readonly measure: 'slope' | 'aspect' | 'hillshade';
  /** Metres in one stored unit of height. */
  readonly zFactor: number;
  /** Whether a pixel with missing neighbours gets an estimate. */
  readonly edges: boolean;
  readonly percent: boolean;
  /** Of the sun, in degrees. */
  readonly azimuth: number;
  readonly altitude: number;
}

export interface TerrainNode extends RasterNode, Terrain {
  readonly kind: 'terrain';
  readonly inputs: readonly [RasterNode];
  readonly grid: Grid;
}

const DEGREES = 180 / Math.PI;

/** The rise for each pixel along one axis, from what there is of three lines of three pixels. */
function estimatedRise(values: Float64Array, centre: number, step: number, aside: number): number {
  let sum = 0;
  let total = 0;
  for (let line = -1; line <= 1; line++) {
    const at = centre + line * aside;
    let rise = (values[at + step] - values[at - step]) / 2;
    if (rise !== rise) rise = values[at + step] - values[at];
    if (rise !== rise) rise = values[at] - values[at - step];
    if (rise !== rise) continue;
    sum += (2 - Math.abs(line)) * rise;
    total += 2 - Math.abs(line);
  }
  return total === 0 ? 0 : sum / total;
}

/** Puts the rise across and down at each pixel of a row into `rises`. */
function risesOfRow(
  { values, width }: Padded,
  row: number,
  edges: boolean,
  rises: Float64Array,
): void {
  for (let i = 0, at = (row + 1) * width + 1; i < rises.length; i += 2, at++) {
    const falling = values[at + width + 1] - values[at - width - 1];
    const rising = values[at - width + 1] - values[at + width - 1];
    let across = (falling + rising + 2 * (values[at + 1] - values[at - 1])) / 8;
    let down = (falling - rising + 2 * (values[at + width] - values[at - width])) / 8;
    if (Number.isNaN(values[at])) across = down = NaN;
    else if (edges && Number.isNaN(across + down)) {
      across = estimatedRise(values, at, 1, width);
      down = estimatedRise(values, at, width, 1);
    }
    rises[i] = across;
    rises[i + 1] = down;
  }
}

/** Turns rises for each pixel into rises for each metre to the east and north. */
function gradientMaker(
  { grid, zFactor }: TerrainNode,
  window: Window,
): (row: number, rises: Float64Array) => void {
  const t = grid.transform;
  const factor = zFactor / (t[1] * t[5] - t[2] * t[4]);
  const lengthsAt = unitLengthsOf(grid);
  return (row, rises) => {
    let perX = 0;
    let perY = 0;
    for (let i = 0; i < rises.length; i += 2) {
      if (i === 0 || t[4] !== 0) {
        const lengths = lengthsAt(worldY(t, window.column + i / 2 + 0.5, window.row + row + 0.5));
        perX = factor / lengths[0];
        perY = factor / lengths[1];
      }
      const east = (rises[i] * t[5] - rises[i + 1] * t[4]) * perX;
      rises[i + 1] = (rises[i + 1] * t[1] - rises[i] * t[2]) * perY;
      rises[i] = east;
    }
  };
}

function measureOf({
  measure,
  percent,
  azimuth,
  altitude,
}: Terrain): (east: number, north: number) => number {
  if (measure === 'slope' && percent)
    return (east, north) => 100 * Math.sqrt(east * east + north * north);
  if (measure === 'slope')
    return (east, north) => DEGREES * Math.atan(Math.sqrt(east * east + north * north));
  if (measure === 'aspect') {
    return (east, north) =>
      east === 0 && north === 0 ? NaN : Math.fround(DEGREES * Math.atan2(east, north) + 180) % 360;
  }
  const up = Math.sin(altitude / DEGREES);
  const toEast = Math.cos(altitude / DEGREES) * Math.sin(azimuth / DEGREES);
  const toNorth = Math.cos(altitude / DEGREES) * Math.cos(azimuth / DEGREES);
  return (east, north) => {
    const light =
      (up - east * toEast - north * toNorth) / Math.sqrt(1 + east * east + north * north);
    return light !== light ? 0 : Math.floor(1.5 + 254 * Math.max(0, light));
  };
}

export const kind: RasterKind<TerrainNode> = {
  async read(node, window, context) {
    const { width, height } = window;
    const source = await readPadded(node.inputs[0], node.grid, widened(window, 1, 1), context);
    const { cellType, nodata } = this.cells(node);
    const values = context.buffer(cellType, width * height);
    const rises = context.buffer('float64', 2 * width, 1);
    const [toGradients, measure] = [gradientMaker(node, window), measureOf(node)];
    for (let row = 0; row < height; row++) {
      risesOfRow(source, row, node.edges, rises);
      toGradients(row, rises);
      for (let i = 0; i < width; i++)
        values[row * width + i] = measure(rises[2 * i], rises[2 * i + 1]);
    }
    return { values, stride: width, nodata };
  },

  cells: ({ measure }) =>
    measure === 'hillshade'
      ? { cellType: 'uint8', nodata: 0 }
      : { cellType: 'float32', nodata: NaN },

  needs: ({ grid }, window) => [paddedNeed(grid, widened(window, 1, 1))],
};
