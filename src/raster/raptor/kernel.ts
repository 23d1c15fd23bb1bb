// The way in and out of assembly/raptor.ts, which places features and scans them into runs.
import type { NumericArray } from '../../engine/arrays.js';
import { GeoframesError } from '../../engine/errors.js';
import { loadWasm } from '../../engine/package-files.js';
import type { GeometryColumn } from '../../vector/geometry/layout.js';

/** Arrays and shapes are addresses in its memory. */
interface Exports {
  reset(): void;
  allocate(bytes: number): number;
  resultsAt(): number;
  useShapes(rowCount: number, ...arrays: number[]): number;
  toPixelSpace(xy: number, vertexCount: number, snap: number, ...transform: number[]): void;
  splitAmongBlocks(shapes: number, ...gridBlockAndMargin: number[]): void;
  startRuns(...blockTilesAndRule: number[]): void;
  scanShapes(shapes: number): void;
  putRuns(): void;
}

type ArrayType<A> = new (buffer: ArrayBuffer, byteOffset: number, length: number) => A;

/** WebAssembly memory never shrinks, so an instance that has grown past this is let go. */
const LARGEST_KEPT_MEMORY = 2 ** 26;

/** Reads what a call has put, in order. */
export class Results {
  private readonly numbers: Float64Array;
  private at = 0;

  constructor(
    private readonly buffer: ArrayBuffer,
    address: number,
  ) {
    this.numbers = new Float64Array(buffer, address);
  }

  number(): number {
    return this.numbers[this.at++];
  }

  array<A extends NumericArray>(type: ArrayType<A>): A {
    return new type(this.buffer, this.number(), this.number()).slice() as A;
  }

  shapes(): GeometryColumn {
    return {
      type: 'geometry',
      types: this.array(Uint8Array),
      rowParts: this.array(Int32Array),
      partRings: this.array(Int32Array),
      ringVertices: this.array(Int32Array),
      dimensions: this.array(Uint8Array),
      xy: this.array(Float64Array),
    };
  }
}

export class Kernel {
  readonly wasm = loadWasm<Exports>('raptor');

  /** Copies an array in, and returns its address. */
  put({ buffer, byteOffset, byteLength }: NumericArray): number {
    const address = this.wasm.allocate(byteLength) >>> 0;
    const target = new Uint8Array(this.wasm.memory.buffer, address);
    target.set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  putShapes({ types, rowParts, partRings, ringVertices, dimensions, xy }: GeometryColumn): number {
    const arrays = [types, rowParts, partRings, ringVertices, dimensions, xy];
    return this.wasm.useShapes(types.length, ...arrays.map((array) => this.put(array)));
  }

  results(): Results {
    return new Results(this.wasm.memory.buffer, this.wasm.resultsAt() >>> 0);
  }
}

let kept: Kernel | undefined;

/** Lends `work` this thread's kernel, emptied. Only copies of what is in it may be returned. */
export function withKernel<Result>(work: (kernel: Kernel) => Result): Result {
  const kernel = (kept ??= new Kernel());
  try {
    kernel.wasm.reset();
    return work(kernel);
  } catch (cause) {
    // The allocator's only way to refuse.
    if (!(cause instanceof WebAssembly.RuntimeError && cause.message === 'unreachable'))
      throw cause;
    throw new GeoframesError(
      'LIMIT_EXCEEDED',
      'The features that meet one block of tiles need gigabytes for their outlines and runs. ' +
        'Simplify them, or join fewer overlapping features at a time.',
      { cause },
    );
  } finally {
    if (kernel.wasm.memory.buffer.byteLength > LARGEST_KEPT_MEMORY) kept = undefined;
  }
}
