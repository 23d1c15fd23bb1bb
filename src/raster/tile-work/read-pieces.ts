import { prefetch } from '../prefetch.js';
import { withReader, type WindowReader } from '../window-reader.js';
import { windowsOf, type Piece, type TileWork } from './split.js';

/** Visits each piece with a reader of its own, once the downloads of all have started. */
export async function forEachPiece(
  { pieces }: TileWork,
  visit: (piece: Piece, reader: WindowReader, index: number) => Promise<void>,
): Promise<void> {
  await prefetch(
    pieces.map((piece) => [
      [...piece.scene.bands.values()].map(({ node }) => node),
      windowsOf(piece),
    ]),
  );
  for (const [index, piece] of pieces.entries()) {
    await withReader((reader) => visit(piece, reader, index));
  }
}
