// Writes a SQLite file in one pass, from rows in order. SQLite as WebAssembly has no R-tree module.
import { ByteSink } from '../byte-sink.js';
import type { Spool } from '../spool.js';
import { putVarint, recordOf, varintLength, type StoredValue } from './record-writer.js';

const PAGE_BYTES = 4096;
const MOST_LOCAL = PAGE_BYTES - 35;
const LEAST_LOCAL = Math.floor(((PAGE_BYTES - 12) * 32) / 255) - 23;
const MOST_CHILDREN = 256;
/** SQLite keeps the page at 1 GiB free for its locks. */
const LOCK_PAGE = 2 ** 30 / PAGE_BYTES + 1;
const FLUSH_BYTES = 2 ** 20;
const PageType = { Interior: 0x05, IndexLeaf: 0x0a, Leaf: 0x0d } as const;

class Page {
  readonly bytes: Buffer = Buffer.alloc(PAGE_BYTES);
  cellCount = 0;
  private contentStart = PAGE_BYTES;
  private readonly pointers: number;

  constructor(
    type: number,
    private readonly header: number = 0,
  ) {
    this.bytes[header] = type;
    this.bytes.writeUInt16BE(PAGE_BYTES, header + 5);
    this.pointers = header + (type === PageType.Interior ? 12 : 8);
  }

  fits(size: number): boolean {
    return this.pointers + 2 * this.cellCount + 2 + size <= this.contentStart;
  }

  /** Makes room for a cell, and returns where it starts. */
  addCell(size: number): number {
    this.contentStart -= size;
    this.bytes.writeUInt16BE(this.contentStart, this.pointers + 2 * this.cellCount++);
    this.bytes.writeUInt16BE(this.cellCount, this.header + 3);
    this.bytes.writeUInt16BE(this.contentStart, this.header + 5);
    return this.contentStart;
  }
}

type Child = readonly [page: number, lastRowId: number];

function interiorPage(children: readonly Child[], header: number = 0): Buffer {
  const page = new Page(PageType.Interior, header);
  for (const [child, rowId] of children.slice(0, -1)) {
    const at = page.addCell(4 + varintLength(rowId));
    putVarint(page.bytes, page.bytes.writeUInt32BE(child, at), rowId);
  }
  page.bytes.writeUInt32BE(children.at(-1)![0], header + 8);
  return page.bytes;
}

/** The b-tree of a table. Row ids must ascend. */
export class TableWriter {
  readonly leaves: Child[] = [];
  private page = new Page(PageType.Leaf);
  private lastRowId = 0;

  constructor(private readonly database: DatabaseWriter) {}

  add(rowId: number, record: Uint8Array): void {
    const { length } = record;
    const fitted = LEAST_LOCAL + ((length - LEAST_LOCAL) % (PAGE_BYTES - 4));
    const local = length <= MOST_LOCAL ? length : fitted <= MOST_LOCAL ? fitted : LEAST_LOCAL;
    const size = varintLength(length) + varintLength(rowId) + local + (local < length ? 4 : 0);
    if (!this.page.fits(size)) this.endLeaf();
    const { bytes } = this.page;
    const at = putVarint(bytes, putVarint(bytes, this.page.addCell(size), length), rowId);
    bytes.set(record.subarray(0, local), at);
    if (local < length) {
      bytes.writeUInt32BE(this.database.addOverflow(record.subarray(local)), at + local);
    }
    this.lastRowId = rowId;
  }

  endLeaf(): void {
    this.leaves.push([this.database.addPage(this.page.bytes), this.lastRowId]);
    this.page = new Page(PageType.Leaf);
  }

  /** Returns the root page. */
  finish(): number {
    this.endLeaf();
    let level = this.leaves;
    while (level.length > 1) {
      const below = level;
      const count = Math.ceil(below.length / MOST_CHILDREN);
      const cut = (i: number): number => Math.floor((i * below.length) / count);
      level = Array.from({ length: count }, (_, i) => {
        const children = below.slice(cut(i), cut(i + 1));
        return [this.database.addPage(interiorPage(children)), children.at(-1)![1]];
      });
    }
    return level[0][0];
  }
}

export class DatabaseWriter {
  /** The first page is written last. */
  private pageCount = 1;
  private pending = new ByteSink(FLUSH_BYTES);
  private readonly catalog: StoredValue[][] = [];

  constructor(private readonly spool: Spool) {}

  addPage(bytes: Uint8Array): number {
    if (++this.pageCount === LOCK_PAGE) {
      this.pending.claim(PAGE_BYTES);
      this.pageCount++;
    }
    this.pending.append(bytes);
    if (this.pending.length >= FLUSH_BYTES) {
      this.spool.add(this.pending.finish());
      this.pending = new ByteSink(FLUSH_BYTES);
    }
    return this.pageCount;
  }

  /** Chains the rest of a record over pages, and returns the first. */
  addOverflow(rest: Uint8Array): number {
    const following = (page: number): number => page + (page + 1 === LOCK_PAGE ? 2 : 1);
    const first = following(this.pageCount);
    for (let at = 0; at < rest.length; at += PAGE_BYTES - 4) {
      const page = Buffer.alloc(PAGE_BYTES);
      const end = at + PAGE_BYTES - 4;
      if (end < rest.length) page.writeUInt32BE(following(following(this.pageCount)));
      page.set(rest.subarray(at, end), 4);
      this.addPage(page);
    }
    return first;
  }

  /** Lists a table or trigger. A virtual table and a trigger have the root page 0. */
  declare(type: 'table' | 'trigger', name: string, table: string, root: number, sql: string): void {
    this.catalog.push([type, name, table, root, sql]);
  }

  addTable(
    name: string,
    sql: string,
    rows: Iterable<readonly [rowId: number, values: readonly StoredValue[]]>,
  ): void {
    const table = new TableWriter(this);
    for (const [rowId, values] of rows) table.add(rowId, recordOf(values));
    this.declare('table', name, name, table.finish(), sql);
  }

  /** A table of one row, and the index of each of its unique keys, given as that row's values. */
  addSingleRow(
    name: string,
    sql: string,
    values: readonly StoredValue[],
    keys: readonly (readonly StoredValue[])[],
  ): void {
    this.addTable(name, sql, [[1, values]]);
    for (const [i, key] of keys.entries()) {
      const record = recordOf([...key, 1]);
      const page = new Page(PageType.IndexLeaf);
      const at = page.addCell(varintLength(record.length) + record.length);
      page.bytes.set(record, putVarint(page.bytes, at, record.length));
      const index = `sqlite_autoindex_${name}_${i + 1}`;
      this.catalog.push(['index', index, name, this.addPage(page.bytes), null]);
    }
  }

  /** The file. It must have at least two tables. */
  finish(applicationId: string, userVersion: number): AsyncGenerator<Uint8Array, void> {
    const catalog = new TableWriter(this);
    for (const [i, entry] of this.catalog.entries()) {
      catalog.add(i + 1, recordOf(entry));
      // With two leaves, the root is an interior page, which leaves room for the file's header.
      if (i === 0 || i === this.catalog.length - 1) catalog.endLeaf();
    }
    const first = interiorPage(catalog.leaves, 100);
    first.write('SQLite format 3\0');
    first.writeUInt16BE(PAGE_BYTES, 16);
    first.set([1, 1, 0, 64, 32, 32], 18);
    // Change counter, pages, schema cookie and format, UTF-8, and the counter that the rest is of.
    const words = { 24: 1, 28: this.pageCount, 40: 1, 44: 4, 56: 1, 60: userVersion, 92: 1 };
    for (const [at, word] of Object.entries(words)) first.writeUInt32BE(word, Number(at));
    first.write(applicationId, 68);
    this.spool.add(this.pending.finish());
    return this.spool.after(first);
  }
}
