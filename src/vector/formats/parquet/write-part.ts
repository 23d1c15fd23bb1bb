import { writeAtomically } from '../../../engine/atomic-write.js';
import type { Task } from '../../../engine/task.js';
import type { Table } from '../../../table/table.js';
import { encodeGroup, type EncodedGroup, type GroupSpec } from './write-group.js';
import { parquetFile } from './write.js';

export interface PartSpec extends GroupSpec {
  readonly path: string;
  /** The number of input chunks in each row group. */
  readonly groupLengths: readonly number[];
}

/** Writes one file of a partitioned table. To run it again is to write the same bytes again. */
export const writePart: Task<PartSpec, { input: Table }, never> = async (spec, { input }) => {
  async function* groups(): AsyncGenerator<EncodedGroup, void> {
    let next = 0;
    for (const length of spec.groupLengths) {
      yield encodeGroup(
        spec,
        Array.from({ length }, () => input.at(next++)),
      );
    }
  }
  await writeAtomically(spec.path, parquetFile(spec.schema, groups()));
};
