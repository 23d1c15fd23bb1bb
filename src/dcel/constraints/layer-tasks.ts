// From the rows of a layer to its footprint in each cell.
import type { Task } from '../../engine/task.js';
import type { Table } from '../../table/table.js';
import { boundsOf, type Bounds } from '../../vector/geometry/bounds.js';
import { geometriesOf } from '../../vector/geometry/column.js';
import { Dimension } from '../../vector/geometry/layout.js';
import { unwrap } from '../../vector/geometry/unwrap.js';
import { checkScale } from '../../vector/measure/distortion.js';
import { checkLatitudes } from '../../vector/measure/surface.js';
import { FootprintBuilder } from '../buffer/footprints.js';
import { joinPaths, type Footprint } from '../buffer/model.js';
import { warnIfInvalid } from '../repair.js';
import { crop, objectCountOf } from './crop.js';
import { pensOf, type LayerChunk, type Problem } from './model.js';
import type { Quadtree, Sample } from './quadtree.js';

/** Passes rows on, each chunk followed by its bounds. */
export const measureRows: Task<null, { input: Table }, Table | Bounds> = async (
  _,
  { input: [table] },
  { emit },
) => {
  await emit(0, table);
  await emit(1, boundsOf(geometriesOf(table).xy));
};

export interface FootprintSpec {
  readonly problem: Problem;
  readonly layer: number;
  readonly westEdge: number;
  /** Only what reaches this box is kept. */
  readonly root?: Bounds;
}

export interface LayerSurvey {
  readonly sample: Sample;
  readonly bounds: Bounds;
}

const SAMPLE_STRIDE = 127;

/** Emits a `LayerChunk` and its `LayerSurvey`, unless nothing matters. */
export const takeFootprints: Task<
  FootprintSpec,
  { input: Table },
  LayerChunk | LayerSurvey
> = async ({ problem, layer, westEdge, root }, { input: [table] }, { emit, warn }) => {
  const { crs, layers } = problem;
  const pen = pensOf(problem)[layer];
  const given = geometriesOf(table);
  checkLatitudes(given.xy, crs);
  if (!pen.globe && pen.metres > 0) checkScale(given.xy, crs, 'Lengths', warn);
  if (pen.metres === 0 && given.dimensions.some((dimension) => dimension !== Dimension.Polygon)) {
    warn(
      'DROPPED_DATA',
      layer === 0
        ? 'constrain: the points and lines of the area cover nothing, and are ignored.'
        : `constrain: the points and lines of the rule '${layers[layer].name}' cover nothing ` +
            'without a `distance`, and are ignored.',
    );
  }
  const geometries = unwrap(given, pen.globe, warn);
  const builder = new FootprintBuilder(pen, westEdge);
  for (let row = 0; row < table.rowCount; row++) builder.addRow(geometries, row);
  const { areas, margins } = builder.finish();
  const all = { solids: joinPaths([areas, margins.solids]), strokes: margins.strokes };
  const footprint = root ? crop(all, root, pen) : all;
  if (objectCountOf(footprint) === 0) return;
  const { name, isRaster } = layers[layer];
  const subject = layer === 0 ? 'constrain, the area' : `constrain, rule '${name}'`;
  if (!isRaster) warnIfInvalid(geometries, subject, warn);
  await emit(0, { ...footprint, layer });
  await emit(1, { sample: sampleOf(footprint, layer), bounds: boundsOf(footprint.solids.xy) });
};

function sampleOf({ solids, strokes }: Footprint, layer: number): Sample {
  const sample: number[] = [];
  for (const { xy } of [solids, strokes])
    for (let i = 0; i < xy.length; i += 2 * SAMPLE_STRIDE) sample.push(xy[i], xy[i + 1]);
  const weight = (solids.xy.length + strokes.xy.length) / sample.length;
  return { layer, xy: Float64Array.from(sample), weight };
}

export interface RouteSpec {
  readonly problem: Problem;
  readonly tree: Quadtree;
}

/** Emits, by the node of each cell, what matters there. */
export const routeFootprints: Task<RouteSpec, { chunks: LayerChunk }, LayerChunk> = async (
  { problem, tree: { children, boxes } },
  { chunks },
  { emit },
) => {
  const pens = pensOf(problem);
  async function descend(node: number, footprint: Footprint, layer: number): Promise<void> {
    if (children[node] === 0) return emit(node, { ...footprint, layer });
    for (let child = children[node]; child < children[node] + 4; child++) {
      const cropped = crop(footprint, boxes[child], pens[layer]);
      if (objectCountOf(cropped) > 0) await descend(child, cropped, layer);
    }
  }
  for (const chunk of chunks) await descend(0, chunk, chunk.layer);
};
