import { loadWasm } from '../../engine/package-files.js';

/** The exports of assembly/tiff.ts. Buffers are addresses in its memory. */
export interface Kernels {
  readonly memory: WebAssembly.Memory;
  heapStart(): number;
  inflate(input: number, length: number, output: number, capacity: number): number;
  expandLzw(input: number, length: number, output: number, capacity: number): number;
  expandPackBits(input: number, length: number, output: number, capacity: number): number;
  swapBytes(data: number, length: number, size: number): void;
  undoDifferences(data: number, rows: number, rowBytes: number, size: number): void;
  undoFloatDifferences(
    input: number,
    output: number,
    rows: number,
    rowBytes: number,
    size: number,
    samples: number,
  ): void;
  separateSamples(
    input: number,
    output: number,
    planeBytes: number,
    size: number,
    samples: number,
  ): void;
  snapFloats(data: number, length: number, size: number, nodata: number): void;
}

const PAGE_BYTES = 65536;
const SPARE_BYTES = 128;
const LARGEST_KEPT_MEMORY = 2 ** 26;

let threadKernels: Kernels | undefined;

/**
 * Two buffers in the kernels' memory, for steps that read one and write the other. All readers on
 * a thread share that memory, so a workspace is good only until the next `await`.
 */
export class Workspace {
  readonly kernels: Kernels;
  /** The address of the buffer that holds the data. */
  front: number;
  back: number;

  constructor(bufferBytes: number) {
    this.kernels = threadKernels ?? loadWasm<Kernels>('tiff');
    const { memory } = this.kernels;
    const room = (Math.ceil(bufferBytes / SPARE_BYTES) + 1) * SPARE_BYTES;
    this.front = this.kernels.heapStart();
    this.back = this.front + room;
    const end = this.back + room;
    const lacking = end - memory.buffer.byteLength;
    if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_BYTES));
    // WebAssembly memory never shrinks: one grown for a huge block is left to be collected.
    threadKernels = end > LARGEST_KEPT_MEMORY ? undefined : this.kernels;
  }

  get buffer(): ArrayBufferLike {
    return this.kernels.memory.buffer;
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.buffer, address, length);
  }

  /** Call after a step that wrote to the back buffer. */
  flip(): void {
    [this.front, this.back] = [this.back, this.front];
  }
}
