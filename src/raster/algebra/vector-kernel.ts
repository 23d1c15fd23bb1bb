// Runs the commonest formulas, and sums doubles, with SIMD. The loops are in assembly/algebra.ts.
// They give the same values as the JavaScript of compile.ts, in a fraction of the time.
import { loadWasm } from '../../engine/package-files.js';
import { MOMENTS, type Accumulator } from '../../table/stats/accumulator.js';
import type { Pixels } from '../pixels.js';
import { ARRAY_TYPES } from '../tiff/cell-types.js';
import { cellTypeOf } from '../windows.js';
import type { Step } from './program.js';

interface Exports {
  heapStart(): number;
  run(start: number, end: number, count: number, out: number): void;
  summarize(start: number, length: number, withSpread: number, out: number): void;
}

// Both in the order of assembly/algebra.ts.
const OPERATIONS = '+ - * / normalizedDifference == != < <= > >= and or ? bit'.split(' ');
const INPUT_TYPES = 'uint8 int8 uint16 int16 uint32 int32 float32 float64'.split(' ');

const REGISTER = 2048;
const INSTRUCTION = 32;
const MOST_STEPS = 96;
/** The pixels that are copied in and out at a time: few enough to stay in the cache. */
const STRETCH = 8192;
/** A load may reach a little past the last pixel. */
const STRETCH_BYTES = 8 * STRETCH + 64;
const PAGE = 65_536;

/** The memory is only scratch: nothing stays in it between two calls. */
class Kernel {
  readonly wasm = loadWasm<Exports>('algebra');
  readonly codeAt = Math.ceil(this.wasm.heapStart() / 64) * 64;
  readonly registersAt = this.codeAt + MOST_STEPS * INSTRUCTION;
  readonly outAt = this.registersAt + MOST_STEPS * REGISTER;
  readonly buffer: ArrayBuffer;

  constructor() {
    this.wasm.memory.grow(Math.ceil(this.inputAt(MOST_STEPS) / PAGE));
    this.buffer = this.wasm.memory.buffer;
  }

  inputAt(input: number): number {
    return this.outAt + (input + 1) * STRETCH_BYTES;
  }
}

let instance: Kernel | undefined;

function isVector(step: Step, steps: readonly Step[]): boolean {
  if (step.op !== 'call') return step.op !== 'classes';
  if (step.name !== 'bit') return OPERATIONS.includes(step.name) && step.args!.length > 1;
  const bit = steps[step.args![1]];
  return bit.op === 'constant' && Number.isInteger(bit.value) && bit.value >= 0 && bit.value < 64;
}

/** Makes one step of each `(a - b) / (a + b)`, which then takes one pass instead of three. */
function fuse(step: Step, steps: readonly Step[]): Step {
  const operands = (of: Step, name: string): readonly number[] | undefined =>
    of.op === 'call' && of.name === name && of.args!.length === 2 ? of.args : undefined;
  const quotient = operands(step, '/');
  const difference = quotient && operands(steps[quotient[0]], '-');
  const sum = quotient && operands(steps[quotient[1]], '+');
  if (!difference || !sum || difference.join() !== sum.join()) return step;
  return { op: 'call', name: 'normalizedDifference', overload: 0, args: difference };
}

function assemble(kernel: Kernel, steps: readonly Step[], inputs: readonly Pixels[]): number {
  const { buffer, registersAt } = kernel;
  const register = (step: number): number => registersAt + step * REGISTER;
  const fill = (step: number, value: number): unknown =>
    new Float64Array(buffer, register(step), REGISTER / 8).fill(value);
  let at = kernel.codeAt;
  let spare = steps.length;
  const fused = steps.map((step) => fuse(step, steps));
  const used = new Set([...fused.flatMap(({ args }) => args ?? []), steps.length - 1]);
  for (const [i, step] of fused.entries()) {
    if (!used.has(i)) continue;
    const words = new Int32Array(buffer, at, 5);
    if (step.op === 'constant') fill(i, step.value);
    else if (step.op === 'input') {
      const { values, nodata } = inputs[step.input];
      const load = OPERATIONS.length + INPUT_TYPES.indexOf(cellTypeOf(values));
      words.set([load, register(i), kernel.inputAt(step.input)]);
      new Float64Array(buffer, at + 24, 1)[0] = nodata;
    } else if (step.op === 'call') {
      words.set([OPERATIONS.indexOf(step.name), register(i), ...step.args!.map(register)]);
      if (step.name === 'bit') {
        fill(spare, 2 ** -(steps[step.args![1]] as Step & { op: 'constant' }).value);
        words[3] = register(spare++);
      }
    }
    if (step.op !== 'constant') at += INSTRUCTION;
  }
  return at;
}

/** Copies `length` pixels, from the `first` of a window `width` wide, into the kernel. */
function copyIn(
  { values, stride }: Pixels,
  width: number,
  first: number,
  length: number,
  buffer: ArrayBuffer,
  at: number,
): void {
  const target = new ARRAY_TYPES[cellTypeOf(values)](buffer, at, length);
  if (stride === width) return target.set(values.subarray(first, first + length));
  for (let done = 0; done < length;) {
    const column = (first + done) % width;
    const start = Math.floor((first + done) / width) * stride + column;
    const count = Math.min(width - column, length - done);
    target.set(values.subarray(start, start + count), done);
    done += count;
  }
}

/** Fills `output` and returns true, if the kernel has every step of the formula. */
export function runVectorFormula(
  steps: readonly Step[],
  inputs: readonly Pixels[],
  output: Pixels,
  height: number,
): boolean {
  // A bit test takes a second register.
  const fits = 2 * steps.length <= MOST_STEPS && steps.at(-1)!.op !== 'constant';
  if (!fits || !Number.isNaN(output.nodata) || !steps.every((step) => isVector(step, steps)))
    return false;
  const kernel = (instance ??= new Kernel());
  const { buffer, wasm, codeAt, outAt } = kernel;
  const codeEnd = assemble(kernel, steps, inputs);
  const width = output.stride;
  for (let first = 0; first < width * height; first += STRETCH) {
    const length = Math.min(STRETCH, width * height - first);
    inputs.forEach((input, i) => copyIn(input, width, first, length, buffer, kernel.inputAt(i)));
    wasm.run(codeAt, codeEnd, length, outAt);
    output.values.set(new Float64Array(buffer, outAt, length), first);
  }
  return true;
}

/** Adds doubles, of which NaN is missing, to the moments of a group. */
export function addDoubles(state: Accumulator, group: number, values: Float64Array): void {
  const { buffer, wasm, outAt, registersAt } = (instance ??= new Kernel());
  const stretch = new Float64Array(buffer, outAt, STRETCH + 3);
  const moments = new Float64Array(buffer, registersAt, MOMENTS);
  for (let first = 0; first < values.length; first += STRETCH) {
    const length = Math.min(STRETCH, values.length - first);
    stretch.set(values.subarray(first, first + length));
    stretch.fill(NaN, length, length + 3);
    wasm.summarize(outAt, length, +state.needs.variance, registersAt);
    state.addMoments(group, moments, 0);
  }
}
