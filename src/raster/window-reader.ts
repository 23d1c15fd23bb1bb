import type { Window } from './grid.js';
import { addNodata } from './nodata.js';
import type { Pixels } from './pixels.js';
import type { RasterNode } from './scene.js';
import type { TiffFile } from './tiff/open.js';
import { TiffReader } from './tiff/reader.js';

/** Evaluates raster nodes. It opens each file once, so the bands of a tile share its decoding. */
export class WindowReader {
  private readonly files = new Map<TiffFile, TiffReader>();

  /** The pixels are borrowed: they last until the same node is read again. */
  async read(node: RasterNode, window: Window): Promise<Pixels> {
    switch (node.kind) {
      case 'tiff':
        return (await this.open(node.tiff)).read(node.band, window);
      case 'nodata':
        return addNodata(await this.read(node.input, window), window, node.nodata);
      case 'array': {
        const start = (window.row - node.firstRow) * node.width + window.column;
        return { values: node.values.subarray(start), stride: node.width, nodata: NaN };
      }
    }
  }

  close(): void {
    for (const file of this.files.values()) file.close();
    this.files.clear();
  }

  private async open(tiff: TiffFile): Promise<TiffReader> {
    const reader = this.files.get(tiff) ?? (await TiffReader.open(tiff));
    this.files.set(tiff, reader);
    return reader;
  }
}
