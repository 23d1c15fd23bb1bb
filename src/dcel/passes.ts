// The crossings of a layer with itself grow with its depth, and the labels of its faces with the
// square of that. So a deep layer is dealt into groups that are overlaid one after another: a row has
// one feature of the layer, and needs no other. Only rows that have none need them all, as one.
import { broadcast, toHandle } from '../engine/handle.js';
import type { Calls } from '../engine/job.js';
import type { Table } from '../table/table.js';
import type { OverlayHow } from './extract/selection.js';
import { crowdingOf } from './input/depth.js';
import type { Layers } from './input/layers.js';
import { batchesIn, vertexCountOf, type Batch } from './input/surveyed.js';
import { RowSelector, type RowRequest } from './select.js';
import { subdivide } from './subdivide.js';
import * as tasks from './tasks.js';
import { warnOfChanges } from './warnings.js';

/** What the consumer will ask of an edge list, so that less of it need be built. */
export interface Needs {
  /** Layers outside of which nothing will be asked for. */
  readonly bounding?: readonly number[];
  /** Whether the features of the last layer count as one. */
  readonly mergeLast?: boolean;
}

/** What one pass takes of a layer. */
interface Share {
  readonly batches: readonly Batch[];
  /** Whether the pass makes only rows that have a feature of the layer, or only those that have none. */
  readonly isPresent?: boolean;
}

const LEAST_DEPTH = 6;
const MOST_GROUPS = 64;
/** Passes multiply with each layer that is dealt. */
const MOST_DEALT_LAYERS = 2;
/** In the time that a vertex takes: the crossings of a polygon with one more under it; an empty pass. */
const DEPTH_COST = 80;
const PASS_COST = 20_000;

/** The rows of an overlay of layers that all came as rows. */
export async function overlayInPasses(
  input: Layers,
  request: RowRequest,
  { bounding = [], mergeLast = false }: Needs,
): Promise<Calls<Table>> {
  const { job, layers } = input;
  const merged = mergeLast ? [layers.length - 1] : [];
  let passes: Share[][] = [[]];
  for (const [layer, groups] of groupCounts(input, merged).entries()) {
    const shares = await sharesOf(input, layer, groups, request.how);
    passes = passes.flatMap((pass) => shares.map((share) => [...pass, share]));
  }
  passes = passes.filter((pass) => canHaveRows(pass, request.how));
  const faulty: number[] = [];
  let selector: RowSelector | undefined;
  for (const pass of passes) {
    const [present, absent] = [true, false].map((wanted) =>
      [...pass.keys()].filter((layer) => pass[layer].isPresent === wanted),
    );
    const built = await subdivide(input, {
      batches: pass.flatMap(({ batches }) => batches),
      bounding: [...new Set([...bounding, ...present])],
      aliases: input.merging([...merged, ...absent]),
      faulty,
    });
    selector ??= new RowSelector(job, { layers }, request, passes.length * built.cells.length);
    await selector.trace(built, { present, absent });
  }
  warnOfChanges(input, [...input.faulty, ...faulty], []);
  return selector!.rows();
}

/** For each layer: as many groups as save more in crossings than the other layers cost again. */
function groupCounts(
  { layers, batches, polygonSamples }: Layers,
  merged: readonly number[],
): number[] {
  const counts = layers.map((_, layer) => {
    const { polygons, depth } = crowdingOf(polygonSamples.get(layer) ?? []);
    if (depth < LEAST_DEPTH || merged.includes(layer)) return 1;
    const again = PASS_COST + vertexCountOf(batches.filter((batch) => batch.layer !== layer));
    const best = Math.sqrt((DEPTH_COST * polygons * depth) / again);
    return Math.max(1, Math.floor(Math.min(best, depth / 2, MOST_GROUPS)));
  });
  const dealt = [...counts.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_DEALT_LAYERS);
  return counts.map((count, layer) => (dealt.includes(layer) ? count : 1));
}

async function sharesOf(
  input: Layers,
  layer: number,
  groups: number,
  how: OverlayHow,
): Promise<Share[]> {
  const { job, cellVertices } = input;
  const batches = input.batches.filter((batch) => batch.layer === layer);
  if (groups === 1) return [{ batches }];
  const shares: Share[] = [{ batches, isPresent: false }];
  if (how === 'difference' && layer > 0) return shares;
  const sources = [broadcast(toHandle(input.sources()))];
  for (let group = 0; group < groups; group++) {
    const calls = batches.map(({ paths, firstSource }) =>
      tasks.dealPaths.call(
        { cellVertices, firstSource, group, groups },
        { paths: [paths], sources },
      ),
    );
    const dealt: Batch[] = [];
    for (const [i, { outputs }] of (await job.runAll('deal', calls)).entries())
      dealt.push(...(await batchesIn(job, outputs, batches[i])));
    shares.push({ batches: dealt, isPresent: true });
  }
  return shares;
}

function canHaveRows(pass: readonly Share[], how: OverlayHow): boolean {
  const count = (wanted: boolean): number =>
    pass.filter(({ isPresent }) => isPresent === wanted).length;
  if (how === 'intersection') return count(false) === 0;
  if (how === 'identity' || how === 'difference') return pass[0].isPresent !== false;
  return count(false) < pass.length && (how === 'union' || count(true) <= 1);
}
