// The two kinds of B-tree.
import { loopGuard, NOWHERE, widthFor, type Cursor, type Hdf5File } from './file.js';

export interface Tree1Node {
  readonly isLeaf: boolean;
  /** Each child, with the key that comes before it. */
  readonly entries: readonly { readonly key: Cursor; readonly child: number }[];
}

export async function readTree1Node(
  file: Hdf5File,
  address: number,
  keyBytes: number,
): Promise<Tree1Node> {
  const { addressBytes } = file.addressing;
  const head = (await file.record('TREE', address, 8)).skip(1);
  const isLeaf = head.integer(1) === 0;
  const length = head.integer(2);
  const body = await file.at(address + 8 + 2 * addressBytes, length * (keyBytes + addressBytes));
  const entries = Array.from({ length }, () => ({
    key: body.part(keyBytes),
    child: body.address(),
  }));
  return { isLeaf, entries };
}

interface Pointer {
  readonly address: number;
  readonly recordCount: number;
  readonly depth: number;
}

/** A node's signature, version, type and checksum. */
const NODE_OVERHEAD = 10;
const DEEPEST = 16;

export class Tree2 {
  private constructor(
    private readonly file: Hdf5File,
    private readonly root: Pointer,
    private readonly recordBytes: number,
    private readonly countBytes: number,
    /** By depth: the width of the number of records in a whole subtree. */
    private readonly totalBytes: readonly number[],
  ) {}

  static async open(file: Hdf5File, address: number): Promise<Tree2> {
    const head = (await file.record('BTHD', address)).skip(2);
    const room = head.integer(4) - NODE_OVERHEAD;
    const [recordBytes, depth] = head.integers(2, 2);
    if (depth > DEEPEST || recordBytes === 0) throw file.damaged('an index makes no sense');
    const root = { address: head.skip(2).address(), recordCount: head.integer(2), depth };
    let most = Math.floor(room / recordBytes);
    const countBytes = widthFor(most);
    const totalBytes = [0];
    while (totalBytes.length <= depth) {
      const pointerBytes =
        file.addressing.addressBytes + countBytes + totalBytes[totalBytes.length - 1];
      const inNode = Math.floor((room - pointerBytes) / (recordBytes + pointerBytes));
      most = (inNode + 1) * most + inNode;
      totalBytes.push(widthFor(most));
    }
    return new Tree2(file, root, recordBytes, countBytes, totalBytes);
  }

  async all(): Promise<Cursor[]> {
    const found: Cursor[] = [];
    const once = loopGuard(this.file);
    const due = this.root.address === NOWHERE ? [] : [this.root];
    for (const pointer of due) {
      once(pointer.address);
      const { records, children } = await this.node(pointer);
      for (const record of records) found.push(record);
      for (const child of children) due.push(child);
    }
    return found;
  }

  /** `compare` is negative for records before the wanted one. */
  async find(compare: (record: Cursor) => number): Promise<Cursor | undefined> {
    for (let pointer = this.root; pointer && pointer.address !== NOWHERE;) {
      const { records, children } = await this.node(pointer);
      let next = 0;
      for (; next < records.length; next++) {
        const order = compare(records[next]);
        records[next].position = 0;
        if (order === 0) return records[next];
        if (order > 0) break;
      }
      pointer = children[next];
    }
    return undefined;
  }

  private async node(pointer: Pointer): Promise<{ records: Cursor[]; children: Pointer[] }> {
    const { address, recordCount, depth } = pointer;
    const childCount = depth === 0 ? 0 : recordCount + 1;
    const totalBytes = this.totalBytes[depth - 1] ?? 0;
    const pointerBytes = this.file.addressing.addressBytes + this.countBytes + totalBytes;
    const length = 6 + recordCount * this.recordBytes + childCount * pointerBytes;
    const body = (await this.file.record(depth === 0 ? 'BTLF' : 'BTIN', address, length)).skip(2);
    const records = Array.from({ length: recordCount }, () => body.part(this.recordBytes));
    const children = Array.from({ length: childCount }, (): Pointer => {
      const child = body.part(pointerBytes);
      return {
        address: child.address(),
        recordCount: child.integer(this.countBytes),
        depth: depth - 1,
      };
    });
    return { records, children };
  }
}
