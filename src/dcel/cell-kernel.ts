// The host of assembly/dcel.ts. In WebAssembly the loops are fast from their first cell on every
// thread, and their scratch arrays cost the garbage collector nothing.
import { readFileSync } from 'node:fs';
import { orient2d } from 'robust-predicates';
import { GeoframesError } from '../engine/errors.js';
import { packageFile } from '../engine/package-files.js';

type Stage = 'startNoding' | 'continueNoding' | 'linkCell' | 'traceRows' | 'lookWest';
type Numbers = Int32Array | Float64Array;

/** A list of coordinate arrays is passed as one. */
export type Argument = number | boolean | Numbers | readonly Float64Array[];

interface Exports extends Record<Stage, (...values: number[]) => void> {
  readonly memory: WebAssembly.Memory;
  begin(): void;
  allocate(length: number, isDouble: boolean): number;
}

/** WebAssembly memory never shrinks, so an instance that has grown past this is let go. */
const LARGEST_KEPT_MEMORY = 2 ** 27;

let compiled: WebAssembly.Module | undefined;
let kept: Exports | undefined;
let results: Numbers[] = [];

function instantiate(): Exports {
  compiled ??= new WebAssembly.Module(readFileSync(packageFile('dist/dcel.wasm')));
  const host = {
    exactTurn: (ax: number, ay: number, bx: number, by: number, cx: number, cy: number) =>
      -orient2d(ax, ay, bx, by, cx, cy),
    giveInts: (address: number, length: number) =>
      results.push(new Int32Array(kernel.memory.buffer, address >>> 0, length).slice()),
    giveDoubles: (address: number, length: number) =>
      results.push(new Float64Array(kernel.memory.buffer, address >>> 0, length).slice()),
  };
  const kernel = new WebAssembly.Instance(compiled, { host }).exports as unknown as Exports;
  return kernel;
}

function pass(kernel: Exports, value: Argument): number {
  if (typeof value !== 'object') return Number(value);
  const parts = ArrayBuffer.isView(value) ? [value] : value;
  const length = parts.reduce((total, part) => total + part.length, 0);
  const Type = value instanceof Int32Array ? Int32Array : Float64Array;
  const address = kernel.allocate(length, Type === Float64Array) >>> 0;
  const target = new Type(kernel.memory.buffer, address, length);
  let at = 0;
  for (const part of parts) {
    target.set(part, at);
    at += part.length;
  }
  return address;
}

/** Runs a stage on copies of the arguments, and returns the arrays that it gives, in order. */
export function runStage<Results extends Numbers[]>(stage: Stage, ...values: Argument[]): Results {
  const kernel = (kept ??= instantiate());
  try {
    kernel.begin();
    kernel[stage](...values.map((value) => pass(kernel, value)));
    return results as Results;
  } catch (cause) {
    // The allocator's only way to refuse.
    if (!(cause instanceof WebAssembly.RuntimeError && cause.message === 'unreachable'))
      throw cause;
    throw new GeoframesError(
      'LIMIT_EXCEEDED',
      'The edges in one place cross each other so often that they need gigabytes. ' +
        'Dissolve or simplify the layers first, or overlay fewer features at a time.',
      { cause },
    );
  } finally {
    results = [];
    if (kernel.memory.buffer.byteLength > LARGEST_KEPT_MEMORY) kept = undefined;
  }
}
