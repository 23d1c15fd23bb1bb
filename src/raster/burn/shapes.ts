// Features in the pixel space of a grid, dealt out to its tiles by the first stage of the join.
import type { Job } from '../../engine/job.js';
import type { NumericColumn } from '../../table/column.js';
import { columnOf } from '../../table/table.js';
import type { GeometryColumn } from '../../vector/geometry/layout.js';
import type { Grid } from '../grid.js';
import { BlockPlan } from '../raptor/blocks.js';
import { checkCrsPair, routeAll, type Zones } from '../raptor/route-all.js';
import type { Rule } from '../raptor/runs/rule.js';
import type { Scene } from '../scene.js';
import { cellCount, type Tiling } from '../tiling.js';

/** Some of the features that reach one block, with a value for each if they have values. */
export interface BlockFeatures {
  readonly shapes: GeometryColumn;
  readonly values: Float64Array | undefined;
}

export interface PlacedShapes {
  readonly grid: Grid;
  readonly rule: Rule;
  readonly blocks: Tiling;
  /** In row order. A block that no feature reaches is absent. */
  readonly byBlock: ReadonlyMap<number, readonly BlockFeatures[]>;
}

const BLOCK_SIDE = 512;

const keyOf = ({ width, height, transform, crs }: Grid): string =>
  `${width} ${height} ${transform.join()} ${crs?.definition}`;

/** The features on each scene's grid. Scenes of one grid share the result. */
export async function placeShapes(
  zones: Zones,
  scenes: readonly Pick<Scene, 'label' | 'grid'>[],
  { verb, rule, column }: { readonly verb: string; readonly rule: Rule; readonly column?: string },
  job: Job,
): Promise<PlacedShapes[]> {
  const blank = scenes.map(({ label, grid }): Scene => {
    return { label, grid, tileWidth: BLOCK_SIDE, tileHeight: BLOCK_SIDE, bands: new Map() };
  });
  checkCrsPair(zones.crs, blank, verb);
  const members = blank.map((scene, index) => ({
    scene,
    index,
    group: 0,
    time: NaN,
    firstRank: 0,
  }));
  const plan = new BlockPlan(members, rule, BLOCK_SIDE ** 2, undefined);
  const attributes = column === undefined ? [] : [column];
  const routed = await routeAll(job, zones, blank, plan, {
    attributes,
    pointReach: undefined,
    keepsZones: false,
  });
  const keys = routed.byBlock.keys();
  const byGrid = new Map<string, PlacedShapes>();
  for (const { grid, blocks, firstBlock } of plan.grids) {
    const byBlock = new Map<number, BlockFeatures[]>();
    for (const key of keys.filter(
      (key) => key >= firstBlock && key < firstBlock + cellCount(blocks),
    )) {
      const chunks = await Promise.all(routed.byBlock.take(key).map((handle) => job.fetch(handle)));
      const features = chunks.map(({ shapes, attributes }) => ({
        shapes,
        values:
          column === undefined ? undefined : columnOf<NumericColumn>(attributes, column).values,
      }));
      byBlock.set(key - firstBlock, features);
    }
    byGrid.set(keyOf(grid), { grid, rule, blocks, byBlock });
  }
  return scenes.map(({ grid }) => byGrid.get(keyOf(grid))!);
}
