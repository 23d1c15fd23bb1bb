import { columnKind } from '../../../src/table/column.js';
import { openCsv } from '../../../src/table/csv/open.js';
import { testJob } from '../../support/job.js';

/** The schema, rows and warnings of a file. */
export async function readCsv(
  path,
  options = {},
  { open = openCsv, pieceUnits = undefined, memoryLimit = 2 ** 30 } = {},
) {
  const { job, warnings } = testJob({ memoryLimit });
  try {
    const { schema, pieces } = await open(path, options, job, { pieceUnits });
    const rows = [];
    for (const handle of await job.collect('read', pieces)) {
      const table = await job.fetch(handle);
      for (let row = 0; row < table.rowCount; row++) {
        rows.push(
          schema.map(({ name, type }) => columnKind(type).get(table.columns.get(name), row)),
        );
      }
    }
    const [names, types] = [schema.map((f) => f.name), schema.map((f) => f.type)];
    return { schema, names, types, rows, warnings: warnings.map((warning) => warning.message) };
  } finally {
    job.close();
  }
}
