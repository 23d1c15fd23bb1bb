import { listNames } from '../../engine/errors.js';
import { listFiles } from '../../engine/locations.js';
import { namesOf, requireField } from '../../table/schema.js';
import { checkReadOptions, openLayer, withoutSidecars } from '../../vector/formats/open.js';
import type { VectorReadOptions } from '../../vector/formats/options.js';
import { readAs, uniteMeasuredBounds, uniteSchemas } from '../../vector/formats/unite.js';
import type { OpenedFile } from '../../vector/formats/unite.js';
import { crsOf } from '../../vector/geometry/column.js';
import type { Operator } from '../plan.js';

export interface ReadVectorArgs {
  readonly patterns: readonly string[];
  readonly options: VectorReadOptions;
}

/** GeoJSON up to this size stays parsed in memory from binding on. More is parsed twice. */
const MOST_KEPT_BYTES = 2 ** 28;

export const operator: Operator<ReadVectorArgs, { readonly files: readonly OpenedFile[] }> = {
  async bind({ patterns, options }, _, job) {
    checkReadOptions(options);
    const keepBudget = { bytes: Math.min(MOST_KEPT_BYTES, job.memoryLimit / 2) };
    const files: OpenedFile[] = [];
    for (const location of withoutSidecars(await listFiles(patterns))) {
      job.throwIfCancelled();
      files.push({ ...(await openLayer(location, { options, job, keepBudget })), location });
    }
    const schema = uniteSchemas(files);
    for (const name of Object.keys(options.types ?? {})) requireField(schema, name, 'types');
    return { args: { files }, schema, bounds: uniteMeasuredBounds(files, crsOf(schema)) };
  },
  describe({ args: { files }, schema }) {
    const source = files.length === 1 ? files[0].location : `${files.length} files`;
    return `read ${source}: ${listNames(namesOf(schema)) || 'no columns'}`;
  },
  prune: () => ({ inputs: [] }),
  run: ({ args, schema }) => args.files.flatMap((file) => readAs(file, schema)),
};
