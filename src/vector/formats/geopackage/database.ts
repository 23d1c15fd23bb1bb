// Reads SQLite's table b-trees directly. SQLite as WebAssembly takes 75 ms to start on each thread
// and 2 µs a row, and needs a real file in a folder where it can put a lock.
import type { ByteSource } from '../../../engine/byte-source.js';
import { GeoframesError } from '../../../engine/errors.js';
import { asBuffer } from '../byte-cursor.js';
import { damaged } from '../place.js';
import { SqlRecord } from './record.js';
import type { WalIndex } from './wal.js';

export interface DatabaseLayout {
  readonly pageSize: number;
  /** The page size without the bytes that extensions reserve. */
  readonly usableSize: number;
  readonly pageCount: number;
  readonly wal?: WalIndex;
}

const INTERIOR_PAGE = 0x05;
const LEAF_PAGE = 0x0d;
const FILE_HEADER_BYTES = 100;
const BLOCK_BYTES = 2 ** 17;
const CACHED_BLOCKS = 32;
const MAX_ROW_BYTES = 2 ** 29;

const headerOffset = (page: number): number => (page === 1 ? FILE_HEADER_BYTES : 0);

/** A page's cell pointers, as the offset of the first and their count. */
function cellPointers(bytes: Buffer, page: number, type: number): [start: number, count: number] {
  const header = headerOffset(page);
  const start = header + (type === LEAF_PAGE ? 8 : 12);
  const count = bytes.readUInt16BE(header + 3);
  if (bytes[header] !== type || start + 2 * count > bytes.length) {
    throw damaged(`page ${page} is not part of a table`);
  }
  return [start, count];
}

/** An error says only what is wrong. */
export class Database {
  private readonly blocks = new Map<number, Buffer>();
  private readonly record = new SqlRecord();
  private overflowBytesLeft: number;

  constructor(
    private readonly file: ByteSource,
    private readonly layout: DatabaseLayout,
    private readonly log?: ByteSource,
  ) {
    this.overflowBytesLeft = layout.pageCount * layout.pageSize;
  }

  /**
   * The leaf pages of a table, in row order, or only those that would hold these ascending row ids.
   * Only one of them is read.
   */
  async leavesOf(root: number, rowIds?: readonly number[]): Promise<Int32Array> {
    const { record } = this;
    const seen = new Set<number>();
    let level = rowIds?.length === 0 ? [] : [root];
    // For each page of the level, the largest row id that it may hold.
    let limits = [Infinity];
    while (level.length > 0 && (await this.page(level[0]))[headerOffset(level[0])] !== LEAF_PAGE) {
      const children: number[] = [];
      const childLimits: number[] = [];
      let next = 0;
      for (const [index, page] of level.entries()) {
        const bytes = await this.page(page, false);
        const [pointers, count] = cellPointers(bytes, page, INTERIOR_PAGE);
        record.use(bytes);
        for (let cell = 0; cell <= count; cell++) {
          const at = cell < count ? bytes.readUInt16BE(pointers + 2 * cell) : pointers - 4;
          const child = at + 4 <= bytes.length ? bytes.readUInt32BE(at) : 0;
          if (child < 2 || child > this.layout.pageCount || seen.has(child)) {
            throw damaged(`page ${page} has a bad link`);
          }
          seen.add(child);
          if (rowIds) {
            record.at = at + 4;
            if (cell < count) record.readRowId();
            const limit = cell < count ? record.rowId : limits[index];
            if (!(rowIds[next] <= limit)) continue;
            while (rowIds[next] <= limit) next++;
            childLimits.push(limit);
          }
          children.push(child);
        }
      }
      [level, limits] = [children, childLimits];
    }
    return Int32Array.from(level);
  }

  async rowsOn(leaf: number): Promise<number> {
    return cellPointers(await this.page(leaf, false), leaf, LEAF_PAGE)[1];
  }

  async forEachRow(leaves: Int32Array, visit: (record: SqlRecord) => void): Promise<void> {
    for (const leaf of leaves) {
      const bytes = this.cachedPage(leaf) ?? (await this.page(leaf));
      const [pointers, count] = cellPointers(bytes, leaf, LEAF_PAGE);
      const end = pointers + 2 * count;
      for (let at = this.visitLocalRows(bytes, pointers, end, visit); at < end;) {
        await this.assembleRow(bytes, bytes.readUInt16BE(at));
        visit(this.record);
        at = this.visitLocalRows(bytes, at + 2, end, visit);
      }
    }
  }

  /** Stops at the pointer to the first row that continues on other pages. */
  private visitLocalRows(
    bytes: Buffer,
    first: number,
    end: number,
    visit: (record: SqlRecord) => void,
  ): number {
    const { record } = this;
    const mostLocal = this.layout.usableSize - 35;
    record.use(bytes);
    for (let pointer = first; pointer < end; pointer += 2) {
      record.at = (bytes[pointer] << 8) | bytes[pointer + 1];
      const length = record.varint();
      if (length > mostLocal) return pointer;
      record.readRowId();
      record.readHeader(length);
      visit(record);
    }
    return end;
  }

  private async assembleRow(leaf: Buffer, cell: number): Promise<void> {
    const { record } = this;
    const { usableSize } = this.layout;
    record.at = cell;
    const length = record.varint();
    record.readRowId();
    const leastLocal = Math.floor(((usableSize - 12) * 32) / 255) - 23;
    const fitted = leastLocal + ((length - leastLocal) % (usableSize - 4));
    const local = fitted <= usableSize - 35 ? fitted : leastLocal;
    this.overflowBytesLeft -= length;
    if (this.overflowBytesLeft < 0 || record.at + local + 4 > leaf.length) {
      throw damaged('a row is larger than the file');
    }
    if (length > MAX_ROW_BYTES) {
      throw new GeoframesError('LIMIT_EXCEEDED', 'a row is larger than 512 MiB.');
    }
    const whole = Buffer.allocUnsafe(length);
    let done = leaf.copy(whole, 0, record.at, record.at + local);
    let next = leaf.readUInt32BE(record.at + local);
    while (done < length) {
      const page = this.cachedPage(next) ?? (await this.page(next));
      done += page.copy(whole, done, 4, usableSize);
      next = page.readUInt32BE(0);
    }
    if (next !== 0) throw damaged('a row runs on past its end');
    record.use(whole);
    record.at = 0;
    record.readHeader(length);
  }

  private cachedPage(page: number): Buffer | undefined {
    const { pageSize, wal } = this.layout;
    if (wal?.offsets.has(page)) return undefined;
    const offset = (page - 1) * pageSize;
    const block = this.blocks.get(Math.floor(offset / BLOCK_BYTES));
    const start = offset % BLOCK_BYTES;
    return block && start + pageSize <= block.length
      ? block.subarray(start, start + pageSize)
      : undefined;
  }

  /** With `readAhead`, its neighbours are read too, since a table's pages mostly lie in order. */
  async page(page: number, readAhead: boolean = true): Promise<Buffer> {
    const { pageSize, pageCount, wal } = this.layout;
    const logged = wal?.offsets.get(page);
    if (logged !== undefined) return asBuffer(await this.log!.read(logged, pageSize));
    const offset = (page - 1) * pageSize;
    const { size } = this.file.ref;
    if (!(Number.isInteger(page) && page >= 1 && page <= pageCount && offset + pageSize <= size)) {
      throw damaged(`page ${page} is missing`);
    }
    const cached = this.cachedPage(page);
    if (cached) return cached;
    if (!readAhead) return asBuffer(await this.file.read(offset, pageSize));
    if (this.blocks.size >= CACHED_BLOCKS) this.blocks.delete(this.blocks.keys().next().value!);
    const block = Math.floor(offset / BLOCK_BYTES);
    const start = block * BLOCK_BYTES;
    const bytes = await this.file.read(start, Math.min(BLOCK_BYTES, size - start));
    this.blocks.set(block, asBuffer(bytes));
    return this.cachedPage(page)!;
  }
}
