// The messages that give a value's type and shape, and attributes, which hold both.
import type { NumericArray } from '../../../engine/arrays.js';
import { ARRAY_TYPES, type CellType } from '../../tiff/cell-types.js';
import { decodeNumbers } from '../numbers.js';
import { cellCountOf, type NumberType } from '../variable.js';
import { paddedToEight, type Cursor } from './file.js';
import { readGlobalObject } from './heaps.js';
import { listed, Message, type Messages } from './objects.js';

export type Datatype =
  | NumberType
  | { readonly kind: 'text' | 'heapText' | 'heapList' | 'other'; readonly bytes: number };

const TypeClass = { Integer: 0, Float: 1, Text: 3, Enumeration: 8, Varying: 9 } as const;

export const isNumberType = (type: Datatype): type is NumberType => 'bigEndian' in type;

export function parseDatatype(body: Cursor): Datatype {
  const typeClass = body.integer(1) & 15;
  const flags = body.integer(3);
  const bytes = body.integer(4);
  switch (typeClass) {
    case TypeClass.Integer:
    case TypeClass.Float: {
      const family = typeClass === TypeClass.Float ? 'float' : flags & 8 ? 'int' : 'uint';
      const kind = `${family}${body.skip(2).integer(2)}` as CellType;
      const usesAllBits = kind === `${family}${8 * bytes}`;
      // bfloat16 has the size of a half float, and a longer exponent.
      const isOddFloat = kind === 'float16' && body.skip(1).integer(1) !== 5;
      const isPlain = kind in ARRAY_TYPES && usesAllBits && !isOddFloat;
      return isPlain ? { kind, bytes, bigEndian: (flags & 1) === 1 } : { kind: 'other', bytes };
    }
    case TypeClass.Enumeration:
      return (body.bytes[body.position] & 15) === TypeClass.Integer
        ? parseDatatype(body)
        : { kind: 'other', bytes };
    case TypeClass.Text:
      return { kind: 'text', bytes };
    case TypeClass.Varying:
      return { kind: (flags & 15) === 1 ? 'heapText' : 'heapList', bytes };
    default:
      return { kind: 'other', bytes };
  }
}

export interface Dataspace {
  readonly shape: readonly number[];
  readonly largestShape: readonly number[];
}

export function parseDataspace(body: Cursor): Dataspace {
  const [version, rank, flags, kind] = body.integers(4, 1);
  if (version > 1 && kind === 2) return { shape: [0], largestShape: [0] };
  if (version === 1) body.skip(4);
  const { lengthBytes } = body.file.addressing;
  const shape = body.integers(rank, lengthBytes);
  const stated = flags & 1 ? body.integers(rank, lengthBytes) : shape;
  const unlimited = 2 ** (8 * lengthBytes) - 1;
  return { shape, largestShape: stated.map((length) => (length >= unlimited ? Infinity : length)) };
}

/** One text. The items of a list are joined by spaces, as CF lists names. */
export async function readText(data: Cursor, type: Datatype, count: number): Promise<string> {
  const texts: string[] = [];
  while (texts.length < count && type.bytes > 0) {
    const item = data.part(type.bytes);
    const bytes = type.kind === 'heapText' ? await readGlobalObject(item) : item;
    texts.push(bytes.text(bytes.left));
  }
  return texts.join(' ');
}

export interface ObjectAttributes {
  readonly attributes: Map<string, string | NumericArray>;
  /** The address of the dataset that gives each dimension its coordinates. */
  readonly scales: (number | undefined)[];
}

export async function readAttributes(messages: Messages): Promise<ObjectAttributes> {
  const found: ObjectAttributes = { attributes: new Map(), scales: [] };
  for (const body of await listed(messages, Message.Attribute)) {
    const [version, flags] = body.integers(2, 1);
    const sizes = body.integers(3, 2).map((size) => (version === 1 ? paddedToEight(size) : size));
    const name = body.skip(version === 3 ? 1 : 0).text(sizes[0]);
    // A type or shape that is kept elsewhere is of a user's own making, never CF's.
    if (version > 1 && flags !== 0) continue;
    const type = parseDatatype(body.part(sizes[1]));
    const count = cellCountOf(parseDataspace(body.part(sizes[2])).shape);
    if (isNumberType(type)) {
      found.attributes.set(name, decodeNumbers(body.take(count * type.bytes), type));
    } else if (type.kind === 'text' || type.kind === 'heapText') {
      found.attributes.set(name, await readText(body, type, count));
    } else if (type.kind === 'heapList' && name === 'DIMENSION_LIST') {
      while (found.scales.length < count) {
        const scales = await readGlobalObject(body.part(type.bytes));
        found.scales.push(scales.left > 0 ? scales.address() : undefined);
      }
    }
  }
  return found;
}
