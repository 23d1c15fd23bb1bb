import { constants, crc32, deflateRawSync } from 'node:zlib';
import { GeoframesError } from '../../engine/errors.js';
import { ByteSink } from './byte-sink.js';

const VERSION = 20;
const UTF8_NAMES = 0x800;
const DEFLATED = 8;
/** 1 January 1980, so that equal members give equal files. */
const DATE = 0x21;

/** A zip of these members. Each is packed a piece at a time, and held only in its packed form. */
export async function* zipBytes(
  members: Iterable<readonly [string, AsyncIterable<Uint8Array> | Iterable<Uint8Array>]>,
): AsyncGenerator<Uint8Array, void> {
  const directory = new ByteSink();
  let [offset, count] = [0, 0];
  for (const [name, pieces] of members) {
    const packed: Uint8Array[] = [];
    let [crc, size] = [0, 0];
    for await (const piece of pieces) {
      if (piece.length === 0) continue;
      packed.push(deflateRawSync(piece, { finishFlush: constants.Z_SYNC_FLUSH }));
      crc = crc32(piece, crc);
      size += piece.length;
    }
    packed.push(deflateRawSync(new Uint8Array(0)));
    const packedSize = packed.reduce((total, { length }) => total + length, 0);
    const describe = (sink: ByteSink): void => {
      for (const value of [VERSION, UTF8_NAMES, DEFLATED, 0, DATE]) sink.uint16(value);
      for (const value of [crc, packedSize, size]) sink.uint32(value);
      for (const value of [Buffer.byteLength(name), 0]) sink.uint16(value);
    };
    const header = new ByteSink();
    header.text('PK\x03\x04');
    describe(header);
    header.text(name);
    directory.text('PK\x01\x02');
    directory.uint16(VERSION);
    describe(directory);
    directory.claim(10);
    directory.uint32(offset);
    directory.text(name);
    offset += header.length + packedSize;
    count++;
    if (offset >= 2 ** 32 - 1) throw new GeoframesError('LIMIT_EXCEEDED', 'The zip is over 4 GiB.');
    yield* [header.finish(), ...packed];
  }
  const directoryBytes = directory.length;
  directory.text('PK\x05\x06');
  for (const value of [0, 0, count, count]) directory.uint16(value);
  for (const value of [directoryBytes, offset]) directory.uint32(value);
  directory.uint16(0);
  yield directory.finish();
}
