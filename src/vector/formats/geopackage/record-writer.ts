import { ByteSink } from '../byte-sink.js';

export type StoredValue = number | bigint | string | Uint8Array | null;

const INTEGER_BYTES = [1, 2, 3, 4, 6];

export function varintLength(value: number): number {
  if (value < 0) return 9;
  let length = 1;
  for (let limit = 128; value >= limit; limit *= 128) length++;
  return length;
}

/** Returns where the number ends. Of negative numbers it takes those from -256. */
export function putVarint(bytes: Uint8Array, start: number, value: number): number {
  const end = start + varintLength(value);
  if (value < 0) {
    bytes.fill(0xff, start, end)[end - 1] = value;
    return end;
  }
  for (let at = end - 1, rest = value; at >= start; at--, rest = Math.floor(rest / 128)) {
    bytes[at] = (rest % 128) | (at < end - 1 ? 0x80 : 0);
  }
  return end;
}

function addVarint(sink: ByteSink, value: number): void {
  const at = sink.claim(varintLength(value));
  putVarint(sink.bytes, at, value);
}

/** Builds one SQLite record at a time: add its values, then `finish`. */
export class RecordWriter {
  private readonly types = new ByteSink();
  readonly body: ByteSink = new ByteSink();

  /** NaN is null. */
  real(value: number): void {
    if (Number.isNaN(value)) return this.types.uint8(0);
    this.types.uint8(7);
    const at = this.body.claim(8);
    this.body.view.setFloat64(at, value);
  }

  integer(value: number | bigint): void {
    if (Number.isNaN(value)) return this.types.uint8(0);
    const size = Math.abs(Number(value));
    const type = INTEGER_BYTES.findIndex((bytes) => size < 2 ** (8 * bytes - 1));
    this.types.uint8(type < 0 ? 6 : type + 1);
    const at = this.body.claim(INTEGER_BYTES[type] ?? 8);
    if (type < 0) this.body.view.setBigInt64(at, BigInt(value));
    else this.body.bytes.writeIntBE(Number(value), at, INTEGER_BYTES[type]);
  }

  /** Makes a blob of what has been written to `body` since `start`. */
  blobFrom(start: number): void {
    addVarint(this.types, 12 + 2 * (this.body.length - start));
  }

  value(value: StoredValue): void {
    const start = this.body.length;
    if (value === null) this.types.uint8(0);
    else if (typeof value === 'string') {
      this.body.text(value);
      addVarint(this.types, 13 + 2 * (this.body.length - start));
    } else if (value instanceof Uint8Array) {
      this.body.append(value);
      this.blobFrom(start);
    } else if (typeof value === 'bigint' || Number.isSafeInteger(value)) this.integer(value);
    else this.real(value);
  }

  finish(into: ByteSink): void {
    const { types, body } = this;
    // The header's length counts the bytes that state it.
    addVarint(into, types.length + varintLength(types.length + varintLength(types.length)));
    for (const part of [types, body]) {
      into.append(part.finish());
      part.clear();
    }
  }
}

const writer = new RecordWriter();
const encoded = new ByteSink();

/** The record of these values. It is valid until the next call. */
export function recordOf(values: readonly StoredValue[]): Uint8Array {
  encoded.clear();
  for (const value of values) writer.value(value);
  writer.finish(encoded);
  return encoded.finish();
}
