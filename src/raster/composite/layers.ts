// Lays scenes on one grid, and makes bands from the layers.
import { GeoframesError, type Warn } from '../../engine/errors.js';
import type { Statistic } from '../../table/stats/statistic.js';
import { sameCrs } from '../../vector/crs/crs.js';
import { isEmptyBounds, uniteBounds, type Bounds } from '../../vector/geometry/bounds.js';
import { Formula } from '../algebra/program.js';
import type { AlignMethod } from '../align-methods.js';
import { bandsOn, boxIn, checkCrsOfBoth, gridOver } from '../align.js';
import { sameGrid, wholeWindow, type Grid, type Window } from '../grid.js';
import { cellsOf, loadKinds } from '../node-kinds.js';
import type { Cells } from '../node.js';
import type { MosaicNode } from '../nodes/mosaic.js';
import { isScaled, plainBand, valuesNode, type Band, type Scene } from '../scene.js';
import { commonCells, computedCells, intersect, type Scaling } from '../windows.js';
import type { CompositeNode } from './node.js';

/** One band of one scene, on the common grid. It is missing outside `cover`. */
export interface Layer {
  readonly band: Band;
  readonly cover: Window;
}

export interface Laying {
  readonly verb: string;
  readonly method: AlignMethod;
  /** The grid and tiles to use. Default: the first scene's, widened to hold all. */
  readonly like?: Scene;
}

const LONGEST_SIDE = 2 ** 30;
const TILE = 512;
/** In another CRS a scene's edges are only sampled, so its cover is this much wider. */
const COVER_SLACK = 0.02;

async function gridOfAll(scenes: readonly Scene[], verb: string, warn: Warn): Promise<Grid> {
  const [{ grid, label }] = scenes;
  let box: Bounds = [0, 0, grid.width, grid.height];
  for (const scene of scenes) {
    if (sameGrid(scene.grid, grid)) continue;
    const own = await boxIn(grid, scene.grid, warn);
    box = uniteBounds(box, own);
    if (!isEmptyBounds(own) && Math.max(box[2] - box[0], box[3] - box[1]) <= LONGEST_SIDE) continue;
    const message = `${verb}: ${scene.label} lies too far from ${label} to share its grid. Choose a grid for both with toCrs() or resample().`;
    throw new GeoframesError('GRID_MISMATCH', message);
  }
  return gridOver(grid, box);
}

async function coverOf({ grid: own }: Scene, grid: Grid, warn: Warn): Promise<Window | null> {
  if (sameGrid(own, grid)) return wholeWindow(grid);
  const box = await boxIn(grid, own, warn);
  if (isEmptyBounds(box)) return wholeWindow(grid);
  const slack = sameCrs(own.crs, grid.crs) ? 0 : COVER_SLACK * (box[2] - box[0] + box[3] - box[1]);
  const [column, row] = [Math.floor(box[0] - slack), Math.floor(box[1] - slack)];
  const width = Math.ceil(box[2] + slack) - column;
  const cover = { column, row, width, height: Math.ceil(box[3] + slack) - row };
  // Longitudes may meet a turn away.
  const mayWrap = grid.crs?.geographic && (box[0] < 0 || box[2] > grid.width);
  return intersect(mayWrap ? { ...cover, column: 0, width: grid.width } : cover, wholeWindow(grid));
}

/** A scene with no band yet, and the layers of each band. */
export async function layScenes(
  scenes: readonly Scene[],
  { verb, method, like }: Laying,
  warn: Warn,
): Promise<{ base: Scene; layers: Map<string, Layer[]> }> {
  const [first] = scenes;
  const model = like ?? first;
  for (const scene of scenes) checkCrsOfBoth(verb, model, scene);
  const grid = like?.grid ?? (await gridOfAll(scenes, verb, warn));
  const layers = new Map([...first.bands.keys()].map((name): [string, Layer[]] => [name, []]));
  for (const scene of scenes) {
    const cover = (await coverOf(scene, grid, warn)) ?? { column: 0, row: 0, width: 0, height: 0 };
    for (const [name, band] of await bandsOn(scene, grid, method, warn)) {
      await loadKinds(band.node);
      layers.get(name)!.push({ band, cover });
    }
  }
  const isRetiled = grid.width !== model.grid.width && model.tileWidth >= model.grid.width;
  const base: Scene = {
    label:
      scenes.length === 1
        ? first.label
        : `the ${verb} of ${first.label} and ${scenes.length - 1} more`,
    grid,
    tileWidth: isRetiled ? TILE : model.tileWidth,
    tileHeight: isRetiled ? TILE : model.tileHeight,
    bands: new Map(),
  };
  return { base, layers };
}

type Inputs = Pick<MosaicNode, 'inputs' | 'covers' | 'cells'> & Scaling;

/** The layers' stored values, if they share a positive scale and an offset; else the true ones. */
function inputsOf(layers: readonly Layer[]): Inputs {
  const { scale, offset } = layers[0].band;
  const isShared =
    scale > 0 && layers.every(({ band }) => band.scale === scale && band.offset === offset);
  const inputs = layers.map(({ band }) => (isShared ? band.node : valuesNode(band)));
  const cells = layers.map(({ band }) =>
    isShared || !isScaled(band) ? cellsOf(band.node) : computedCells([cellsOf(band.node)]),
  );
  const scaling = isShared ? { scale, offset } : { scale: 1, offset: 0 };
  return {
    inputs,
    covers: layers.map(({ cover }) => cover),
    cells: commonCells(cells),
    ...scaling,
  };
}

export function mosaicBand(layers: readonly Layer[]): Band {
  const { scale, offset, ...own } = inputsOf(layers);
  const node: MosaicNode = { kind: 'mosaic', ...own };
  return { node, scale, offset };
}

function countCells(most: number): Cells {
  return { cellType: most < 2 ** 16 ? 'uint16' : 'uint32', nodata: NaN };
}

/** The layers must be in order of time. */
export function compositeBand(layers: readonly Layer[], statistic: Statistic): Band {
  const { kind } = statistic;
  if (kind === 'first') return mosaicBand(layers);
  if (kind === 'last') return mosaicBand(layers.toReversed());
  const { cells: inputCells, ...own } = inputsOf(layers);
  const isOwnValue =
    /^(min|max|mode|minority)$/.test(kind) && !isScaled({ ...layers[0].band, ...own });
  const computed = isOwnValue ? inputCells : computedCells([inputCells]);
  const cells = /^(count|missing|variety)$/.test(kind) ? countCells(layers.length) : computed;
  return plainBand<CompositeNode>({ kind: 'composite', ...own, inputCells, cells, statistic });
}

/** How often each pixel has a value: as a count, or as a share of its valid dates. */
export async function frequencyBand(
  layers: readonly Layer[],
  value: number,
  isShare: boolean,
): Promise<Band> {
  const hits = layers.map(({ band, cover }): Layer => {
    const formula = new Formula();
    const own = formula.band(band);
    // A value written as 0.1 means the 0.1 of a float32 raster too.
    const tests = [value, Math.fround(value)].map((v) =>
      formula.call('==', [own, formula.constant(v)]),
    );
    const hit = value % 1 === 0 ? tests[0] : formula.call('or', tests);
    const counted = isShare ? hit : formula.call('?', [hit, hit, formula.constant(NaN)]);
    return { band: formula.finish(counted, { cellType: 'uint8', nodata: 255 }), cover };
  });
  for (const { band } of hits) await loadKinds(band.node);
  return compositeBand(hits, { kind: isShare ? 'mean' : 'count' });
}
