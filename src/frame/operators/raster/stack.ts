import { GeoframesError, listNames, type Warn } from '../../../engine/errors.js';
import type { AlignMethod } from '../../../raster/align-methods.js';
import { meets, stackScenes } from '../../../raster/align.js';
import { sameGrid } from '../../../raster/grid.js';
import { bandsOf, TIME, type SceneSet } from '../../../raster/scene-set.js';
import type { Scene } from '../../../raster/scene.js';
import { withAllTiles } from '../../../raster/scene.js';
import type { NumericColumn } from '../../../table/column.js';
import { findField, namesOf, unclashedName } from '../../../table/schema.js';
import { hasTimes } from './groups.js';
import { sceneOperator } from './scene-operator.js';
import { requireBands, scenesOf, withSomeBand } from './scenes.js';

export interface StackArgs {
  readonly method: AlignMethod | undefined;
}

export interface BoundStack extends StackArgs {
  /** The other raster's bands, by their names in the result. */
  readonly added: ReadonlyMap<string, string>;
  readonly byTime: boolean;
}

function timesOf({ catalog }: SceneSet): Float64Array {
  return (catalog.columns.get(TIME) as NumericColumn).values;
}

/** The one candidate that belongs with a scene. */
async function partnerOf(scene: Scene, all: readonly Scene[], warn: Warn): Promise<Scene> {
  let candidates = all.length === 1 ? all : all.filter(({ grid }) => sameGrid(grid, scene.grid));
  if (candidates.length === 0) {
    const near: Scene[] = [];
    for (const other of all) {
      const isComparable = !other.grid.crs === !scene.grid.crs;
      if (isComparable && (await meets(other.grid, scene.grid, warn))) near.push(other);
    }
    // With none near, stacking the first says why.
    candidates = near.length > 0 ? near : all.slice(0, 1);
  }
  if (candidates.length === 1) return candidates[0];
  const labels = candidates.map(({ label }) => label);
  throw new GeoframesError(
    'AMBIGUOUS_INPUT',
    `stack: ${scene.label} could be paired with any of ${listNames(labels, 3)}. Make one raster ` +
      'of them with mosaic() or composite(), give both rasters times, or call stack() on the one with more scenes.',
  );
}

export const operator = sceneOperator<StackArgs, BoundStack>({
  keeps: 'scenes',

  bind({ method }, [left, right]) {
    const taken = new Set(namesOf(left.schema));
    const added = new Map<string, string>();
    for (const band of requireBands(right, 'stack')) {
      const name = unclashedName(band, taken, 2);
      taken.add(name);
      added.set(name, band);
    }
    const fields = [...added.keys()].map((name) => ({ name, type: 'tile' as const }));
    const byTime = hasTimes(left.schema) && hasTimes(right.schema);
    return { args: { method, added, byTime }, schema: [...left.schema, ...fields] };
  },

  describe: ({ args }) => `stack ${listNames(args.added.keys())}`,

  needs({ args: { added }, inputs }, wanted) {
    const others = [...added].filter(([name]) => wanted.has(name)).map(([, band]) => band);
    return [[TIME, ...wanted], withSomeBand(inputs[1], [TIME, ...others])];
  },

  async apply(left, { args: { method, added, byTime }, inputs, schema }, execution) {
    const { warn } = execution.job;
    const names = [...bandsOf(inputs[1].schema), ...(byTime ? [TIME] : [])];
    const right = await scenesOf(inputs[1], execution, names);
    const wanted = [...added].filter(([name]) => findField(schema, name));
    const others = right.scenes.map(withAllTiles).map((scene) => ({
      ...scene,
      bands: new Map(wanted.map(([name, band]) => [name, scene.bands.get(band)!])),
    }));
    // A raster of one time, such as a land cover, serves every time.
    const ofTime = new Map<number, Scene[]>();
    for (const [i, time] of byTime ? timesOf(right).entries() : []) {
      if (!ofTime.get(time)?.push(others[i])) ofTime.set(time, [others[i]]);
    }
    const scenes: Scene[] = [];
    for (const [i, scene] of left.scenes.entries()) {
      const candidates = ofTime.size > 1 ? (ofTime.get(timesOf(left)[i]) ?? []) : others;
      if (candidates.length === 0) {
        const message = `stack: the other raster has no scene${others.length > 0 ? ` of the time of ${scene.label}` : ''}. Filter both to the times that they share, or bring both to one period with mosaic() or composite().`;
        throw new GeoframesError('GRID_MISMATCH', message);
      }
      const pair = [scene, await partnerOf(scene, candidates, warn)];
      scenes.push(await stackScenes(pair, { verb: 'stack', method, strict: false }, warn));
    }
    return { scenes, catalog: left.catalog };
  },
});
