// HDF5 is read by hand: its library for JavaScript reads only synchronously, from a local path, so
// it could not fetch single chunks of a remote file. The terms are those of the HDF5 File Format
// Specification.
import { decodeText, type HeaderReader } from '../header-reader.js';
import type { Addressing } from '../variable.js';

/** The address of something that does not exist. */
export const NOWHERE = -1;

/** Reads the little-endian fields of one record. */
export class Cursor {
  position = 0;

  constructor(
    readonly file: Hdf5File,
    readonly bytes: Uint8Array,
    private readonly start: number,
  ) {}

  /** The address of the next field. */
  get here(): number {
    return this.start + this.position;
  }

  get left(): number {
    return this.bytes.length - this.position;
  }

  skip(length: number): this {
    if (!(length >= 0 && length <= this.left)) throw this.file.damaged('a record ends too soon');
    this.position += length;
    return this;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length).position - length, this.position);
  }

  part(length: number): Cursor {
    const start = this.here;
    return new Cursor(this.file, this.take(length), start);
  }

  integer(width: number): number {
    let value = 0;
    for (let at = this.skip(width).position - 1; at >= this.position - width; at--) {
      value = value * 256 + this.bytes[at];
    }
    return value;
  }

  integers(count: number, width: number): number[] {
    if (count * width > this.left) throw this.file.damaged('a record ends too soon');
    return Array.from({ length: count }, () => this.integer(width));
  }

  length(): number {
    return this.integer(this.file.addressing.lengthBytes);
  }

  address(): number {
    const { addressBytes } = this.file.addressing;
    const value = this.integer(addressBytes);
    return value >= 2 ** (8 * addressBytes) - 1 ? NOWHERE : value;
  }

  text(length: number): string {
    return decodeText(this.take(length));
  }
}

/** More than the fixed part of any record. */
const USUAL_RECORD = 192;

export class Hdf5File {
  constructor(
    readonly header: HeaderReader,
    readonly addressing: Addressing,
  ) {}

  damaged(cause: string): Error {
    return this.header.damaged(cause);
  }

  /** Without a length, enough bytes for the fixed part of a record. */
  async at(address: number, length?: number): Promise<Cursor> {
    const offset = this.addressing.base + address;
    const rest = this.header.source.ref.size - offset;
    const bytes = await this.header.read(offset, length ?? Math.min(USUAL_RECORD, rest));
    return new Cursor(this, bytes, address);
  }

  /** The record at an address, after its signature. */
  async record(signature: string, address: number, length?: number): Promise<Cursor> {
    const cursor = await this.at(address, length);
    if (cursor.text(4) === signature) return cursor;
    throw this.damaged(`the ${signature} record at byte ${address} is missing`);
  }
}

/** The bytes that the format spends on a count of up to `most`. */
export function widthFor(most: number): number {
  return Math.floor(Math.log2(Math.max(1, most)) / 8) + 1;
}

export const paddedToEight = (bytes: number): number => Math.ceil(bytes / 8) * 8;

/** Notices a structure that leads back to itself, which would be followed for ever. */
export function loopGuard(file: Hdf5File): (address: number) => number {
  const seen = new Set<number>();
  return (address) => {
    if (seen.has(address)) throw file.damaged(`the record at byte ${address} leads to itself`);
    seen.add(address);
    return address;
  };
}

const SIGNATURE = Buffer.from('\x89HDF\r\n\x1a\n', 'latin1');

/** The superblock is at byte 0, or after a user's block of 512, 1024, 2048… bytes. */
export async function findSuperblock(header: HeaderReader): Promise<number | undefined> {
  for (let base = 0; base + 8 <= header.source.ref.size; base = 2 * base || 512) {
    if (SIGNATURE.equals(await header.read(base, 8))) return base;
  }
  return undefined;
}

export async function openHdf5(
  header: HeaderReader,
  base: number,
): Promise<{ file: Hdf5File; root: number }> {
  const start = await header.read(base, 16);
  const version = start[8];
  const [addressBytes, lengthBytes] = start.subarray(version < 2 ? 13 : 9);
  if (version > 3 || ![addressBytes, lengthBytes].every((bytes) => [2, 4, 8].includes(bytes))) {
    throw header.damaged('its superblock makes no sense');
  }
  const file = new Hdf5File(header, { base, addressBytes, lengthBytes });
  const cursor = (await file.at(0)).skip([24, 28, 12, 12][version]);
  const statedBase = cursor.address();
  const end = cursor.skip(addressBytes).address() - statedBase + base;
  const { size } = header.source.ref;
  if (end > size) throw header.damaged(`it has ${size} of its ${end} bytes. It may be truncated`);
  return { file, root: cursor.skip(version < 2 ? 2 * addressBytes : 0).address() };
}
