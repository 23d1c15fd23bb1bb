import { GeoframesError } from '../../../engine/errors.js';
import type { Terrain, TerrainNode } from '../../../raster/focal/terrain.js';
import { plainBand } from '../../../raster/scene.js';
import { findField } from '../../../table/schema.js';
import { sceneOperator } from '../raster/scene-operator.js';
import { chosenBand } from './inputs.js';

export interface TerrainArgs {
  readonly terrain: Terrain;
  readonly band: string | undefined;
}

export const operator = sceneOperator<TerrainArgs, TerrainArgs & { readonly band: string }>({
  keeps: 'scenes',

  bind({ terrain, band }, [input]) {
    const { measure } = terrain;
    const args = { terrain, band: chosenBand(input, band, measure) };
    const others = input.schema.filter(({ type }) => type !== 'tile');
    if (findField(others, measure)) {
      throw new GeoframesError(
        'NAME_CLASH',
        `${measure}: there is a column '${measure}' already. Rename it first.`,
      );
    }
    return { args, schema: [...others, { name: measure, type: 'tile' }] };
  },

  describe: ({ args }) => `${args.terrain.measure} of '${args.band}'`,

  needs: ({ args }, wanted) => [
    [...wanted, args.band].filter((name) => name !== args.terrain.measure || name === args.band),
  ],

  apply: ({ scenes, catalog }, { args: { terrain, band } }) => ({
    catalog,
    scenes: scenes.map((scene) => {
      const { node, scale } = scene.bands.get(band)!;
      const zFactor = terrain.zFactor * scale;
      const own: TerrainNode = {
        kind: 'terrain',
        inputs: [node],
        grid: scene.grid,
        ...terrain,
        zFactor,
      };
      return { ...scene, bands: new Map([[terrain.measure, plainBand(own)]]) };
    }),
  }),
});
