// The driver that makes rows of an edge list: trace in each cell, then assemble in batches.
import type { Handle } from '../engine/handle.js';
import type { Calls, Job } from '../engine/job.js';
import { lazily } from '../engine/lazily.js';
import { Shuffle } from '../engine/shuffle.js';
import type { Table } from '../table/table.js';
import type { AttributeSpec, LayerColumns } from './extract/row-tasks.js';
import type { OverlayHow, Presence, Runs, Selection } from './extract/selection.js';
import type { ChosenLines } from './extract/trace.js';
import { FACE_ID, featureStartsOf, inputsOfCells, startsOf, type Subdivision } from './model.js';
import * as tasks from './tasks.js';

export interface RowRequest {
  readonly how: OverlayHow;
  /** For each layer. */
  readonly columns: readonly LayerColumns[];
  /** Set to false to leave out rows of polygons, or to ignore lines or points. */
  readonly faces?: boolean;
  readonly lines?: boolean;
  readonly points?: boolean;
  readonly byFace?: boolean;
  /** Labels after the features': for each layer, how many. Their columns are missing. */
  readonly extraLabels?: readonly number[];
  /** For each cell, the only lines that count. Each unbroken stretch becomes a row. */
  readonly chosenLines?: readonly (readonly Handle<ChosenLines>[])[];
  /** For a single layer: a column for the label; a row also for labels without geometry. */
  readonly labelColumn?: string;
  readonly everyLabel?: boolean;
}

/** Each cell may send a chunk to every batch, so batches are kept fewer than cells. */
const CELLS_PER_BATCH = 3;
const MOST_BATCHES = 48;

export type Layered = Pick<Subdivision, 'layers'>;

/** Makes rows of one or more edge lists of the same layers. A row must be in only one of them. */
export class RowSelector {
  private readonly selection: Selection;
  private readonly batchStarts: Int32Array;
  private readonly runs: Shuffle<Runs>;

  constructor(
    private readonly job: Job,
    private readonly layered: Layered,
    private readonly request: RowRequest,
    cellCount: number,
  ) {
    this.selection = selectionOf(layered, request);
    this.batchStarts = planBatches(this.selection.rangeStarts, cellCount);
    this.runs = new Shuffle(job);
  }

  async trace(subdivision: Subdivision, presence?: Presence): Promise<void> {
    const spec = { selection: { ...this.selection, presence }, batchStarts: this.batchStarts };
    const traces = inputsOfCells(subdivision).map((inputs, cell) => {
      const chosenLines = this.request.chosenLines?.[cell] ?? [];
      return tasks.traceCell.call(spec, { ...inputs, chosenLines });
    });
    for await (const { outputs } of this.job.stream('trace', traces)) this.runs.add(outputs);
  }

  rows(): Calls<Table> {
    const { layered, request, batchStarts, runs } = this;
    const { labelColumn, everyLabel } = request;
    const attributes = layered.layers.flatMap((layer) => layer.attributes);
    const spec = {
      width: layered.layers.length,
      layers: attributeSpecs(layered, request.columns),
      splitLines: request.chosenLines !== undefined,
      labelColumn,
    };
    const batches = everyLabel ? [...batchStarts.keys()].slice(0, -1) : runs.keys();
    return lazily(batches, (batch) => {
      const required = everyLabel
        ? ([batchStarts[batch], batchStarts[batch + 1]] as const)
        : undefined;
      return tasks.assembleRows.call({ ...spec, required }, { runs: runs.take(batch), attributes });
    });
  }
}

export async function selectRows(
  job: Job,
  subdivision: Subdivision,
  request: RowRequest,
): Promise<Calls<Table>> {
  const { layers, cells } = subdivision;
  const selector = new RowSelector(job, { layers }, request, cells.length);
  await selector.trace(subdivision);
  return selector.rows();
}

/** A row for each bounded face, with its number; with `everyLabel`, for the unbounded one too. */
export function selectFaces(
  job: Job,
  subdivision: Subdivision,
  everyLabel: boolean = false,
): Promise<Calls<Table>> {
  const layers = [{ rowCount: subdivision.faceCount, hasLines: false, attributes: [] }];
  const request = { columns: [], lines: false, points: false, byFace: true, labelColumn: FACE_ID };
  return selectRows(job, { ...subdivision, layers }, { ...request, how: 'union', everyLabel });
}

export function selectionOf({ layers }: Layered, request: RowRequest): Selection {
  const {
    how,
    faces = true,
    lines = true,
    points = true,
    byFace = false,
    extraLabels = [],
  } = request;
  const counts = [...layers.map((layer) => layer.rowCount), ...extraLabels];
  const rangeLayers = Int32Array.from(counts, (_, i) => i % layers.length);
  return {
    how,
    width: layers.length,
    rangeStarts: startsOf(counts),
    rangeLayers,
    faces,
    lines,
    points,
    byFace,
  };
}

/** The first leading label of each batch, and then the end. */
function planBatches(rangeStarts: Int32Array, cellCount: number): Int32Array {
  const starts: number[] = [];
  let wanted = Math.min(Math.ceil(cellCount / CELLS_PER_BATCH), MOST_BATCHES);
  for (let range = 0; range + 1 < rangeStarts.length; range++) {
    const size = rangeStarts[range + 1] - rangeStarts[range];
    const count = Math.min(wanted, size);
    for (let i = 0; i < count; i++)
      starts.push(rangeStarts[range] + Math.floor((i * size) / count));
    // A later layer leads only the rows that the earlier ones have no part in.
    if (size > 0) wanted = Math.ceil(wanted / 2);
  }
  return Int32Array.from([...starts, rangeStarts[rangeStarts.length - 1]]);
}

function attributeSpecs({ layers }: Layered, columns: readonly LayerColumns[]): AttributeSpec[] {
  const firstFeatures = featureStartsOf(layers);
  const firstChunks = startsOf(layers.map((layer) => layer.attributes.length));
  return columns.map((layerColumns, layer) => {
    const starts = startsOf(layers[layer].attributes.map((chunk) => chunk.rows));
    const chunkStarts = starts.map((start) => firstFeatures[layer] + start);
    return { ...layerColumns, firstChunk: firstChunks[layer], chunkStarts };
  });
}
