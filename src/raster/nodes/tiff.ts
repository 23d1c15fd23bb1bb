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
    return (await context.keep(tiff, () => TiffReader.open(tiff))).read(band, window);
  },

  cells({ tiff, band }) {
    const { cellType, nodata } = tiff.bands[band];
    return { cellType, nodata: nodata ?? NaN };
  },
};
