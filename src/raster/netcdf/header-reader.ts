import type { ByteSource } from '../../engine/byte-source.js';
import type { GeoframesError } from '../../engine/errors.js';
import { corruptFile } from '../../engine/file-errors.js';

const PAGE_BYTES = 8192;
const MOST_PAGES = 4096;
/** No record of a sound header comes near this. */
const LARGEST_RECORD = 64 * 2 ** 20;

/** Reads the many small, scattered records of a header, a page of the file at a time. */
export class HeaderReader {
  private readonly pages = new Map<number, Uint8Array>();

  constructor(readonly source: ByteSource) {}

  damaged(cause: string): GeoframesError {
    return corruptFile(this.source.ref.location, cause);
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    const { size } = this.source.ref;
    if (!(offset >= 0 && length >= 0 && offset + length <= size && length <= LARGEST_RECORD)) {
      const record = `a record of ${length} bytes at byte ${offset}`;
      throw this.damaged(`its header claims ${record}, in a file of ${size}. It may be truncated`);
    }
    if (length > PAGE_BYTES) return this.source.read(offset, length);
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const from = (offset + done) % PAGE_BYTES;
      const part = (await this.page(offset + done - from)).subarray(from, from + length - done);
      bytes.set(part, done);
      done += part.length;
    }
    return bytes;
  }

  private async page(start: number): Promise<Uint8Array> {
    let page = this.pages.get(start);
    if (!page) {
      page = await this.source.read(start, Math.min(PAGE_BYTES, this.source.ref.size - start));
      if (this.pages.size >= MOST_PAGES) this.pages.clear();
      this.pages.set(start, page);
    }
    return page;
  }
}

/** Text up to its first zero byte. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
}
