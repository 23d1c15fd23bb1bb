/** Bytes that grow as they are written. Numbers are little-endian. */
export class ByteSink {
  length = 0;
  bytes: Buffer;
  view: DataView;

  constructor(expectedBytes: number = 1024) {
    this.bytes = Buffer.from(new ArrayBuffer(expectedBytes));
    this.view = new DataView(this.bytes.buffer);
  }

  /** Adds `count` zeros, and returns where they start. It may replace `bytes` and `view`. */
  claim(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = Buffer.from(new ArrayBuffer(Math.max(this.length, 2 * this.bytes.length)));
      larger.set(this.bytes);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return start;
  }

  uint8(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  uint16(value: number): void {
    const at = this.claim(2);
    this.view.setUint16(at, value, true);
  }

  uint32(value: number): void {
    const at = this.claim(4);
    this.view.setUint32(at, value, true);
  }

  int64(value: bigint): void {
    const at = this.claim(8);
    this.view.setBigInt64(at, value, true);
  }

  float64(value: number): void {
    const at = this.claim(8);
    this.view.setFloat64(at, value, true);
  }

  append(bytes: Uint8Array): void {
    const at = this.claim(bytes.length);
    this.bytes.set(bytes, at);
  }

  text(text: string): void {
    const at = this.claim(Buffer.byteLength(text));
    this.bytes.write(text, at);
  }

  /** Forgets what was written, so that the memory can be used again. */
  clear(): void {
    this.bytes.fill(0, 0, this.length);
    this.length = 0;
  }

  finish(): Uint8Array {
    return new Uint8Array(this.bytes.buffer, 0, this.length);
  }
}
