// Makes a scene about as coarse as the picture that shows it. The picking of pixels is moved below
// the nodes that work pixel by pixel, so that these compute few, and read their files' overviews.
import type { Job } from '../../engine/job.js';
import { readOverviews } from '../../raster/grid-tasks.js';
import { wholeWindow, worldX, worldY, type Grid, type Window } from '../../raster/grid.js';
import type { RasterNode } from '../../raster/node.js';
import type { Layers } from '../../raster/nodes/mosaic.js';
import type { PlacedNode } from '../../raster/nodes/placed.js';
import type { TiffNode } from '../../raster/nodes/tiff.js';
import { loadSceneKinds, mapBands, type Scene } from '../../raster/scene.js';
import type { TiffFile } from '../../raster/tiff/open.js';
import type { Warp, WarpNode } from '../../raster/warp/node.js';
import { intersect, withMargin } from '../../raster/windows.js';

const PIXEL_BY_PIXEL = ['map', 'scaled', 'nodata', 'mosaic', 'composite'];
/** Sizes are rounded, so an overview's pixels may be a little larger than its name says. */
const SLACK = 1.01;

export type OverviewLevels = ReadonlyMap<TiffFile, readonly TiffFile[]>;

export async function findOverviews(scenes: readonly Scene[], job: Job): Promise<OverviewLevels> {
  const nodes = new Set(scenes.flatMap(({ bands }) => [...bands.values()].map(({ node }) => node)));
  const files = new Set<TiffFile>();
  for (const node of nodes) {
    if (node.kind === 'tiff') files.add((node as TiffNode).tiff);
    if (node.kind !== 'placed' && !PIXEL_BY_PIXEL.includes(node.kind)) continue;
    for (const input of node.inputs!) nodes.add(input);
  }
  const calls = [...files].map((tiff) => readOverviews.call(tiff, {}));
  const found = await job.runAll('read overviews', calls);
  return new Map([...files].map((tiff, i) => [tiff, found[i].summary.levels]));
}

/** The same ground in another number of pixels. */
export function withSize(grid: Grid, width: number, height: number): Grid {
  const [across, down] = [grid.width / width, grid.height / height];
  const t = grid.transform;
  const transform = [t[0], t[1] * across, t[2] * down, t[3], t[4] * across, t[5] * down] as const;
  return { width, height, transform, crs: grid.crs };
}

function gridUnder({ x, y }: PlacedNode, grid: Grid): Grid {
  const t = grid.transform;
  const corner = [-x.start / x.step, -y.start / y.step] as const;
  const [east, north] = [worldX(t, ...corner), worldY(t, ...corner)];
  return {
    width: x.length,
    height: y.length,
    transform: [east, t[1] / x.step, t[2] / y.step, north, t[4] / x.step, t[5] / y.step],
    crs: grid.crs,
  };
}

/** A window of `target` that holds one of `grid`. Both are in the pixel space of one scene. */
function coverIn(target: Grid, { transform: t }: Grid, cover: Window): Window {
  const [across, down] = [target.transform[1], target.transform[5]];
  const scaled = {
    column: Math.floor(worldX(t, cover.column, 0) / across),
    row: Math.floor(worldY(t, 0, cover.row) / down),
    width: Math.ceil((cover.width * t[1]) / across),
    height: Math.ceil((cover.height * t[5]) / down),
  };
  const nothing = { column: 0, row: 0, width: 0, height: 0 };
  return intersect(withMargin(scaled, 1), wholeWindow(target)) ?? nothing;
}

/** Makes a node of `target` missing outside another grid, where a formula could give values. */
function within(node: RasterNode, { transform: t, width, height }: Grid, target: Grid): RasterNode {
  const span = (start: number, length: number, size: number, most: number): [number, number] => {
    const [first, end] = [start, start + length].map((edge) =>
      Math.min(most, Math.max(0, Math.round(edge / size))),
    );
    return [first, end - first];
  };
  const [column, across] = span(t[0], width * t[1], target.transform[1], target.width);
  const [row, down] = span(t[3], height * t[5], target.transform[5], target.height);
  const shifted = (input: RasterNode, sign: number, x: number, y: number): PlacedNode => ({
    kind: 'placed',
    inputs: [input],
    x: { start: sign * column, step: 1, length: x },
    y: { start: sign * row, step: 1, length: y },
  });
  return shifted(shifted(node, 1, target.width, target.height), -1, across, down);
}

/** The scene with one pixel for about `factor` of its own, each way, by nearest neighbour. */
export async function coarsen(
  scene: Scene,
  factor: number,
  overviews: OverviewLevels,
): Promise<Scene> {
  const [width, height] = [scene.grid.width, scene.grid.height].map((n) => Math.ceil(n / factor));
  const own: Grid = { ...scene.grid, transform: [0, 1, 0, 0, 0, 1], crs: null };
  const target = withSize(own, width, height);
  const warps = new Map<string, Warp>();
  const done = new Map<RasterNode, Map<Grid, RasterNode>>();

  function picked(node: RasterNode, source: Grid): WarpNode {
    const key = JSON.stringify(source);
    if (!warps.has(key)) warps.set(key, { source, target, method: 'nearest' });
    return { kind: 'warp', inputs: [node], warp: warps.get(key)! };
  }

  function fromFile(node: TiffNode, grid: Grid): WarpNode {
    const level = (overviews.get(node.tiff) ?? [])
      .map((tiff) => ({ tiff, grid: withSize(grid, tiff.image.width, tiff.image.height) }))
      .filter(({ grid: { transform: t } }) => Math.max(t[1], t[5]) <= factor * SLACK)
      .sort((a, b) => a.grid.width - b.grid.width)
      .at(0);
    return level
      ? picked({ ...node, tiff: level.tiff } as TiffNode, level.grid)
      : picked(node, grid);
  }

  function rewritten(node: RasterNode, grid: Grid): RasterNode {
    if (node.kind === 'tiff') return fromFile(node as TiffNode, grid);
    if (node.kind === 'placed') {
      const under = gridUnder(node as PlacedNode, grid);
      return within(visit(node.inputs![0], under), under, target);
    }
    if (!PIXEL_BY_PIXEL.includes(node.kind)) return picked(node, grid);
    const inputs = node.inputs!.map((input) => visit(input, grid));
    const covers = (node as Partial<Layers>).covers?.map((cover) => coverIn(target, grid, cover));
    return { ...node, inputs, ...(covers && { covers }) };
  }

  function visit(node: RasterNode, grid: Grid): RasterNode {
    const byGrid = done.get(node) ?? new Map<Grid, RasterNode>();
    done.set(node, byGrid);
    if (!byGrid.has(grid)) byGrid.set(grid, rewritten(node, grid));
    return byGrid.get(grid)!;
  }

  const bands = mapBands(scene, (band) => ({ ...band, node: visit(band.node, own) }));
  const coarse = { ...scene, grid: withSize(scene.grid, width, height), bands };
  await loadSceneKinds([coarse]);
  return coarse;
}
