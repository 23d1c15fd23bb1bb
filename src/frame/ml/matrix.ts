// The terminals that give matrices.
import { GeoframesError } from '../../engine/errors.js';
import type { Job, RunOptions } from '../../engine/job.js';
import {
  FLOATS,
  matrixLayout,
  matrixOf,
  packInBlocks,
  type Dtype,
  type Floats,
  type Matrix,
  type MatrixLayout,
} from '../../table/matrix.js';
import type { Table } from '../../table/table.js';
import { optimize } from '../optimizer.js';
import type { Bound, Plan } from '../plan.js';
import { bind, tablesOf } from '../query.js';
import { startJob } from '../settings.js';

export interface MatrixQuery {
  readonly verb: string;
  readonly columns: readonly string[];
  readonly dtype: Dtype;
}

interface ResizableBuffer extends ArrayBuffer {
  resize(bytes: number): void;
}

const ResizableBuffer = ArrayBuffer as unknown as new (
  bytes: number,
  options: { maxByteLength: number },
) => ResizableBuffer;

const BLOCK_NUMBERS = 2 ** 20;

export const rowsInBlock = ({ width }: MatrixLayout): number => Math.ceil(BLOCK_NUMBERS / width);

export async function matrixRows(
  bound: Bound,
  { verb, columns, dtype }: MatrixQuery,
  job: Job,
): Promise<{ layout: MatrixLayout; tables: AsyncIterable<Table> }> {
  const layout = matrixLayout(bound.schema, columns, dtype, verb);
  return { layout, tables: tablesOf(await optimize(bound, columns), job) };
}

function allocateWhole({ dtype }: MatrixLayout, length: number): Floats {
  try {
    return new FLOATS[dtype](length);
  } catch (cause) {
    const message = `toMatrix: ${length} numbers do not fit in one array. Use matrixBatches, or write a .npy file.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message, { cause });
  }
}

/**
 * The count of rows is known only at the end, so they wait in blocks. A resizable buffer gives its
 * memory back as soon as it is emptied, so the matrix is never held twice.
 */
export async function collectMatrix(
  plan: Plan,
  query: MatrixQuery,
  job: Job,
): Promise<Matrix<Dtype>> {
  const { layout, tables } = await matrixRows(await bind(plan, job), query, job);
  const Type: { new (buffer: ArrayBuffer): Floats; BYTES_PER_ELEMENT: number } =
    FLOATS[layout.dtype];
  const allocate = (length: number): Floats => {
    const bytes = length * Type.BYTES_PER_ELEMENT;
    return new Type(new ResizableBuffer(bytes, { maxByteLength: bytes }));
  };
  const blocks: Floats[] = [];
  let length = 0;
  for await (const block of packInBlocks(tables, layout, rowsInBlock(layout), allocate)) {
    blocks.push(block);
    length += block.length;
  }
  const data = allocateWhole(layout, length);
  let at = 0;
  for (const block of blocks) {
    data.set(block, at);
    at += block.length;
    // Emptying writes zeros, which for a small matrix would touch more memory than it frees.
    if (blocks.length > 1) (block.buffer as ResizableBuffer).resize(0);
  }
  return matrixOf(data, layout);
}

export async function* streamMatrices(
  plan: Plan,
  query: MatrixQuery,
  size: number,
  options: RunOptions,
): AsyncGenerator<Matrix<Dtype>, void> {
  const job = startJob(options);
  try {
    const { layout, tables } = await matrixRows(await bind(plan, job), query, job);
    for await (const block of packInBlocks(tables, layout, size)) {
      // Libraries that take `data.buffer` must find nothing else in it.
      yield matrixOf(block.length < size * layout.width ? block.slice() : block, layout);
      job.throwIfCancelled();
    }
  } finally {
    job.close();
  }
}
