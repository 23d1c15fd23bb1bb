import { bucketByKey } from '../../engine/arrays.js';
import type { TaskContext, TaskInputs } from '../../engine/task.js';
import { Role, type Sources } from '../model.js';
import { cellCountOf, CellFinder, type Partition } from '../partition.js';
import { IntList, PointList } from '../support/lists.js';
import type { Paths } from './paths.js';
import { holdShape } from '../support/shapes.js';

export interface RouteSpec {
  readonly partition: Partition;
  readonly margin: number;
  /** For each batch of the input. */
  readonly firstSources: readonly number[];
}

/** Sends each cell the stretches of the paths that come within the margin of it, uncut. */
export async function routePaths(
  spec: RouteSpec,
  inputs: TaskInputs<{ paths: Paths; sources: Sources }>,
  { emit }: TaskContext<Paths>,
): Promise<void> {
  const batches = [...inputs.paths];
  const router = new Router(spec, inputs.sources.at(0).roles);
  batches.forEach((paths, batch) => router.addBatch(paths, batch, spec.firstSources[batch]));
  const { offsets, order } = bucketByKey(router.cells.view(), cellCountOf(spec.partition));
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const chosen = order.subarray(offsets[cell], offsets[cell + 1]);
    if (chosen.length > 0)
      await emit(cell, copyStretches(batches, router.stretches.values, chosen));
  }
}

/** The fields of a stretch. */
const [BATCH, START, END, CODE, STRETCH_SIZE] = [0, 1, 2, 3, 4];

function copyStretches(
  batches: readonly Paths[],
  stretches: Int32Array,
  chosen: Int32Array,
): Paths {
  const starts = new Int32Array(chosen.length + 1);
  const codes = new Int32Array(chosen.length);
  for (let i = 0; i < chosen.length; i++) {
    const at = STRETCH_SIZE * chosen[i];
    starts[i + 1] = starts[i] + stretches[at + END] - stretches[at + START];
    codes[i] = stretches[at + CODE];
  }
  const points = new PointList(starts[chosen.length]);
  for (let i = 0; i < chosen.length; i++) {
    const at = STRETCH_SIZE * chosen[i];
    points.pushRange(batches[stretches[at + BATCH]].xy, stretches[at + START], stretches[at + END]);
  }
  return { xy: points.view(), starts, codes };
}

class Router {
  readonly stretches = new IntList();
  /** The cell of each stretch. */
  readonly cells = new IntList();
  private readonly finder: CellFinder;
  private readonly latestOfCell: Int32Array;
  private batch = 0;
  private firstOfPath = 0;
  private cell = 0;

  constructor(
    { partition, margin }: RouteSpec,
    private readonly roles: Uint8Array,
  ) {
    this.finder = new CellFinder(partition, margin);
    this.latestOfCell = new Int32Array(cellCountOf(partition)).fill(-1);
    holdShape(this);
  }

  addBatch({ xy, starts, codes }: Paths, batch: number, firstSource: number): void {
    this.batch = batch;
    for (let path = 0; path < codes.length; path++) {
      this.addPath(xy, starts[path], starts[path + 1], codes[path] + 2 * firstSource);
    }
  }

  private addPath(xy: Float64Array, first: number, end: number, code: number): void {
    const { finder } = this;
    const step = this.roles[code >> 1] === Role.Line ? 2 : 0;
    this.firstOfPath = this.cells.length;
    let start = first;
    do {
      let inside = this.endOfInside(xy, start, end);
      if (inside === start) {
        this.cell = finder.ownerOf(xy[2 * start], xy[2 * start + 1]);
        inside = this.endOfInside(xy, start, end);
      }
      const startCode = code + step * (start - first);
      if (inside > start + 1 || inside === end) {
        this.addStretch(this.cell, start, inside, startCode);
        start = inside - 1;
        continue;
      }
      const last = Math.min(start + 1, end - 1);
      finder.findHolders(xy, start, last);
      for (let i = 0; i < finder.holders.length; i++) {
        this.addStretch(finder.holders.values[i], start, last + 1, startCode);
      }
      start = last;
    } while (start < end - 1);
  }

  /** The first vertex from `start` on that is not well inside the current cell. */
  private endOfInside(xy: Float64Array, start: number, end: number): number {
    let vertex = start;
    while (vertex < end && this.finder.isWellInside(this.cell, xy, vertex)) vertex++;
    return vertex;
  }

  private addStretch(cell: number, start: number, end: number, code: number): void {
    const { stretches } = this;
    const latest = this.latestOfCell[cell];
    if (latest >= this.firstOfPath && stretches.values[STRETCH_SIZE * latest + END] === start + 1) {
      stretches.values[STRETCH_SIZE * latest + END] = end;
      return;
    }
    this.latestOfCell[cell] = this.cells.length;
    this.cells.push(cell);
    stretches.push(this.batch);
    stretches.push(start);
    stretches.push(end);
    stretches.push(code);
  }
}
