import { bucketByKey, grown, takeFrom } from '../../engine/arrays.js';
import { columnKind, takeColumn, type Column, type TextColumn } from '../column.js';
import { sortedOrder } from '../verbs/order.js';

/** Rows sorted into groups of equal keys, numbered by first appearance. Missing is a key too. */
export interface Grouping {
  readonly groups: Int32Array;
  /** The first row of each group. */
  readonly firstRows: Int32Array;
}

const scratchDouble = new Float64Array(1);
const scratchWords = new Int32Array(scratchDouble.buffer);

export function hashOf(value: number): number {
  if (Number.isNaN(value)) return 0;
  scratchDouble[0] = value + 0;
  const mixed = Math.imul(scratchWords[1], 0x85ebca6b) ^ scratchWords[0];
  const hash = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
  return hash ^ (hash >>> 16);
}

/** Groups slots that lie in [-1, slotCount), with no hashing. `groups` may be `slots` itself. */
function groupSlots(slots: Int32Array, slotCount: number, groups: Int32Array): Grouping {
  const groupOfSlot = new Int32Array(slotCount + 1).fill(-1);
  const firstRows = new Int32Array(Math.min(slotCount + 1, slots.length));
  let groupCount = 0;
  for (let row = 0; row < slots.length; row++) {
    const slot = slots[row] + 1;
    let group = groupOfSlot[slot];
    if (group < 0) firstRows[(group = groupOfSlot[slot] = groupCount++)] = row;
    groups[row] = group;
  }
  return { groups, firstRows: firstRows.subarray(0, groupCount) };
}

/** The least and the greatest value, unless one is neither missing nor a 32-bit integer. */
function wholeRangeOf(values: Float64Array): Int32Array | undefined {
  const ends = Int32Array.of(2 ** 31 - 1, -(2 ** 31));
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    const whole = value | 0;
    if (whole !== value) return undefined;
    if (whole < ends[0]) ends[0] = whole;
    if (whole > ends[1]) ends[1] = whole;
  }
  return ends;
}

function slotsAbove(least: number, values: Float64Array): Int32Array {
  const slots = new Int32Array(values.length);
  for (let row = 0; row < slots.length; row++) {
    slots[row] = Number.isNaN(values[row]) ? -1 : (values[row] | 0) - least;
  }
  return slots;
}

/** Undefined unless the values are whole numbers that lie close together, as codes and years do. */
function groupWholeNumbers(values: Float64Array): Grouping | undefined {
  const [least, most] = wholeRangeOf(values) ?? [NaN, NaN];
  if (!(most >= least && most - least < 2 * values.length)) return undefined;
  const slots = slotsAbove(least, values);
  return groupSlots(slots, most - least + 1, slots);
}

function groupTexts({ codes, dictionary }: TextColumn): Grouping {
  const groups = new Int32Array(codes.length);
  if (new Set(dictionary).size === dictionary.length) {
    return groupSlots(codes, dictionary.length, groups);
  }
  const known = new Map<string, number>();
  const slotOfCode = new Int32Array(dictionary.length + 1);
  for (let code = 0; code < dictionary.length; code++) {
    const slot = known.get(dictionary[code]);
    if (slot === undefined) known.set(dictionary[code], code + 1);
    slotOfCode[code + 1] = slot ?? code + 1;
  }
  for (let row = 0; row < groups.length; row++) groups[row] = slotOfCode[codes[row] + 1];
  return groupSlots(groups, slotOfCode.length, groups);
}

export function groupNumbers(values: Float64Array): Grouping {
  return groupWholeNumbers(values) ?? groupByHash(values);
}

function groupByHash(values: Float64Array): Grouping {
  const groups = new Int32Array(values.length);
  let firstRows = new Int32Array(64);
  let groupCount = 0;
  // Open addressing; a slot holds a group's number plus one.
  let slots = new Int32Array(128);
  const slotOf = (value: number): number => {
    const mask = slots.length - 1;
    let slot = hashOf(value) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const held = values[firstRows[slots[slot] - 1]];
      if (held === value || (Number.isNaN(held) && Number.isNaN(value))) break;
    }
    return slot;
  };
  for (let row = 0; row < values.length; row++) {
    if (groupCount === firstRows.length) {
      firstRows = grown(firstRows, groupCount + 1);
      slots = new Int32Array(2 * firstRows.length);
      for (let g = 0; g < groupCount; g++) slots[slotOf(values[firstRows[g]])] = g + 1;
    }
    const slot = slotOf(values[row]);
    if (slots[slot] === 0) {
      firstRows[groupCount] = row;
      slots[slot] = ++groupCount;
    }
    groups[row] = slots[slot] - 1;
  }
  return { groups, firstRows: firstRows.subarray(0, groupCount) };
}

/** A column as numbers that sort and compare as its values do, NaN where missing. */
export interface Ranked {
  readonly values: Float64Array;
  /** What each number stands for, ascending; absent for a column that holds numbers anyway. */
  readonly labels?: readonly (string | bigint)[];
}

export function sortedLabels<Label extends string | bigint>(labels: Iterable<Label>): Label[] {
  return [...new Set(labels)].sort((a, b) => (a < b ? -1 : 1));
}

export function rankColumn(column: Column, rowCount: number): Ranked {
  if ('values' in column) return { values: column.values };
  const values = new Float64Array(rowCount);
  if (column.type === 'string') {
    const labels = sortedLabels(column.dictionary);
    const ranks = new Map(labels.map((label, rank) => [label, rank]));
    const rankOfCode = Float64Array.from(column.dictionary, (text) => ranks.get(text)!);
    const { codes } = column;
    for (let row = 0; row < rowCount; row++) {
      values[row] = codes[row] < 0 ? NaN : rankOfCode[codes[row]];
    }
    return { values, labels };
  }
  const kind = columnKind(column.type);
  const items = Array.from(values, (_, row) => {
    const item = kind.get(column, row);
    return item === null || typeof item === 'bigint' ? item : JSON.stringify(item);
  });
  const labels = sortedLabels(items.filter((item) => item !== null));
  const ranks = new Map(labels.map((label, rank) => [label, rank]));
  items.forEach((item, row) => (values[row] = item === null ? NaN : ranks.get(item)!));
  return { values, labels };
}

/** Groups by all of several keys. */
function combined(keys: readonly Grouping[], rowCount: number): Grouping {
  let grouping: Grouping = {
    groups: new Int32Array(rowCount),
    firstRows: new Int32Array(Math.min(rowCount, 1)),
  };
  keys.forEach((next, index) => {
    if (index > 0) {
      const pairs = new Float64Array(rowCount);
      for (let row = 0; row < rowCount; row++) {
        pairs[row] = grouping.groups[row] * next.firstRows.length + next.groups[row];
      }
      grouping = groupNumbers(pairs);
    } else grouping = next;
  });
  return grouping;
}

export function groupRows(keys: readonly Column[], rowCount: number): Grouping {
  const each = keys.map((key) =>
    key.type === 'string' ? groupTexts(key) : groupNumbers(rankColumn(key, rowCount).values),
  );
  return combined(each, rowCount);
}

/** Like `groupRows`, but groups are numbered in ascending order of their keys, missing last. */
export function groupRowsInOrder(keys: readonly Column[], rowCount: number): Grouping {
  const { groups, firstRows } = groupRows(keys, rowCount);
  const distinct = keys.map(
    (key) => rankColumn(takeColumn(key, firstRows), firstRows.length).values,
  );
  const order = sortedOrder(distinct, firstRows.length);
  const renumbered = bucketByKey(order, order.length).order;
  return {
    groups: takeFrom(renumbered, groups),
    firstRows: takeFrom(firstRows, order),
  };
}
