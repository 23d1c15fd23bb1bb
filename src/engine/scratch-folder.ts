import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from './file-errors.js';

/** A private temporary folder, made on first use and removed with its job. */
export class ScratchFolder {
  private folder: string | undefined;
  private fileCount = 0;

  /** A path that nothing else uses. */
  newPath(): string {
    try {
      this.folder ??= mkdtempSync(join(tmpdir(), 'geoframes-'));
    } catch (thrown) {
      throw fileError(thrown, 'write to', tmpdir());
    }
    return join(this.folder, String(this.fileCount++));
  }

  write(bytes: Uint8Array): string {
    const path = this.newPath();
    try {
      writeFileSync(path, bytes);
    } catch (thrown) {
      throw fileError(thrown, 'write the temporary file', path);
    }
    return path;
  }

  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    this.folder = undefined;
  }
}
