import { GeoframesError } from '../../../engine/errors.js';
import { loadWasm } from '../../../engine/package-files.js';
import { MOMENTS } from '../../../table/stats/accumulator.js';
import type { Sample } from '../../../table/stats/tally.js';
import type { Pixels } from '../../pixels.js';
import type { NeededTile, Runs } from '../runs/tiled-runs.js';

interface Exports {
  heapStart(): number;
  useTile(pixels: number, stride: number, nodata: number, runs: number): void;
  scan(...args: [cellType: number, operation: number, ...operands: number[]]): number;
}

// In the order of assembly/scan.ts.
const CELL_TYPES = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Float32Array,
  Uint32Array,
  Int32Array,
  Float64Array,
];
const Operation = {
  Summarize: 0,
  GatherDoubles: 1,
  GatherFloats: 2,
  Count: 3,
  FindEnds: 4,
} as const;

const PAGE = 65_536;
const MOST_BYTES = 2 ** 31 - PAGE;
const padded = (bytes: number): number => Math.ceil(bytes / 16) * 16 + 64;

/**
 * The WebAssembly loops, one instance for each thread. Load pixels, then runs, then ask, all
 * without awaiting in between. What it returns lasts until the next call.
 */
class ScanKernel {
  private readonly wasm = loadWasm<Exports>('scan');
  private readonly pixelsAt = padded(this.wasm.heapStart());
  private buffer = this.wasm.memory.buffer;
  private cellType = 0;
  private stride = 0;
  private nodata = NaN;
  /** Where the tile's row 0 would be, had it been loaded. */
  private origin = 0;
  private runsAt = 0;
  private offsetsAt = 0;
  private outAt = 0;
  private stretchCount = 0;

  /** Whether the loaded pixels are 8- or 16-bit integers. */
  get canCount(): boolean {
    return this.cellType < 4;
  }

  /** `pixels` are those of the tile's `rowsNeeded`. */
  loadPixels({ values, stride, nodata }: Pixels, { window, rowsNeeded }: NeededTile): void {
    const size = values.BYTES_PER_ELEMENT;
    const { width, height } = rowsNeeded;
    this.cellType = CELL_TYPES.findIndex((type) => values instanceof type);
    this.nodata = nodata;
    this.stride = stride > 2 * width ? width : stride;
    const bytes = ((height - 1) * this.stride + width) * size;
    this.origin = this.pixelsAt - (rowsNeeded.row - window.row) * this.stride * size;
    this.runsAt = this.pixelsAt + padded(bytes);
    this.reserve(this.runsAt);
    const target = new Uint8Array(this.buffer, this.pixelsAt, bytes);
    const pieceBytes = this.stride === stride ? bytes : width * size;
    for (let row = 0; row * pieceBytes < bytes; row++) {
      const start = values.byteOffset + row * stride * size;
      target.set(new Uint8Array(values.buffer, start, pieceBytes), row * pieceBytes);
    }
  }

  loadRuns({ runs, offsets }: Runs): void {
    this.offsetsAt = this.runsAt + padded(runs.byteLength);
    this.outAt = this.offsetsAt + padded(offsets.byteLength);
    this.stretchCount = offsets.length - 1;
    this.reserve(this.outAt);
    new Int32Array(this.buffer, this.runsAt, runs.length).set(runs);
    new Int32Array(this.buffer, this.offsetsAt, offsets.length).set(offsets);
    this.wasm.useTile(this.origin, this.stride, this.nodata, this.runsAt);
  }

  /** A row of moments for each stretch, in stored values. `weights` has one for each run. */
  summarize(withSpread: boolean, weights?: Float64Array): Float64Array {
    const { cellType, offsetsAt, stretchCount, outAt } = this;
    const outEnd = outAt + 8 * MOMENTS * stretchCount;
    this.reserve(outEnd + (weights?.byteLength ?? 0));
    if (weights) new Float64Array(this.buffer, outEnd, weights.length).set(weights);
    const [spread, weightsAt] = [withSpread ? 1 : 0, weights ? outEnd : 0];
    this.wasm.scan(
      cellType,
      Operation.Summarize,
      offsetsAt,
      stretchCount,
      spread,
      0,
      outAt,
      weightsAt,
    );
    return new Float64Array(this.buffer, outAt, MOMENTS * stretchCount);
  }

  /**
   * For each stretch, its first and then its last valid pixel: the value, or NaN if there is none,
   * and how many pixels of the grid it comes after the tile's first.
   */
  findEnds(gridWidth: number): Float64Array {
    const { cellType, offsetsAt, stretchCount, outAt } = this;
    this.reserve(outAt + 32 * stretchCount);
    this.wasm.scan(cellType, Operation.FindEnds, offsetsAt, stretchCount, gridWidth, 0, outAt, 0);
    return new Float64Array(this.buffer, outAt, 4 * stretchCount);
  }

  /** Every pixel of the runs from `first` up to `end`, with NaN for the missing. */
  allValues(first: number, end: number, pixelCount: number): Float64Array {
    this.reserve(this.outAt + 8 * pixelCount);
    this.wasm.scan(this.cellType, Operation.GatherDoubles, first, end, 1, 0, this.outAt, 0);
    return new Float64Array(this.buffer, this.outAt, pixelCount);
  }

  /** The `count` valid pixels of the runs, in single precision if their type fits it. */
  validValues(first: number, end: number, count: number, areAllValid: boolean): Sample {
    const isNarrow = this.cellType <= 4;
    const operation = isNarrow ? Operation.GatherFloats : Operation.GatherDoubles;
    this.reserve(this.outAt + padded(8 * count));
    this.wasm.scan(this.cellType, operation, first, end, 0, +areAllValid, this.outAt, 0);
    const { buffer, outAt } = this;
    const values = isNarrow
      ? new Float32Array(buffer, outAt, count)
      : new Float64Array(buffer, outAt, count);
    return { values, weights: undefined };
  }

  /** The distinct valid values of the runs, which lie from `min` to `max`, with their counts. */
  countValues(first: number, end: number, min: number, max: number): Sample {
    const { cellType, outAt } = this;
    const countsAt = outAt + padded(4 * (max - min + 1));
    this.reserve(countsAt + 8 * (max - min + 2));
    const size = this.wasm.scan(cellType, Operation.Count, first, end, min, max, outAt, countsAt);
    return {
      values: new Float32Array(this.buffer, outAt, size),
      weights: new Float64Array(this.buffer, countsAt, size),
    };
  }

  private reserve(bytes: number): void {
    if (bytes <= this.buffer.byteLength) return;
    if (bytes > MOST_BYTES) {
      throw new GeoframesError(
        'LIMIT_EXCEEDED',
        'One tile and its matches need over 2 GB. Rewrite the raster with smaller tiles.',
      );
    }
    const wanted = Math.min(bytes * 1.5, MOST_BYTES);
    this.wasm.memory.grow(Math.ceil((wanted - this.buffer.byteLength) / PAGE));
    this.buffer = this.wasm.memory.buffer;
  }
}

let kernel: ScanKernel | undefined;

export function scanKernel(pixels: Pixels, tile: NeededTile): ScanKernel {
  kernel ??= new ScanKernel();
  kernel.loadPixels(pixels, tile);
  return kernel;
}

export type { ScanKernel };
