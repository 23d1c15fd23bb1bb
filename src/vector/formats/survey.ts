// Formats whose header describes all rows need a look at them before the first is written.
import type { Handle } from '../../engine/handle.js';
import type { Job } from '../../engine/job.js';
import { Shuffle } from '../../engine/shuffle.js';
import type { Schema } from '../../table/schema.js';
import type { Table } from '../../table/table.js';
import { GEOMETRY } from '../geometry/column.js';
import { NO_GEOMETRIES, uniteSummaries } from './geometry-output.js';
import type { Survey } from './survey-rows.js';
import { surveyRowsTask } from './tasks.js';
import type { TableHandles } from './value-output.js';

export type { ColumnSurvey } from './survey-rows.js';

export interface SurveyedRows extends Survey {
  readonly fields: Schema;
  readonly rowCount: number;
  /** Each chunk, and how many rows come before it. */
  readonly chunks: readonly { readonly input: Handle<Table>[]; readonly firstRow: number }[];
}

/** Runs the rows to their end and keeps them, on disk if need be. */
export async function survey(
  schema: Schema,
  handles: TableHandles,
  job: Job,
): Promise<SurveyedRows> {
  const held = new Shuffle<Table>(job);
  for await (const handle of handles) held.add([{ ...handle, key: 0 }]);
  let rowCount = 0;
  const chunks = held.take(0).map((handle) => {
    rowCount += handle.rows;
    return { input: [handle], firstRow: rowCount - handle.rows };
  });
  const fields = schema.filter(({ name }) => name !== GEOMETRY);
  const calls = chunks.map(({ input }) => surveyRowsTask.call({ fields }, { input }));
  const surveys = (await job.runAll('survey', calls)).map(({ summary }) => summary);
  return {
    fields,
    rowCount,
    chunks,
    geometries: surveys.map(({ geometries }) => geometries).reduce(uniteSummaries, NO_GEOMETRIES),
    columns: fields.map((_, i) => ({
      width: surveys.reduce((most, { columns }) => Math.max(most, columns[i].width), 0),
      isRich: surveys.some(({ columns }) => columns[i].isRich),
    })),
  };
}
