import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { fileError } from '../../engine/file-errors.js';
import type { Job } from '../../engine/job.js';

const MOST_HELD_BYTES = 2 ** 26;
const PIECE_BYTES = 2 ** 22;

/** A tile in memory, or its place in the temporary file. */
export type SpooledTile = Uint8Array | { readonly position: number; readonly length: number };

/** Holds compressed tiles, since a COG starts with their sizes and with the last ones made. */
export class TileSpool {
  private heldBytes = 0;
  private fileBytes = 0;
  private file: { readonly path: string; readonly descriptor: number } | undefined;

  constructor(private readonly job: Job) {}

  add(tile: Uint8Array): SpooledTile {
    this.heldBytes += tile.length;
    if (this.heldBytes <= Math.min(MOST_HELD_BYTES, this.job.memoryLimit / 2)) return tile.slice();
    const path = this.file?.path ?? this.job.scratch.newPath();
    try {
      this.file ??= { path, descriptor: openSync(path, 'wx+') };
      writeFileSync(this.file.descriptor, tile);
    } catch (thrown) {
      throw fileError(thrown, 'write the temporary file', path);
    }
    this.fileBytes += tile.length;
    return { position: this.fileBytes - tile.length, length: tile.length };
  }

  /** The tiles one after another, in pieces of a few megabytes. */
  *read(tiles: readonly SpooledTile[]): Generator<Uint8Array, void> {
    for (let first = 0, end = 0; first < tiles.length; first = end) {
      this.job.throwIfCancelled();
      let length = 0;
      while (end < tiles.length && length < PIECE_BYTES) length += tiles[end++].length;
      const piece = Buffer.allocUnsafeSlow(length);
      let at = 0;
      for (const tile of tiles.slice(first, end)) {
        if (tile instanceof Uint8Array) piece.set(tile, at);
        else this.readBack(tile.position, piece.subarray(at, at + tile.length));
        at += tile.length;
      }
      yield piece;
    }
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    rmSync(this.file.path, { force: true });
  }

  private readBack(position: number, target: Uint8Array): void {
    const { path, descriptor } = this.file!;
    try {
      const length = readSync(descriptor, target, 0, target.length, position);
      if (length < target.length) throw new Error('it has been cut short');
    } catch (thrown) {
      throw fileError(thrown, 'read the temporary file', path);
    }
  }
}
