// A band's formula as plain data. Formulas of formulas are merged, so a tile takes one pass.
import type { Cells, RasterNode } from '../node.js';
import { isScaled, plainBand, type Band } from '../scene.js';
import type { ClassTable } from './classes.js';

/** One value of a pixel. `args` are the numbers of earlier steps. NaN is missing. */
export type Step = { readonly args?: readonly number[] } & (
  | { readonly op: 'input'; readonly input: number }
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: 'call'; readonly name: string; readonly overload: number }
  | { readonly op: 'classes'; readonly table: ClassTable }
);

/** The last step's value, for each pixel. */
export interface MapNode extends RasterNode {
  readonly kind: 'map';
  readonly inputs: readonly RasterNode[];
  readonly steps: readonly Step[];
  readonly cells: Cells;
}

/** A longer loop would be left to the interpreter, so a longer formula is read as an input. */
const MOST_MERGED_STEPS = 300;

/** Builds a formula. Each method gives the number of a step, and equal steps are made once. */
export class Formula {
  private readonly inputs: RasterNode[] = [];
  private readonly tables: ClassTable[] = [];
  private readonly steps: Step[] = [];
  private readonly numbers = new Map<string, number>();

  constant(value: number): number {
    return this.add({ op: 'constant', value });
  }

  call(name: string, args: readonly number[], overload: number = 0): number {
    return this.add({ op: 'call', name, overload, args });
  }

  classes(value: number, table: ClassTable): number {
    return this.add({ op: 'classes', table, args: [value] });
  }

  /** A node's stored values. */
  stored(node: RasterNode): number {
    const map = node.kind === 'map' ? (node as MapNode) : undefined;
    if (!map || map.steps.length + this.steps.length > MOST_MERGED_STEPS) return this.input(node);
    const moved: number[] = [];
    for (const step of map.steps) {
      moved.push(
        step.op === 'input'
          ? this.input(map.inputs[step.input])
          : this.add({ ...step, args: step.args?.map((arg) => moved[arg]) }),
      );
    }
    return moved.at(-1)!;
  }

  /** A band's values as users see them. */
  band(band: Band): number {
    const stored = this.stored(band.node);
    if (!isScaled(band)) return stored;
    const scaled = this.call('*', [stored, this.constant(band.scale)]);
    return this.call('+', [scaled, this.constant(band.offset)]);
  }

  finish(result: number, cells: Cells): Band {
    const steps = this.steps.slice(0, result + 1);
    const inputs = this.inputs.slice(0, steps.filter(({ op }) => op === 'input').length);
    return plainBand<MapNode>({ kind: 'map', inputs, steps, cells });
  }

  private input(node: RasterNode): number {
    return this.add({ op: 'input', input: placeIn(this.inputs, node) });
  }

  private add(step: Step): number {
    const key = `${step.op} ${this.detailOf(step)} ${step.args?.join()}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.steps.push(step) - 1);
    return this.numbers.get(key)!;
  }

  private detailOf(step: Step): string | number {
    if (step.op === 'input') return step.input;
    if (step.op === 'constant') return Object.is(step.value, -0) ? '-0' : step.value;
    return step.op === 'call' ? `${step.name} ${step.overload}` : placeIn(this.tables, step.table);
  }
}

function placeIn<Item>(items: Item[], item: Item): number {
  const index = items.indexOf(item);
  return index < 0 ? items.push(item) - 1 : index;
}
