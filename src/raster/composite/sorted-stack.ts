// The statistics that need each pixel's values in order. The loops are in assembly/composite.ts.
import type { NumericArray } from '../../engine/arrays.js';
import { loadWasm } from '../../engine/package-files.js';
import { quantilePosition } from '../../table/stats/quantile.js';
import type { Statistic } from '../../table/stats/statistic.js';
import type { Window } from '../grid.js';
import type { Cells } from '../node.js';
import type { Pixels } from '../pixels.js';
import { ARRAY_TYPES } from '../tiff/cell-types.js';
import { storesAsFloat32, type Scaling } from '../windows.js';

interface Exports {
  memory: WebAssembly.Memory;
  heapStart(): number;
  useStack(at: number, bytes: number, count: number, gaps: number, sorted: number): void;
  usePlan(start: number, end: number, positions: number, scale: number, offset: number): void;
  mark(type: number, plane: number, bytes: number, nodata: number, gaps: number): void;
  sortAndPick(type: number, statistic: number, bytes: number, out: number): void;
}

// Both in the order of assembly/composite.ts.
const LANE_TYPES = ['uint16', 'int16', 'float32', 'float64'] as const;
export const SORTED_STATISTICS: readonly string[] = ['quantile', 'mode', 'minority', 'variety'];

export type LaneType = (typeof LANE_TYPES)[number];

const BLOCK = 64;
const PAGE = 65_536;
const MOST_SHORT_COUNT = 2 ** 16 - 1;
const inBlocks = (bytes: number): number => Math.ceil(bytes / BLOCK) * BLOCK;

/** The narrowest lanes that hold the values of `count` inputs with these cells. */
export function laneTypeOf(cells: Cells, count: number): LaneType {
  if (cells.rounded || !storesAsFloat32(cells)) return 'float64';
  if (cells.cellType.startsWith('float') || count > MOST_SHORT_COUNT) return 'float32';
  return cells.cellType.startsWith('u') ? 'uint16' : 'int16';
}

/** Batcher's merge exchange: pairs of byte offsets, to be put in order one after another. */
function networkFor(count: number): Int32Array {
  const pairs: number[] = [];
  const top = 2 ** (Math.ceil(Math.log2(count)) - 1);
  for (let p = top; p >= 1; p >>= 1) {
    for (let q = top, r = 0, distance = p; ; distance = q - p, q >>= 1, r = p) {
      for (let i = 0; i + distance < count; i++) {
        if ((i & p) === r) pairs.push(i * BLOCK, (i + distance) * BLOCK);
      }
      if (q === p) break;
    }
  }
  return Int32Array.from(pairs);
}

let lastNetwork = { count: 0, pairs: networkFor(0) };

/** Instances that no stack is using. A stack keeps its own while it waits for reads. */
const idle: Exports[] = [];

/** The pixels of a window on each of several dates. */
export class SortedStack {
  private readonly wasm = idle.pop() ?? loadWasm<Exports>('composite');
  private readonly type: number;
  private readonly length: number;
  private readonly bytes: number;
  /** An odd number of blocks, so that the planes do not compete for the same lines of cache. */
  private readonly planeBytes: number;
  private readonly gapsAt = inBlocks(this.wasm.heapStart());
  private readonly planesAt: number;
  private added = 0;

  constructor(
    private readonly laneType: LaneType,
    private readonly window: Window,
    private readonly count: number,
  ) {
    this.type = LANE_TYPES.indexOf(laneType);
    this.length = window.width * window.height;
    this.bytes = inBlocks(this.length * ARRAY_TYPES[laneType].BYTES_PER_ELEMENT);
    this.planeBytes = ((this.bytes / BLOCK) | 1) * BLOCK;
    this.planesAt = this.gapsAt + this.planeBytes;
    this.reserve(this.planesAt + count * this.planeBytes);
    new Uint8Array(this.wasm.memory.buffer, this.gapsAt, this.bytes).fill(0);
  }

  add({ values, stride, nodata }: Pixels): void {
    const { width, height } = this.window;
    const at = this.planesAt + this.added++ * this.planeBytes;
    const plane = new ARRAY_TYPES[this.laneType](this.wasm.memory.buffer, at, this.length);
    if (!this.holds(values)) return this.addWider({ values, stride, nodata }, plane);
    if (stride === width) plane.set(values.subarray(0, this.length));
    else {
      for (let row = 0; row < height; row++) {
        plane.set(values.subarray(row * stride, row * stride + width), row * width);
      }
    }
    this.wasm.mark(this.type, at, this.bytes, nodata, this.gapsAt);
  }

  /** The statistic of each pixel, until `close`. The scale must be positive. */
  finish(statistic: Statistic, { scale, offset }: Scaling): Float64Array {
    const { count, wasm } = this;
    if (lastNetwork.count !== count) lastNetwork = { count, pairs: networkFor(count) };
    const { pairs } = lastNetwork;
    const sortedAt = this.planesAt + count * this.planeBytes;
    const networkAt = sortedAt + count * BLOCK;
    const positionsAt = networkAt + inBlocks(pairs.byteLength);
    const outAt = positionsAt + 16 * (count + 1);
    this.reserve(outAt + 8 * (this.length + BLOCK));
    const { buffer } = wasm.memory;
    new Int32Array(buffer, networkAt, pairs.length).set(pairs);
    const positions = new DataView(buffer, positionsAt);
    for (let n = 1; statistic.kind === 'quantile' && n <= count; n++) {
      const { lower, upper, fraction } = quantilePosition(statistic.share, n, false);
      positions.setInt32(16 * n, lower - 1, true);
      positions.setInt32(16 * n + 4, upper - 1, true);
      positions.setFloat64(16 * n + 8, fraction, true);
    }
    wasm.useStack(this.planesAt, this.planeBytes, count, this.gapsAt, sortedAt);
    wasm.usePlan(networkAt, networkAt + pairs.byteLength, positionsAt, scale, offset);
    wasm.sortAndPick(this.type, SORTED_STATISTICS.indexOf(statistic.kind), this.bytes, outAt);
    return new Float64Array(buffer, outAt, this.length);
  }

  close(): void {
    idle.push(this.wasm);
  }

  /** Whether the lanes hold every value of the array's type, its nodata among them. */
  private holds(values: NumericArray): boolean {
    if (this.laneType === 'float64' || values instanceof ARRAY_TYPES[this.laneType]) return true;
    if (this.laneType === 'float32') return values.BYTES_PER_ELEMENT <= 2;
    return values instanceof Uint8Array || (values instanceof Int8Array && this.type === 1);
  }

  /** Masked pixels come in a wider type, in which only the missing ones do not fit the lanes. */
  private addWider({ values, stride, nodata }: Pixels, plane: NumericArray): void {
    const { width, height } = this.window;
    const isShort = plane.BYTES_PER_ELEMENT === 2;
    const gaps = new ARRAY_TYPES[isShort ? 'uint16' : 'int32'](
      plane.buffer,
      this.gapsAt,
      this.length,
    );
    const greatest = [0xffff, 0x7fff, Infinity][this.type];
    for (let row = 0, at = 0; row < height; row++) {
      for (let from = row * stride, end = at + width; at < end; at++) {
        const value = values[from++];
        const isMissing = value !== value || value === nodata;
        plane[at] = isMissing ? greatest : value;
        gaps[at] += +isMissing;
      }
    }
  }

  private reserve(bytes: number): void {
    const lacking = bytes - this.wasm.memory.buffer.byteLength;
    if (lacking > 0) this.wasm.memory.grow(Math.ceil(lacking / PAGE));
  }
}
