import type { RasterKind, RasterNode } from '../node.js';
import type { TiffFile } from '../tiff/open.js';
import { TiffReader } from '../tiff/reader.js';

export interface TiffNode extends RasterNode {
  readonly kind: 'tiff';
  readonly tiff: TiffFile;
  /** From 0. */
  readonly band: number;
}

export const kind: RasterKind<TiffNode> = {
  async read({ tiff, band }, window, context) {
    // Two branches of a plan describe one image twice, and should still decode it once.
    const key = `${tiff.file.url ?? tiff.file.location} ${tiff.image.offsets.offset}`;
    return (await context.keep(key, () => TiffReader.open(tiff))).read(band, window);
  },

  cells({ tiff, band }) {
    const { cellType, nodata } = tiff.bands[band];
    return { cellType, nodata: nodata ?? NaN };
  },
};
