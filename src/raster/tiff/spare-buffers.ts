// A task over many dates reads a tile or two from each file, and fresh memory for each is slow to
// get and to collect. So a closed reader leaves its buffers to the next.

const MOST_SPARE_BYTES = 2 ** 23;
const MOST_SPARES = 16;

const spares: ArrayBufferLike[] = [];

/** At least `bytes` long, with whatever was in it. A new one has `bytesIfNew`. */
export function takeBuffer(bytes: number, bytesIfNew: number = bytes): ArrayBufferLike {
  let best = -1;
  for (const [index, { byteLength }] of spares.entries()) {
    if (byteLength >= bytes && (best < 0 || byteLength < spares[best].byteLength)) best = index;
  }
  return best < 0 ? new ArrayBuffer(bytesIfNew) : spares.splice(best, 1)[0];
}

/** Nothing may use the buffer afterwards. */
export function leaveBuffer(buffer: ArrayBufferLike): void {
  if (buffer.byteLength === 0 || buffer.byteLength > MOST_SPARE_BYTES) return;
  spares.push(buffer);
  let bytes = spares.reduce((sum, { byteLength }) => sum + byteLength, 0);
  while (bytes > MOST_SPARE_BYTES || spares.length > MOST_SPARES) {
    bytes -= spares.shift()!.byteLength;
  }
}
