// The header of NetCDF 3: the classic, 64-bit offset and 64-bit data formats.
import type { NumericArray } from '../../engine/arrays.js';
import { decodeText, type HeaderReader } from './header-reader.js';
import { decodeNumbers } from './numbers.js';
import {
  cellCountOf,
  stridesOf,
  TEXT_TYPE,
  type Attributes,
  type Contents,
  type NumberType,
  type Variable,
} from './variable.js';

const stored = (kind: NumberType['kind'], bytes: number): NumberType => ({
  kind,
  bytes,
  bigEndian: true,
});

/** By type code, from 1. */
const TYPES: readonly NumberType[] = [
  stored('int8', 1),
  TEXT_TYPE,
  stored('int16', 2),
  stored('int32', 4),
  stored('float32', 4),
  stored('float64', 8),
  stored('uint8', 1),
  stored('uint16', 2),
  stored('uint32', 4),
  stored('int64', 8),
  stored('uint64', 8),
];

const ListTag = { Dimensions: 10, Variables: 11, Attributes: 12 } as const;
const LONGEST_LIST = 2 ** 16;

const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;

interface Dimension {
  readonly name: string;
  /** 0 for the one that grows, record by record. */
  readonly length: number;
}

interface Declared {
  readonly name: string;
  readonly dimensions: readonly Dimension[];
  readonly attributes: Attributes;
  readonly type: NumberType;
  readonly offset: number;
}

class HeaderParser {
  private position = 4;

  constructor(
    private readonly file: HeaderReader,
    private readonly version: number,
  ) {}

  async integer(bytes: number = this.version === 5 ? 8 : 4): Promise<number> {
    return (await this.take(bytes)).reduce((value, byte) => value * 256 + byte, 0);
  }

  dimensions(): Promise<Dimension[]> {
    return this.list(ListTag.Dimensions, async (name) => ({ name, length: await this.integer() }));
  }

  async attributes(): Promise<Attributes> {
    const read = async (name: string): Promise<[string, string | NumericArray]> => {
      const type = await this.type();
      const bytes = await this.take((await this.integer()) * type.bytes);
      return [name, type === TEXT_TYPE ? decodeText(bytes) : decodeNumbers(bytes, type)];
    };
    return new Map(await this.list(ListTag.Attributes, read));
  }

  variables(known: readonly Dimension[]): Promise<Declared[]> {
    return this.list(ListTag.Variables, async (name) => {
      const dimensions: Dimension[] = [];
      for (let left = await this.integer(); left > 0; left--) {
        const dimension = known.at(await this.integer());
        if (!dimension || left > 32) throw this.file.damaged(`'${name}' has a wrong dimension`);
        dimensions.push(dimension);
      }
      const attributes = await this.attributes();
      const type = await this.type();
      await this.integer(); // Its size, which overflows for large variables.
      const offset = await this.integer(this.version === 1 ? 4 : 8);
      return { name, dimensions, attributes, type, offset };
    });
  }

  private take(length: number): Promise<Uint8Array> {
    this.position += padded(length);
    return this.file.read(this.position - padded(length), length);
  }

  private async type(): Promise<NumberType> {
    const code = await this.integer(4);
    if (code >= 1 && code <= TYPES.length) return TYPES[code - 1];
    throw this.file.damaged(`its header has the unknown type ${code}`);
  }

  private async list<Item>(tag: number, read: (name: string) => Promise<Item>): Promise<Item[]> {
    const found = await this.integer(4);
    const length = await this.integer();
    if ((found !== tag && length > 0) || length > LONGEST_LIST) {
      throw this.file.damaged(`its header makes no sense before byte ${this.position}`);
    }
    const items: Item[] = [];
    while (items.length < length) {
      items.push(await read(decodeText(await this.take(await this.integer()))));
    }
    return items;
  }
}

const growsByRecord = ({ dimensions }: Declared): boolean => dimensions.at(0)?.length === 0;

function bytesOfRecord(variables: readonly Declared[]): number {
  const sizes = variables.map(
    ({ dimensions, type }) => type.bytes * cellCountOf(dimensions.slice(1).map((d) => d.length)),
  );
  return sizes.length === 1 ? sizes[0] : sizes.reduce((sum, size) => sum + padded(size), 0);
}

export async function readClassic(file: HeaderReader, version: number): Promise<Contents> {
  const parser = new HeaderParser(file, version);
  const statedRecords = await parser.integer();
  const dimensions = await parser.dimensions();
  await parser.attributes();
  const declared = await parser.variables(dimensions);

  const { size } = file.source.ref;
  const growing = declared.filter(growsByRecord);
  const recordBytes = bytesOfRecord(growing);
  // A file that was written as a stream does not know its number of records.
  const wasStreamed = statedRecords >= 2 ** 32 - 1 && growing.length > 0;
  const records = wasStreamed
    ? Math.floor((size - growing[0].offset) / recordBytes)
    : statedRecords;

  const variables = declared.map((each): [string, Variable] => {
    const { name, attributes, type, offset } = each;
    const dimensions = type === TEXT_TYPE ? [] : each.dimensions;
    const shape = dimensions.map(({ length }) => length || records);
    const strides = stridesOf(shape, type.bytes);
    if (growsByRecord(each)) strides[0] = recordBytes;
    const last = shape.reduce((at, length, axis) => at + (length - 1) * strides[axis], offset);
    if (type !== TEXT_TYPE && cellCountOf(shape) > 0 && last + type.bytes > size) {
      throw file.damaged(`'${name}' runs to byte ${last} of ${size}. It may be truncated`);
    }
    const storage = { kind: 'strided', offset, strides } as const;
    const names = dimensions.map((dimension) => dimension.name);
    return [name, { name, shape, type, storage, unwritten: 0, dimensions: names, attributes }];
  });
  return { variables: new Map(variables), isNetcdf: true };
}
