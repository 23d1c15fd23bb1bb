import { GeoframesError } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import type { AlignMethod } from '../../../raster/align-methods.js';
import { bandsOn, checkCrsOfBoth } from '../../../raster/align.js';
import { describeGrid, sameGrid, type Grid } from '../../../raster/grid.js';
import type { Scene } from '../../../raster/scene.js';
import { chooseOverviews } from '../../../raster/warp/choose-overviews.js';
import { pixelsToPixels } from '../../../raster/warp/place.js';
import { projectedGrid, resizedGrid, type Resolution } from '../../../raster/warp/target-grid.js';
import { warpBands } from '../../../raster/warp/warp-bands.js';
import { crsText, sameCrs, type Crs, type CrsInput } from '../../../vector/crs/crs.js';
import { resolveCrs } from '../../../vector/crs/resolve.js';
import { transformBounds } from '../../../vector/crs/transform.js';
import { boundsMeet, type Bounds } from '../../../vector/geometry/bounds.js';
import { sceneOperator } from '../raster/scene-operator.js';
import { requireBands } from '../raster/scenes.js';
import { modelScene } from './inputs.js';

export interface WarpArgs {
  readonly verb: 'resample' | 'toCrs';
  readonly crs?: CrsInput;
  readonly resolution?: Resolution;
  readonly method: AlignMethod;
  readonly overviews?: boolean;
}

export interface BoundWarp extends WarpArgs {
  readonly crs?: Crs;
  readonly like?: Pick<Scene, 'label' | 'grid'>;
}

const TILE_SIDE = 512;

async function meets(a: Grid, b: Grid): Promise<boolean> {
  const box = ({ width, height }: Grid): Bounds => [0, 0, width, height];
  return boundsMeet(transformBounds(box(a), await pixelsToPixels(a, b)), box(b));
}

async function targetOf(scene: Scene, args: BoundWarp, job: Job): Promise<Grid> {
  const { verb, crs, like, resolution, method } = args;
  const { grid, label } = scene;
  if (like) {
    checkCrsOfBoth(verb, scene, { ...scene, ...like });
    if (!(await meets(grid, like.grid)) && !(await meets(like.grid, grid))) {
      const message = `resample: ${label} (${describeGrid(grid)}) does not meet ${like.label} (${describeGrid(like.grid)}), so all its pixels are missing.`;
      job.warn('NO_OVERLAP', message);
    }
    return like.grid;
  }
  if (!crs) return resizedGrid(grid, resolution!, label);
  if (!grid.crs) {
    const message = `Cannot transform to ${crsText(crs)}: ${label} has no CRS. Name its own with the \`crs\` option.`;
    throw new GeoframesError('MISSING_CRS', message);
  }
  if (sameCrs(grid.crs, crs) && !resolution) return grid;
  return projectedGrid(grid, crs, { resolution, holdsAll: method === 'sum' }, label);
}

export const operator = sceneOperator<WarpArgs, BoundWarp>({
  keeps: 'scenes',

  async bind(args, [input, model], job) {
    requireBands(input, args.verb);
    const crs = args.crs === undefined ? undefined : await resolveCrs(args.crs, 'toCrs');
    const like = model && (await modelScene(model, args.verb, job));
    return { args: { ...args, crs, like }, schema: input.schema };
  },

  describe({ args: { verb, crs, like, resolution, method } }) {
    const target = [
      crs && crsText(crs),
      like && describeGrid(like.grid),
      resolution && `pixels of ${resolution.join(' × ')}`,
    ];
    return `${verb} to ${target.filter(Boolean).join(', ')}, by ${method}`;
  },

  async apply({ scenes, catalog }, { args }, { job }) {
    const { method, overviews } = args;
    const targets: Grid[] = [];
    for (const [i, scene] of scenes.entries()) {
      const isRepeat = i > 0 && sameGrid(scene.grid, scenes[i - 1].grid);
      targets.push(isRepeat ? targets[i - 1] : await targetOf(scene, args, job));
    }
    const usesOverviews = overviews !== false && method !== 'sum';
    const reduced = usesOverviews
      ? await chooseOverviews(scenes, targets, method, overviews === true, job)
      : [];
    const warped: Scene[] = [];
    for (const [i, scene] of scenes.entries()) {
      const grid = targets[i];
      const bands = reduced[i]?.size
        ? await warpBands(scene, grid, method, job.warn, reduced[i])
        : await bandsOn(scene, grid, method, job.warn);
      const tiles = bands === scene.bands ? {} : { tileWidth: TILE_SIDE, tileHeight: TILE_SIDE };
      warped.push({ ...scene, ...tiles, grid, bands });
    }
    return { scenes: warped, catalog };
  },
});
