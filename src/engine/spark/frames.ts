// Messages on a pipe or socket: each is its length in four bytes, and then its bytes.
import type { Writable } from 'node:stream';

export function writeFrame(stream: Writable, data: Uint8Array): void {
  const prefix = Buffer.alloc(4);
  prefix.writeUInt32LE(data.length);
  stream.write(prefix);
  stream.write(data);
}

export async function* readFrames(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  let parts: Buffer[] = [];
  let held = 0;
  let wanted = 4;
  let wantsPrefix = true;
  for await (const part of stream) {
    parts.push(part);
    for (held += part.length; held >= wanted; wantsPrefix = !wantsPrefix) {
      const bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
      const taken = bytes.subarray(0, wanted);
      parts = [bytes.subarray(wanted)];
      held -= wanted;
      wanted = wantsPrefix ? taken.readUInt32LE() : 4;
      if (!wantsPrefix) yield taken;
    }
  }
}
