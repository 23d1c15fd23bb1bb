import { bucketByKey, grown, takeFrom } from '../../engine/arrays.js';
import { columnKind, numberColumn, takeColumn, type Column } from '../column.js';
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

export function groupNumbers(values: Float64Array): Grouping {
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

function groupRanked(keys: readonly Float64Array[], rowCount: number): Grouping {
  let grouping: Grouping = {
    groups: new Int32Array(rowCount),
    firstRows: new Int32Array(Math.min(rowCount, 1)),
  };
  keys.forEach((key, index) => {
    const next = groupNumbers(key);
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
  return groupRanked(
    keys.map((key) => rankColumn(key, rowCount).values),
    rowCount,
  );
}

/** Like `groupRows`, but groups are numbered in ascending order of their keys, missing last. */
export function groupRowsInOrder(keys: readonly Column[], rowCount: number): Grouping {
  const ranked = keys.map((key) => rankColumn(key, rowCount).values);
  const { groups, firstRows } = groupRanked(ranked, rowCount);
  const distinct = ranked.map((values) => takeColumn(numberColumn(values), firstRows).values);
  const order = sortedOrder(distinct, firstRows.length);
  const renumbered = bucketByKey(order, order.length).order;
  return {
    groups: takeFrom(renumbered, groups),
    firstRows: takeFrom(firstRows, order),
  };
}
