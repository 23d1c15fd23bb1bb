// The structure of an edge list, as rows.
import { FACE_ID, rowsColumnName } from '../../../dcel/model.js';
import { selectFaces } from '../../../dcel/select.js';
import { listElements, type Element } from '../../../dcel/structure/list.js';
import type { Field } from '../../../table/schema.js';
import { crsOf, GEOMETRY, geometryField } from '../../../vector/geometry/column.js';
import type { Operator } from '../../plan.js';
import { buildEdgeList, columnsOf } from './edge-lists.js';

export interface ElementsArgs {
  /** 'polygonize' is the bounded faces, without their labels. */
  readonly verb: Element | 'polygonize';
}

const NUMBERS: Readonly<Record<ElementsArgs['verb'], readonly string[]>> = {
  vertices: ['vertexId', 'halfEdgeId'],
  halfEdges: ['halfEdgeId', 'origin', 'twin', 'next', FACE_ID],
  faces: [FACE_ID],
  polygonize: [FACE_ID],
};

export const operator: Operator<ElementsArgs> = {
  bind(args, [input]) {
    const hasRows = args.verb === 'halfEdges' || args.verb === 'faces';
    const schema = [
      ...NUMBERS[args.verb].map((name): Field => ({ name, type: 'number', integer: true })),
      ...(hasRows ? columnsOf(input) : []).map((_, layer): Field => ({
        name: rowsColumnName(layer),
        type: 'object',
      })),
      geometryField(crsOf(input.schema)),
    ];
    return { args, schema };
  },

  describe: ({ args }) => args.verb,

  prune: () => ({ inputs: [[GEOMETRY]] }),

  async run({ args: { verb }, inputs: [input] }, execution) {
    const { job } = execution;
    const built = await buildEdgeList(input, execution);
    return verb === 'polygonize' ? selectFaces(job, built) : listElements(job, built, verb);
  },
};
