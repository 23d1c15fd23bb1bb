// An object is a list of messages. Those of a group lead to other objects.
import { loopGuard, NOWHERE, type Cursor, type Hdf5File } from './file.js';
import { openFractalHeap } from './heaps.js';
import { readTree1Node, Tree2 } from './trees.js';

export const Message = {
  Dataspace: 1,
  LinkInfo: 2,
  Datatype: 3,
  FillValue: 5,
  Link: 6,
  ExternalFiles: 7,
  Layout: 8,
  Filters: 11,
  Attribute: 12,
  Continuation: 16,
  SymbolTable: 17,
  AttributeInfo: 21,
} as const;

/** The bodies of an object's messages, by type. One that is kept elsewhere is `null`. */
export type Messages = ReadonlyMap<number, readonly (Cursor | null)[]>;

const IS_SHARED = 2;

export async function readMessages(file: Hdf5File, address: number): Promise<Messages> {
  const head = await file.at(address);
  const isOld = head.text(4) !== 'OHDR';
  let first: Cursor;
  let prefixBytes = 8;
  if (isOld) {
    if (head.bytes[0] !== 1) throw file.damaged(`there is no object at byte ${address}`);
    first = await file.at(address + 16, head.skip(4).integer(4));
  } else {
    const flags = head.skip(1).integer(1);
    const length = head
      .skip((flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0))
      .integer(1 << (flags & 3));
    first = await file.at(address + head.position, length);
    prefixBytes = flags & 4 ? 6 : 4;
  }

  const messages = new Map<number, (Cursor | null)[]>();
  const once = loopGuard(file);
  const blocks = [first];
  for (const block of blocks) {
    while (block.left >= prefixBytes) {
      const prefix = block.part(prefixBytes);
      const type = prefix.integer(isOld ? 2 : 1);
      const body = block.part(prefix.integer(2));
      if (type === Message.Continuation) {
        const [next, length] = [once(body.address()), body.length()];
        blocks.push(await (isOld ? file.at(next, length) : file.record('OCHK', next, length - 4)));
        continue;
      }
      if (!messages.has(type)) messages.set(type, []);
      messages.get(type)!.push(prefix.integer(1) & IS_SHARED ? null : body);
    }
  }
  return messages;
}

/** Links or attributes: a few are messages of the object, and many are kept in a heap. */
export async function listed(
  messages: Messages,
  type: typeof Message.Link | typeof Message.Attribute,
): Promise<Cursor[]> {
  const bodies = (messages.get(type) ?? []).filter((body) => body !== null);
  const isLink = type === Message.Link;
  const info = messages.get(isLink ? Message.LinkInfo : Message.AttributeInfo)?.[0];
  if (!info) return bodies;
  const tracksOrder = info.skip(1).integer(1) & 1;
  const heapAddress = info.skip(tracksOrder * (isLink ? 8 : 2)).address();
  if (heapAddress === NOWHERE) return bodies;
  const fromHeap = await openFractalHeap(info.file, heapAddress);
  for (const record of await (await Tree2.open(info.file, info.address())).all()) {
    const id = isLink ? record.skip(4).part(record.left) : record.part(8);
    if (isLink || !(record.integer(1) & IS_SHARED)) bodies.push(await fromHeap(id));
  }
  return bodies;
}

type Link = [name: string, address: number];

/** Soft links, and links to other files, give nothing. */
function parseLink(body: Cursor): Link[] {
  const flags = body.skip(1).integer(1);
  if (flags & 8 && body.integer(1) !== 0) return [];
  body.skip((flags & 4 ? 8 : 0) + (flags & 16 ? 1 : 0));
  return [[body.text(body.integer(1 << (flags & 3))), body.address()]];
}

async function readSymbolTable(body: Cursor): Promise<Link[]> {
  const { file } = body;
  const { addressBytes, lengthBytes } = file.addressing;
  const nodes = [body.address()];
  const heap = (await file.record('HEAP', body.address())).skip(4);
  const size = heap.length();
  const names = await file.at(heap.skip(lengthBytes).address(), size);
  const links: Link[] = [];
  const once = loopGuard(file);
  for (const address of nodes) {
    const { isLeaf, entries } = await readTree1Node(file, once(address), lengthBytes);
    for (const { child } of entries) {
      if (!isLeaf) {
        nodes.push(child);
        continue;
      }
      const count = (await file.record('SNOD', once(child), 8)).skip(2).integer(2);
      const symbols = await file.at(child + 8, count * (2 * addressBytes + 24));
      for (; symbols.left > 0; symbols.skip(24)) {
        names.position = 0;
        const name = names.skip(symbols.address()).text(names.left);
        links.push([name, symbols.address()]);
      }
    }
  }
  return links.filter(([, address]) => address !== NOWHERE);
}

/** The members of a group, by name. Any other object has none. */
export async function readLinks(messages: Messages): Promise<Link[]> {
  const table = messages.get(Message.SymbolTable)?.[0];
  const links = table
    ? await readSymbolTable(table)
    : (await listed(messages, Message.Link)).flatMap(parseLink);
  return links.sort(([a], [b]) => (a < b ? -1 : 1));
}
