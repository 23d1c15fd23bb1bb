import type { FocalNode, Focus } from '../../../raster/focal/node.js';
import { mapBands, plainBand, valuesNode } from '../../../raster/scene.js';
import { sceneOperator } from '../raster/scene-operator.js';
import { requireBands } from '../raster/scenes.js';

export const operator = sceneOperator<{ readonly name: string; readonly focus: Focus }>({
  keeps: 'scenes',

  bind(args, [input]) {
    requireBands(input, 'focal');
    return { args, schema: input.schema };
  },

  describe: ({ args: { name, focus } }) =>
    `focal ${name} of ${focus.kernel.width} × ${focus.kernel.height}`,

  apply: ({ scenes, catalog }, { args: { focus } }) => ({
    catalog,
    scenes: scenes.map((scene) => ({
      ...scene,
      bands: mapBands(scene, (band) =>
        plainBand<FocalNode>({
          kind: 'focal',
          inputs: [valuesNode(band)],
          grid: scene.grid,
          ...focus,
        }),
      ),
    })),
  }),
});
