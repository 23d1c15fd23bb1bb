// Where the result lies within one small layer, the paths of the others that cannot meet it are
// left out. A ring says nothing about the plane outside its own box, so no label inside changes.
import Flatbush from 'flatbush';
import type { TaskContext, TaskInputs } from '../../engine/task.js';
import { boundsOf } from '../../vector/geometry/bounds.js';
import type { Sources } from '../model.js';
import { PathList, type Paths } from './paths.js';
import { emitPaths, type ExtentSpec } from './survey.js';
import type { Surveyed } from './surveyed.js';

export async function indexPaths(
  { margin }: { readonly margin: number },
  { paths }: TaskInputs<{ paths: Paths }>,
  { emit }: TaskContext<Uint8Array>,
): Promise<void> {
  const batches = [...paths];
  const index = new Flatbush(batches.reduce((total, { codes }) => total + codes.length, 0));
  for (const { xy, starts, codes } of batches) {
    for (let path = 0; path < codes.length; path++) {
      const [west, south, east, north] = boundsOf(xy, starts[path], starts[path + 1]);
      index.add(west - margin, south - margin, east + margin, north + margin);
    }
  }
  index.finish();
  await emit(0, new Uint8Array(index.data));
}

export async function thinPaths(
  spec: ExtentSpec,
  inputs: TaskInputs<{ paths: Paths; index: Uint8Array }>,
  { emit }: TaskContext<Surveyed>,
): Promise<void> {
  const bytes = inputs.index.at(0);
  const index = Flatbush.from(bytes.buffer, bytes.byteOffset);
  const paths = inputs.paths.at(0);
  const { xy, starts } = paths;
  const isNear = (path: number): boolean =>
    index.search(...boundsOf(xy, starts[path], starts[path + 1])).length > 0;
  await emitPaths(pathsWhere(paths, isNear), spec, emit);
}

export interface DealSpec extends ExtentSpec {
  readonly firstSource: number;
  readonly group: number;
  readonly groups: number;
}

/** The paths of one group of features, which are dealt out in turn. */
export async function dealPaths(
  spec: DealSpec,
  inputs: TaskInputs<{ paths: Paths; sources: Sources }>,
  { emit }: TaskContext<Surveyed>,
): Promise<void> {
  const paths = inputs.paths.at(0);
  const { features } = inputs.sources.at(0);
  const isInGroup = (path: number): boolean =>
    features[spec.firstSource + (paths.codes[path] >> 1)] % spec.groups === spec.group;
  await emitPaths(pathsWhere(paths, isInGroup), spec, emit);
}

function pathsWhere({ xy, starts, codes }: Paths, isKept: (path: number) => boolean): Paths {
  const kept = new PathList();
  for (let path = 0; path < codes.length; path++) {
    if (!isKept(path)) continue;
    kept.points.pushRange(xy, starts[path], starts[path + 1]);
    kept.end(codes[path]);
  }
  return kept.finish();
}
