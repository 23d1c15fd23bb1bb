// A table as a folder of Parquet files, each written by a task, so that no row passes the driver.
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { writeAtomically } from '../../../engine/atomic-write.js';
import { GeoframesError } from '../../../engine/errors.js';
import { fileError } from '../../../engine/file-errors.js';
import type { Handle } from '../../../engine/handle.js';
import type { Job } from '../../../engine/job.js';
import type { TaskCall } from '../../../engine/task.js';
import { isRemote, isS3 } from '../../../engine/urls.js';
import type { Table } from '../../../table/table.js';
import { writeParquetPart } from '../tasks.js';
import { inBatches, type TableHandles } from '../value-output.js';
import type { GroupSpec } from './write-group.js';
import { GROUP_ROWS } from './write.js';

const PART_BYTES = 64 * 2 ** 20;
/** Written last, as Spark does: on S3 it is the only sign that a table is whole. */
const MARKER = '_SUCCESS';
const OUR_FILES = /^(part-\d{6}\.parquet|_SUCCESS)$/;

async function writeParts(
  folder: string,
  spec: GroupSpec,
  handles: TableHandles,
  job: Job,
): Promise<void> {
  let partCount = 0;
  function callFor(groups: readonly Handle<Table>[][]): TaskCall<never, void> {
    const path = `${folder}/part-${String(partCount++).padStart(6, '0')}.parquet`;
    const groupLengths = groups.map((group) => group.length);
    return writeParquetPart.call({ ...spec, path, groupLengths }, { input: groups.flat() });
  }
  async function* calls(): AsyncGenerator<TaskCall<never, void>, void> {
    let groups: Handle<Table>[][] = [];
    let bytes = 0;
    for await (const group of inBatches(handles, GROUP_ROWS)) {
      groups.push(group);
      bytes += group.reduce((sum, handle) => sum + handle.bytes, 0);
      if (bytes < PART_BYTES) continue;
      yield callFor(groups);
      [groups, bytes] = [[], 0];
    }
    // A table without rows still has its columns.
    if (groups.length > 0 || partCount === 0) yield callFor(groups);
  }
  for await (const result of job.stream('write', calls())) void result;
  await writeAtomically(`${folder}/${MARKER}`, []);
}

function inTheWay(path: string, what: string): GeoframesError {
  return new GeoframesError(
    'IO_ERROR',
    `Cannot write ${path} in parts: ${what}. Remove it, or choose another name.`,
  );
}

/** Whether there is an earlier table to replace. Anything else is refused. */
async function holdsTable(path: string): Promise<boolean> {
  const names = await readdir(path).catch((thrown: NodeJS.ErrnoException) => {
    if (thrown.code === 'ENOENT') return undefined;
    throw thrown.code === 'ENOTDIR'
      ? inTheWay(path, 'it is a file')
      : fileError(thrown, 'write', path);
  });
  const foreign = names?.find((name) => !OUR_FILES.test(name));
  if (foreign) throw inTheWay(path, `it holds ${foreign}, which is no part of a table`);
  return names !== undefined;
}

export async function writePartitioned(
  path: string,
  spec: GroupSpec,
  handles: TableHandles,
  job: Job,
): Promise<void> {
  if (isRemote(path)) {
    // S3 cannot swap one folder for another, and old parts among new ones would be wrong rows.
    const taken = isS3(path)
      ? await (await import('../../../engine/remote/s3/glob.js')).globS3(`${path}/*`)
      : [];
    if (taken.length > 0) throw inTheWay(path, 'it holds objects already');
    return writeParts(path, spec, handles, job);
  }
  const replaces = await holdsTable(path);
  const draft = resolve(
    dirname(path),
    `.${basename(path).slice(0, 64)}.${crypto.randomUUID()}.tmp`,
  );
  const old = `${draft}.old`;
  const fail = (thrown: unknown): never => {
    throw fileError(thrown, 'write', path);
  };
  await mkdir(draft).catch(fail);
  try {
    await writeParts(draft, spec, handles, job);
    // A task that died leaves its own draft behind.
    for (const name of await readdir(draft))
      if (!OUR_FILES.test(name)) await rm(join(draft, name), { force: true });
    if (replaces) await rename(path, old).catch(fail);
    await rename(draft, path).catch(async (thrown) => {
      if (replaces) await rename(old, path);
      fail(thrown);
    });
    await rm(old, { recursive: true, force: true });
  } finally {
    await rm(draft, { recursive: true, force: true, maxRetries: 3 });
  }
}
