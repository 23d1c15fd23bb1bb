// Snap-rounding: the grid squares that hold a vertex or a crossing are hot, and every edge that
// passes through a hot square is led through its centre.
import type { Bounds } from '../../vector/geometry/bounds.js';
import type { EdgeSet } from '../model.js';
import type { Grid } from '../precision.js';
import { sideOf } from '../predicates.js';
import { PointList } from '../support/lists.js';
import { PointTable } from '../support/tables.js';
import { visitBoxPairs } from './box-pairs.js';
import { chainEdges } from './chains.js';
import { visitConflicts } from './conflicts.js';
import { crossingOf } from './crossing.js';
import { SplitList, type FaultFinder, type Splits } from './find-splits.js';

export function findGridSplits(
  edges: EdgeSet,
  box: Bounds,
  grid: Grid,
  faults: FaultFinder,
): Splits {
  const { origins } = edges;
  const steps = edges.xy.map((value) => grid.toSteps(value));
  // Scaling rounds, so faults are looked for in the coordinates as they were given.
  visitConflicts(edges.xy, origins, undefined, faults);
  const centres = findHotPixels(steps, origins);
  const chains = chainEdges(steps, origins);
  const chainCount = chains.active.length;
  const boxes = new Float64Array(chains.boxes.length + 2 * centres.length);
  boxes.set(chains.boxes);
  for (let i = 0, at = chains.boxes.length; i < centres.length; i += 2) {
    boxes[at++] = centres[i] - 0.5;
    boxes[at++] = centres[i + 1] - 0.5;
    boxes[at++] = centres[i] + 0.5;
    boxes[at++] = centres[i + 1] + 0.5;
  }
  const splits = new SplitList(box);
  const isChain = new Uint8Array(boxes.length / 4).fill(1, 0, chainCount);
  visitBoxPairs(boxes, isChain, {
    visit(a, b) {
      const chain = Math.min(a, b);
      const pixel = Math.max(a, b) - chainCount;
      if (pixel < 0) return;
      const x = centres[2 * pixel];
      const y = centres[2 * pixel + 1];
      for (let edge = chains.starts[chain]; edge < chains.starts[chain + 1]; edge++) {
        if (passesThrough(steps, origins[2 * edge], origins[2 * edge + 1], x, y)) {
          splits.add(edge, grid.fromSteps(x), grid.fromSteps(y));
        }
      }
    },
  });
  return splits.finish();
}

function findHotPixels(steps: Float64Array, origins: Int32Array): Float64Array {
  const points = new PointList(steps.length / 2);
  points.pushRange(steps, 0, steps.length / 2);
  const crossing = new Float64Array(2);
  visitConflicts(steps, origins, undefined, {
    touch: () => undefined,
    cross(edge, other) {
      const [a, b] = [origins[2 * edge], origins[2 * edge + 1]];
      crossingOf(steps, a, b, origins[2 * other], origins[2 * other + 1], crossing);
      points.pushVertex(crossing, 0);
    },
  });
  const centres = new PointTable(points.length);
  const rounded = points.view().map(Math.round);
  for (let i = 0; i < points.length; i++) centres.addVertex(rounded, i);
  return centres.view();
}

/** Whether ab passes through the square around (x, y), which owns its west and south sides. */
function passesThrough(xy: Float64Array, a: number, b: number, x: number, y: number): boolean {
  if (xy[2 * a] > xy[2 * b]) return passesThrough(xy, b, a, x, y);
  const ax = Math.round(xy[2 * a]);
  const ay = Math.round(xy[2 * a + 1]);
  const bx = Math.round(xy[2 * b]);
  const by = Math.round(xy[2 * b + 1]);
  if (x < ax || x > bx || y < Math.min(ay, by) || y > Math.max(ay, by)) return false;
  // An end goes to its own square without a split.
  if ((x === ax && y === ay) || (x === bx && y === by)) return false;
  if (ax === bx || ay === by) return true;
  if (ay < by)
    return sideOf(xy, a, b, x - 0.5, y + 0.5) > 0 && sideOf(xy, a, b, x + 0.5, y - 0.5) < 0;
  return sideOf(xy, a, b, x + 0.5, y + 0.5) > 0 && sideOf(xy, a, b, x - 0.5, y - 0.5) <= 0;
}
