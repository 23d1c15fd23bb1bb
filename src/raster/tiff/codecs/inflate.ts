import { constants, createInflate, inflateSync } from 'node:zlib';

/** The undocumented but long-stable parts of a zlib stream, which pngjs relies on too. */
interface StreamInternals {
  readonly _writeState?: Uint32Array;
  readonly _handle?: {
    onerror: () => void;
    reset?(): void;
    writeSync?(flush: number, ...inputThenOutput: (Uint8Array | number)[]): void;
  };
}

/** Returns the bytes written, or -1 if the stream is bad or does not end within the output. */
type DirectInflate = (input: Uint8Array, output: Uint8Array) => number;

const unavailable: DirectInflate = () => -1;

// inflateSync builds a stream and allocates its output on every call. One kept handle that writes
// where the bytes are wanted is measurably quicker, most of all on small strips.
function openDirectInflate(): DirectInflate {
  const { _handle: handle, _writeState: state } = createInflate() as StreamInternals;
  if (!handle?.reset || !handle.writeSync || !(state instanceof Uint32Array)) return unavailable;
  let failed = false;
  handle.onerror = () => (failed = true);
  const direct: DirectInflate = (input, output) => {
    failed = false;
    handle.reset!();
    handle.writeSync!(constants.Z_FINISH, input, 0, input.length, output, 0, output.length);
    const [outputLeft] = state;
    return failed || outputLeft === 0 ? -1 : output.length - outputLeft;
  };
  return behavesAsExpected(direct) ? direct : unavailable;
}

function behavesAsExpected(direct: DirectInflate): boolean {
  const justSeven = Uint8Array.of(0x78, 0x9c, 0x63, 0x07, 0x00, 0x00, 0x08, 0x00, 0x08);
  const output = new Uint8Array(4);
  try {
    const noticesDamage = direct(justSeven.with(8, 9), output) === -1;
    return noticesDamage && direct(justSeven, output.fill(0)) === 1 && output[0] === 7;
  } catch {
    return false;
  }
}

/** Inflates a stream of about `expected` bytes into a new array, by the public API alone. */
export function inflate(input: Uint8Array, expected: number): Uint8Array {
  // Some writers pad the last strip, so a stream may hold more than is needed, within reason.
  return inflateSync(input, { chunkSize: expected + 64, maxOutputLength: 2 * expected + 2 ** 20 });
}

let directInflate: DirectInflate | undefined;

/** Returns the bytes written, and drops any excess. Quickest if the output has a byte to spare. */
export function inflateInto(input: Uint8Array, output: Uint8Array): number {
  directInflate ??= openDirectInflate();
  const written = directInflate(input, output);
  if (written >= 0) return written;
  const bytes = inflate(input, output.length).subarray(0, output.length);
  output.set(bytes);
  return bytes.length;
}
