import { GeoframesError } from '../../engine/errors.js';
import { broadcast, type Handle } from '../../engine/handle.js';
import { mapCalls, type Calls, type Job } from '../../engine/job.js';
import type { Table } from '../../table/table.js';
import type { Reprojection } from '../../vector/crs/reproject.js';
import {
  featureStartsOf,
  sourcesOf,
  type Layer,
  type Sources,
  type Subdivision,
} from '../model.js';
import * as tasks from '../tasks.js';
import { batchesIn, SurveyKey, type Batch, type RowSurvey, type Surveyed } from './surveyed.js';

/** Input vertices for a cell: enough to pay for its tasks, few enough to stay in a core's cache. */
const CELL_VERTICES = 2 ** 16;
/** Twice a source must fit in a code. */
const MOST_SOURCES = 2 ** 30;

/** One layer, as rows with a geometry column. */
export interface RowInput {
  readonly rows: Calls<Table>;
  /** The columns to keep for the output. */
  readonly columns: readonly string[];
  /** Whether polygons stand for their boundaries. */
  readonly asLines?: boolean;
}

/** The layers of an edge list that is built already. */
export interface BuiltInput extends Subdivision {
  readonly reprojection?: Reprojection;
}

/** Gathers the layers of an overlay, from rows and from edge lists that are built already. */
export class Layers {
  readonly layers: Layer[] = [];
  readonly batches: Batch[] = [];
  /** The layers that came as rows. The others were checked when they were built. */
  readonly unchecked: number[] = [];
  /** Features that were seen to be invalid. */
  readonly faulty: number[] = [];
  private readonly sourceParts: { sources: Sources; firstFeature: number }[] = [];
  private sourceCount = 0;

  /** `verb` names the operation in warnings. */
  constructor(
    readonly job: Job,
    readonly verb: string,
    readonly cellVertices: number = CELL_VERTICES,
  ) {}

  get featureCount(): number {
    return featureStartsOf(this.layers)[this.layers.length];
  }

  async add(inputs: readonly (RowInput | BuiltInput)[]): Promise<this> {
    for (const input of inputs)
      await ('rows' in input ? this.addRows(input) : this.addBuilt(input));
    return this;
  }

  sources(): Sources {
    const roles = new Uint8Array(this.sourceCount);
    const features = new Int32Array(this.sourceCount);
    let at = 0;
    for (const { sources, firstFeature } of this.sourceParts) {
      roles.set(sources.roles, at);
      for (let i = 0; i < sources.roles.length; i++)
        features[at++] = firstFeature + sources.features[i];
    }
    return sourcesOf(roles, features);
  }

  private async addRows({ rows, columns, asLines = false }: RowInput): Promise<void> {
    const { job, cellVertices } = this;
    const spec = { columns, asLines, cellVertices };
    const calls = mapCalls(rows, (call) => tasks.surveyRows.after(call, spec));
    const layer = this.layers.length;
    const firstFeature = this.featureCount;
    const attributes: Handle<Table>[] = [];
    let rowCount = 0;
    let hasLines = false;
    let ofChunk: Handle<Surveyed>[] = [];
    for (const handle of await job.collect('survey', calls)) {
      ofChunk.push(handle);
      if (handle.key !== SurveyKey.Rows) continue;
      const survey = await job.fetch(handle as Handle<RowSurvey>);
      await this.addPaths(ofChunk, survey.sources, firstFeature + rowCount, layer);
      this.warnOfLosses(survey, asLines);
      for (const row of survey.faulty) this.faulty.push(firstFeature + rowCount + row);
      hasLines ||= survey.sources.hasLines;
      if (ofChunk[0].rows > 0) attributes.push(broadcast(ofChunk[0] as Handle<Table>));
      rowCount += ofChunk[0].rows;
      ofChunk = [];
    }
    this.unchecked.push(layer);
    this.layers.push({ rowCount, hasLines, attributes });
  }

  private async addBuilt({ cells, sources, layers, reprojection }: BuiltInput): Promise<void> {
    const { job, cellVertices } = this;
    const calls = cells.map((cell) =>
      tasks.surveyCell.call({ cellVertices, reprojection }, { cell: [cell], sources: [sources] }),
    );
    const outputs = await job.collect('survey', calls);
    await this.addPaths(outputs, await job.fetch(sources), this.featureCount, -1);
    this.layers.push(...layers);
  }

  private async addPaths(
    outputs: readonly Handle<Surveyed>[],
    sources: Sources,
    firstFeature: number,
    layer: number,
  ): Promise<void> {
    const origin = { firstSource: this.sourceCount, layer };
    for (const batch of await batchesIn(this.job, outputs, origin)) this.batches.push(batch);
    this.sourceParts.push({ sources, firstFeature });
    this.sourceCount += sources.roles.length;
    if (this.sourceCount < MOST_SOURCES) return;
    const limit = `${MOST_SOURCES} rings, line segments and points`;
    throw new GeoframesError(
      'LIMIT_EXCEEDED',
      `${this.verb} takes at most ${limit}. Split the area.`,
    );
  }

  private warnOfLosses({ hasHeights, sources }: RowSurvey, asLines: boolean): void {
    const { job, verb } = this;
    if (hasHeights)
      job.warn('DROPPED_DATA', `${verb} works in the plane: heights (z) are dropped.`);
    if (sources.hasPoints && asLines)
      job.warn('DROPPED_DATA', `${verb}: points enclose nothing and are ignored.`);
  }
}
