// Turns a formula into one JavaScript loop. Only the fixed pieces of this file and the numbers of
// steps enter the code: values, tables and functions are passed to it.
import type { NumericArray } from '../../engine/arrays.js';
import { makeLibrary } from '../../table/expression/function.js';
import { TABLE_FUNCTIONS } from '../../table/expression/functions.js';
import type { Pixels } from '../pixels.js';
import { classifierOf } from './classes.js';
import type { Step } from './program.js';

type Call = Step & { op: 'call' };
type Template = (...args: string[]) => string;

const library = makeLibrary(TABLE_FUNCTIONS);

const present = (...args: string[]): string => args.map((x) => `${x} === ${x}`).join(' && ');
const comparison =
  (sign: string): Template =>
  (x, y) =>
    `${present(x, y)} ? +(${x} ${sign} ${y}) : NaN`;
const and: Template = (x, y) => `${x} === 0 || ${y} === 0 ? 0 : ${present(x, y)} ? 1 : NaN`;
const or: Template = (x, y) =>
  `Math.abs(${x}) > 0 || Math.abs(${y}) > 0 ? 1 : Math.abs(${x}) + Math.abs(${y})`;

/** The functions that have no form for one row of numbers, or that can see a missing value. */
const TEMPLATES: Readonly<Record<string, Template>> = {
  '+': (x, y) => `${x} + ${y}`,
  '-': (x, y) => `${x} - ${y}`,
  '*': (x, y) => `${x} * ${y}`,
  '/': (x, y) => `${x} / ${y}`,
  normalizedDifference: (x, y) => `(${x} - ${y}) / (${x} + ${y})`,
  '==': comparison('==='),
  '!=': comparison('!=='),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  and,
  or,
  '&': and,
  '|': or,
  '?': (test, yes, no) => `${test} === 0 ? ${no} : ${present(test)} ? ${yes} : NaN`,
  coalesce: (...args) => `${args.map((x) => `${present(x)} ? ${x} : `).join('')}NaN`,
  isNull: (x) => `+(${x} !== ${x})`,
  min: (...args) => `Math.min(${args.join(', ')})`,
  max: (...args) => `Math.max(${args.join(', ')})`,
};

function functionOf({ name, overload }: Pick<Call, 'name' | 'overload'>): unknown {
  return library.get(name)?.at(overload)?.ofNumbers;
}

/** Whether a function, given numbers, can be part of a formula. */
export function worksOnPixels(call: Pick<Call, 'name' | 'overload'>): boolean {
  return functionOf(call) !== undefined || Object.hasOwn(TEMPLATES, call.name);
}

function codeOf(step: Step, i: number, inputs: readonly Pixels[]): string {
  if (step.op === 'constant') return '';
  if (step.op === 'input') {
    const read = `values${step.input}[start${step.input} + column]`;
    if (Number.isNaN(inputs[step.input].nodata)) return `const v${i} = ${read};`;
    return `const s${i} = ${read}, v${i} = s${i} === nodata${step.input} ? NaN : s${i};`;
  }
  const args = step.args!.map((arg) => `v${arg}`);
  if (step.op === 'classes') return `const v${i} = f${i}(${args[0]});`;
  if (!functionOf(step)) return `const v${i} = ${TEMPLATES[step.name](...args)};`;
  return `const v${i} = ${present(...args)} ? f${i}(${args.join(', ')}) : NaN;`;
}

function sourceOf(steps: readonly Step[], inputs: readonly Pixels[], output: Pixels): string {
  const each = (line: (k: number) => string): string => inputs.map((_, k) => line(k)).join('\n');
  const fixed = steps.map(({ op }, i) =>
    op === 'constant' ? `const v${i} = +fixed[${i}];` : `const f${i} = fixed[${i}];`,
  );
  const last = `v${steps.length - 1}`;
  const stored = Number.isNaN(output.nodata) ? last : `${present(last)} ? ${last} : missing`;
  return `
    ${each((k) => `const { values: values${k}, nodata: nodata${k} } = inputs[${k}];`)}
    ${each((k) => `const start${k} = (row * inputs[${k}].stride) | 0;`)}
    ${fixed.join('\n')}
    const at = (row * width) | 0;
    for (let column = 0; column < width; column++) {
      ${steps.map((step, i) => codeOf(step, i, inputs)).join('\n')}
      out[at + column] = ${stored};
    }`;
}

const PARAMETERS = ['inputs', 'fixed', 'out', 'missing', 'row', 'width'];

type RowLoop = (
  inputs: readonly Pixels[],
  fixed: readonly unknown[],
  out: NumericArray,
  missing: number,
  row: number,
  width: number,
) => void;

const MOST_LOOPS = 256;
const loops = new Map<string, RowLoop>();
const classifiers = new WeakMap<object, unknown>();

function fixedOf(step: Step): unknown {
  if (step.op === 'constant') return step.value;
  if (step.op !== 'classes') return step.op === 'call' ? functionOf(step) : undefined;
  if (!classifiers.has(step.table)) classifiers.set(step.table, classifierOf(step.table));
  return classifiers.get(step.table);
}

/** Fills `output`, which has no gap between its rows. */
export function runFormula(
  steps: readonly Step[],
  inputs: readonly Pixels[],
  output: Pixels,
  height: number,
): void {
  const source = sourceOf(steps, inputs, output);
  // A loop of its own for each mix of array types and functions stays monomorphic.
  const types = [...inputs, output].map(({ values }) => values.constructor.name);
  const key = `${types.join()} ${steps.map((s) => (s.op === 'call' ? s.name : '')).join()} ${source}`;
  let loop = loops.get(key);
  if (!loop) {
    if (loops.size === MOST_LOOPS) loops.clear();
    // V8 shares what it learns between functions of one text, so each gets a text of its own.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    loop = new Function(...PARAMETERS, `/* ${loops.size} */${source}`) as RowLoop;
    loops.set(key, loop);
  }
  const fixed = steps.map(fixedOf);
  const { values, nodata, stride } = output;
  for (let row = 0; row < height; row++) loop(inputs, fixed, values, nodata, row, stride);
}
