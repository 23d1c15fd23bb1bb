import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from './file-errors.js';
import type { StoredPayload } from './handle.js';

/** A private temporary folder, made on first use and removed with its job. */
export class ScratchFolder {
  private folder: string | undefined;
  private fileCount = 0;

  constructor(private readonly parent: string = tmpdir()) {}

  path(): string {
    try {
      return (this.folder ??= mkdtempSync(join(this.parent, 'geoframes-')));
    } catch (thrown) {
      throw fileError(thrown, 'write to', this.parent);
    }
  }

  /** A path that nothing else uses. */
  newPath(): string {
    return join(this.path(), String(this.fileCount++));
  }

  write(bytes: Uint8Array): StoredPayload {
    const file = this.newPath();
    try {
      writeFileSync(file, bytes);
    } catch (thrown) {
      throw fileError(thrown, 'write the temporary file', file);
    }
    return { file, offset: 0, length: bytes.length };
  }

  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    this.folder = undefined;
  }
}
