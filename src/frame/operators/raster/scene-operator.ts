// The common part of every verb that makes a raster from rasters.
import { toHandle } from '../../../engine/handle.js';
import { replay } from '../../../engine/task.js';
import { bandsOf, CRS, EXTENT, tileRows, type SceneSet } from '../../../raster/scene-set.js';
import { withAllTiles } from '../../../raster/scene.js';
import { textColumn } from '../../../table/column.js';
import { findField, namesOf } from '../../../table/schema.js';
import { withColumns } from '../../../table/table.js';
import { crsText } from '../../../vector/crs/crs.js';
import type { Bound, Execution, Operator } from '../../plan.js';
import { sceneBatchesOf, scenesOf } from './scenes.js';

/**
 * What a verb leaves as it was, which decides the filters that may run before it.
 * - `'tiles'`: each pixel depends on the same pixel of one scene.
 * - `'scenes'`: a scene for each scene, in order, from that one alone; its grid may change.
 * - `'nothing'`: scenes are merged, dropped or made.
 */
export type Keeps = 'tiles' | 'scenes' | 'nothing';

export interface SceneVerb<Args, BoundArgs> extends Pick<
  Operator<Args, BoundArgs>,
  'bind' | 'describe'
> {
  readonly keeps: Keeps;
  /**
   * The columns needed of each input to make the `wanted` ones. Default: the same names of the
   * first input, and all of any other.
   */
  needs?(node: Bound<BoundArgs>, wanted: ReadonlySet<string>): readonly Iterable<string>[];
  /**
   * Makes the scenes, with at least the bands and catalog columns of `node.schema`, from those of
   * the first input; `crs` and `extent` follow by themselves. Unless the verb keeps `'tiles'`,
   * tiles that a filter has dropped come as missing pixels. Unless it keeps `'nothing'` or has
   * other inputs, it may be called for one part of the scenes after another.
   */
  apply(
    input: SceneSet,
    node: Bound<BoundArgs>,
    execution: Execution,
  ): SceneSet | Promise<SceneSet>;
}

export interface SceneOperator<Args, BoundArgs> extends Operator<Args, BoundArgs> {
  readonly keeps?: Keeps;
  /** A source whose arguments have `filters`, which the optimizer adds to before binding. */
  readonly takesFilters?: boolean;
  /** The scenes, a part at a time, so that a consumer that stops early opens few files. */
  sceneBatches?(node: Bound<BoundArgs>, execution: Execution): AsyncIterable<SceneSet>;
}

export function withCrsColumn({ scenes, catalog }: SceneSet): SceneSet {
  const crs = textColumn(scenes.map(({ grid }) => grid.crs && crsText(grid.crs)));
  return { scenes, catalog: withColumns(catalog, [[CRS, crs]]) };
}

/** An operator with band pruning, filter pushdown and tile rows, from a function of scenes. */
export function sceneOperator<Args, BoundArgs = Args>(
  verb: SceneVerb<Args, BoundArgs>,
): SceneOperator<Args, BoundArgs> {
  const { keeps } = verb;
  const inputColumns = ({ inputs }: Bound): string[] =>
    namesOf(inputs[0].schema).filter((name) => name !== EXTENT);

  async function apply(
    { scenes, catalog }: SceneSet,
    node: Bound<BoundArgs>,
    execution: Execution,
  ): Promise<SceneSet> {
    const input = { scenes: keeps === 'tiles' ? scenes : scenes.map(withAllTiles), catalog };
    return withCrsColumn(await verb.apply(input, node, execution));
  }

  async function scenes(node: Bound<BoundArgs>, execution: Execution): Promise<SceneSet> {
    return apply(await scenesOf(node.inputs[0], execution, inputColumns(node)), node, execution);
  }

  async function* sceneBatches(
    node: Bound<BoundArgs>,
    execution: Execution,
  ): AsyncGenerator<SceneSet, void> {
    if (keeps === 'nothing' || node.inputs.length > 1) return yield await scenes(node, execution);
    for await (const batch of sceneBatchesOf(node.inputs[0], execution, inputColumns(node))) {
      yield await apply(batch, node, execution);
    }
  }

  return {
    keeps,
    scenes,
    sceneBatches,
    bind: (args, inputs, job) => verb.bind(args, inputs, job),
    describe: (node) => verb.describe(node),

    prune(node, wanted) {
      const [first = wanted, ...others] = verb.needs?.(node, wanted) ?? [];
      // Only a band can tell a scene's grid, so one stays. It is not read unless it is used.
      const names = [...first].filter((name) => name !== EXTENT);
      const bands = bandsOf(node.inputs[0].schema);
      if (!bands.some((band) => names.includes(band))) names.push(...bands.slice(0, 1));
      return { inputs: [names, ...others] };
    },

    filterInput({ inputs: [input], schema }, columns) {
      const isKept = (name: string): boolean =>
        findField(schema, name)?.type !== 'tile' &&
        findField(input.schema, name) !== undefined &&
        findField(input.schema, name)?.type !== 'tile' &&
        (keeps === 'tiles' || (name !== CRS && name !== EXTENT));
      return keeps !== 'nothing' && columns.every(isKept) ? 0 : undefined;
    },

    async *run(node, execution) {
      for await (const batch of sceneBatches(node, execution)) {
        for (const table of tileRows(batch, node.schema)) yield replay([toHandle(table)]);
      }
    },
  };
}
