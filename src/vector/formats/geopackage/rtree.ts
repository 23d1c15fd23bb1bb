// SQLite's R-tree, which is stored in three ordinary tables.
import { boundsMeet, type Bounds } from '../../geometry/bounds.js';
import { packLevels, spatialOrder } from '../packed-tree.js';
import { damaged } from '../place.js';
import type { DatabaseWriter } from './database-writer.js';
import type { Database } from './database.js';
import type { StoredValue } from './record-writer.js';

const FAN_OUT = 51;
const CELL_BYTES = 24;
const MAX_DEPTH = 40;
/** A cell has its box as west, east, south, north. */
const SIDES = [0, 2, 1, 3];

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const rtreeName = (table: string, column: string): string => `rtree_${table}_${column}`;

/** The row ids whose boxes meet this one, ascending. `root` is that of the table of nodes. */
export async function searchRtree(
  database: Database,
  root: number,
  box: Bounds,
): Promise<number[]> {
  let ids = [1];
  for (let depth: number | undefined; depth === undefined || depth >= 0; depth--) {
    const wanted = new Set(ids);
    const found: number[] = [];
    await database.forEachRow(await database.leavesOf(root, ids), (record) => {
      if (!wanted.has(record.rowId)) return;
      const node = record.bytes.subarray(record.starts[1], record.starts[2]);
      const end = node.length < 4 ? Infinity : 4 + CELL_BYTES * node.readUInt16BE(2);
      if (end > node.length) throw damaged('a node of its spatial index is cut short');
      depth ??= node.readUInt16BE(0);
      for (let at = 4; at < end; at += CELL_BYTES) {
        const [west, south, east, north] = SIDES.map((side) => node.readFloatBE(at + 8 + 4 * side));
        if (boundsMeet([west, south, east, north], box))
          found.push(Number(node.readBigInt64BE(at)));
      }
    });
    if (depth === undefined || depth > MAX_DEPTH) throw damaged('its spatial index has no root');
    ids = found.sort((a, b) => a - b);
  }
  return ids;
}

/** The float nearest to `value` on the given side of it, or a little further. */
function outward(value: number, direction: number): number {
  const float = Math.fround(value);
  if ((float - value) * direction >= 0) return float;
  return value + direction * Math.max(Math.abs(value) * 2 ** -23, 2 ** -149);
}

/** The triggers of GeoPackage 1.4, by which editors keep the index true. */
function triggers(index: string, table: string, key: string, geometry: string): [string, string][] {
  const [r, t, i, g] = [index, table, key, geometry].map(quoteName);
  const filled = (row: string): string => `(${row}.${g} NOTNULL AND NOT ST_IsEmpty(${row}.${g}))`;
  const blank = (row: string): string => `(${row}.${g} ISNULL OR ST_IsEmpty(${row}.${g}))`;
  const sides = ['MinX', 'MaxX', 'MinY', 'MaxY'];
  const values = `INTO ${r} VALUES (NEW.${i}, ${sides.map((side) => `ST_${side}(NEW.${g})`).join(', ')});`;
  const settings = sides.map((side) => `${side.toLowerCase()} = ST_${side}(NEW.${g})`).join(', ');
  const remove = `DELETE FROM ${r} WHERE id = OLD.${i};`;
  const reshaped = `UPDATE OF ${g} ON ${t} WHEN OLD.${i} = NEW.${i} AND`;
  const renumbered = `UPDATE ON ${t} WHEN OLD.${i} != NEW.${i} AND`;
  return Object.entries({
    insert: `INSERT ON ${t} WHEN ${filled('NEW')} BEGIN INSERT OR REPLACE ${values}`,
    update2: `${reshaped} ${blank('NEW')} BEGIN ${remove}`,
    update4: `${renumbered} ${blank('NEW')} BEGIN DELETE FROM ${r} WHERE id IN (OLD.${i}, NEW.${i});`,
    update5: `${renumbered} ${filled('NEW')} BEGIN ${remove} INSERT OR REPLACE ${values}`,
    update6: `${reshaped} ${filled('NEW')} AND ${filled('OLD')} BEGIN UPDATE ${r} SET ${settings} WHERE id = NEW.${i};`,
    update7: `${reshaped} ${filled('NEW')} AND ${blank('OLD')} BEGIN INSERT ${values}`,
    delete: `DELETE ON ${t} WHEN OLD.${g} NOT NULL BEGIN ${remove}`,
  }).map(([event, rule]) => {
    const name = `${index}_${event}`;
    return [name, `CREATE TRIGGER ${quoteName(name)} AFTER ${rule} END`];
  });
}

type Rows = Generator<[number, StoredValue[]], void>;

/** Indexes a table whose i-th box belongs to the row id i + 1. */
export function writeRtree(
  database: DatabaseWriter,
  { table, key, geometry }: Readonly<Record<'table' | 'key' | 'geometry', string>>,
  boxes: Float64Array,
): void {
  const order = spatialOrder(boxes);
  const levels = packLevels(boxes, order, FAN_OUT);
  const top = levels.length - 1;
  // Nodes are numbered from 1 at the root, level by level.
  const firsts = levels.map((_, k) => levels.slice(k + 1).reduce((n, up) => n + up.length / 4, 1));
  const parentOf = (level: number, item: number): number =>
    firsts[level + 1] + Math.floor(item / FAN_OUT);

  function* nodes(): Rows {
    for (let level = top; level > 0; level--) {
      const below = levels[level - 1];
      for (let node = 0; node < levels[level].length / 4; node++) {
        const data = Buffer.alloc(4 + FAN_OUT * CELL_BYTES);
        const count = Math.min(FAN_OUT, below.length / 4 - node * FAN_OUT);
        data.writeUInt16BE(level === top ? top - 1 : 0);
        data.writeUInt16BE(count, 2);
        for (let cell = 0, item = node * FAN_OUT; cell < count; cell++, item++) {
          const id = level === 1 ? order[item] + 1 : firsts[level - 1] + item;
          let at = data.writeUIntBE(id, 4 + cell * CELL_BYTES + 2, 6);
          for (const side of SIDES) {
            at = data.writeFloatBE(outward(below[4 * item + side], side < 2 ? -1 : 1), at);
          }
        }
        yield [firsts[level] + node, [null, data]];
      }
    }
  }
  function* parents(): Rows {
    for (let level = top - 1; level > 0; level--) {
      for (let node = 0; node < levels[level].length / 4; node++) {
        yield [firsts[level] + node, [null, parentOf(level, node)]];
      }
    }
  }
  function* rowIds(): Rows {
    const leafOf = new Int32Array(boxes.length / 4);
    order.forEach((row, item) => (leafOf[row] = parentOf(0, item)));
    for (const [row, leaf] of leafOf.entries()) if (leaf > 0) yield [row + 1, [null, leaf]];
  }

  const index = rtreeName(table, geometry);
  const virtual = `CREATE VIRTUAL TABLE ${quoteName(index)} USING rtree(id, minx, maxx, miny, maxy)`;
  database.declare('table', index, index, 0, virtual);
  const add = (suffix: string, id: string, value: string, rows: Rows): void => {
    const name = `${index}_${suffix}`;
    database.addTable(
      name,
      `CREATE TABLE ${quoteName(name)}(${id} INTEGER PRIMARY KEY,${value})`,
      rows,
    );
  };
  add('rowid', 'rowid', 'nodeno', rowIds());
  add('node', 'nodeno', 'data', nodes());
  add('parent', 'nodeno', 'parentnode', parents());
  for (const [name, sql] of triggers(index, table, key, geometry)) {
    database.declare('trigger', name, table, 0, sql);
  }
}
