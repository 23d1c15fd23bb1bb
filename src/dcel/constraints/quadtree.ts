import type { Bounds } from '../../vector/geometry/bounds.js';
import { widened } from '../buffer/cover.js';
import type { Pen } from '../buffer/model.js';

/** The cells that are tasks. Each quarters itself further. */
export interface Quadtree {
  readonly root: Bounds;
  /** For each node: the first of its four children, or 0 for a cell. */
  readonly children: readonly number[];
  readonly boxes: readonly Bounds[];
}

/** Some vertices of a layer, each standing for `weight` of them. */
export interface Sample {
  readonly layer: number;
  readonly xy: Float64Array;
  readonly weight: number;
}

export const MOST_DEPTH = 24;

/** A little off the middle, so that borders do not run along the round coordinates of the data. */
const SPLIT_SHARE = 0.4987654321;

function split(from: number, to: number): number {
  // Few enough bits that the border stays where it is if vertices have to be put on a grid.
  const grid = 2 ** (Math.ceil(Math.log2(Math.max(Math.abs(from), Math.abs(to)))) - 33);
  return Math.round((from + (to - from) * SPLIT_SHARE) / grid) * grid;
}

/** South-west, south-east, north-west, north-east; or none, if the box is too small to quarter. */
export function quartersOf([west, south, east, north]: Bounds): Bounds[] {
  const [x, y] = [split(west, east), split(south, north)];
  if (!(x > west && x < east && y > south && y < north)) return [];
  return [
    [west, south, x, y],
    [x, south, east, y],
    [west, y, x, north],
    [x, y, east, north],
  ];
}

/** Quarters cells until the samples in each stand for at most `most` vertices. */
export function planQuadtree(
  root: Bounds,
  samples: readonly Sample[],
  pens: readonly Pen[],
  most: number,
): Quadtree {
  const children = [0];
  const boxes = [root];
  const visit = (node: number, all: readonly Sample[], depth: number): void => {
    const box = boxes[node];
    const inside = all.map((sample) => samplesIn(sample, box)).filter(({ xy }) => xy.length > 0);
    // Quartering does not thin out a layer that reaches across much of the cell.
    const isLocal = pens.map((pen) => 4 * (box[1] - widened(box, pen)[1]) < box[3] - box[1]);
    const count = inside.reduce(
      (total, { layer, xy, weight }) => total + (isLocal[layer] ? (weight * xy.length) / 2 : 0),
      0,
    );
    const quarters = count > most && depth < MOST_DEPTH ? quartersOf(box) : [];
    if (quarters.length === 0) return;
    const first = (children[node] = boxes.length);
    boxes.push(...quarters);
    children.push(0, 0, 0, 0);
    for (let child = first; child < first + 4; child++) visit(child, inside, depth + 1);
  };
  visit(0, samples, 0);
  return { root, children, boxes };
}

function samplesIn(sample: Sample, [west, south, east, north]: Bounds): Sample {
  const { xy } = sample;
  const kept: number[] = [];
  for (let i = 0; i < xy.length; i += 2) {
    if (xy[i] >= west && xy[i] < east && xy[i + 1] >= south && xy[i + 1] < north)
      kept.push(xy[i], xy[i + 1]);
  }
  return { ...sample, xy: Float64Array.from(kept) };
}
