import { openBytes, type ByteSource } from '../../engine/byte-source.js';
import { GeoframesError } from '../../engine/errors.js';
import type { Window } from '../grid.js';
import type { Pixels } from '../pixels.js';
import { applyMask, markOtherColours } from './apply-mask.js';
import type { TiffBand } from './bands.js';
import { blocksUnder, BlockStore, type Block } from './block-store.js';
import { isInteger64 } from './cell-types.js';
import type { TiffFile } from './open.js';
import { PlaneReader, ReusedArray, type Values } from './plane-reader.js';

export type BandWindow = readonly [band: number, window: Window];

/** Reads any band of an image, through a reader for each plane. */
class ImageReader {
  private readonly planes: PlaneReader[] = [];

  constructor(
    private readonly store: BlockStore,
    private readonly bands: readonly TiffBand[],
  ) {}

  read(band: number, window: Window, output: ReusedArray): Promise<Values> {
    const { samples } = this.store.image;
    const plane = Math.floor(band / samples);
    this.planes[plane] ??= new PlaneReader(
      this.store,
      plane,
      this.bands.slice(plane, plane + samples),
    );
    return this.planes[plane].read(band % samples, window, output);
  }

  prefetch(wanted: readonly BandWindow[]): Promise<void> {
    const { image } = this.store;
    const blocks = new Map<string, Block>();
    for (const [band, window] of wanted) {
      for (const block of blocksUnder(image, Math.floor(band / image.samples), window)) {
        blocks.set(`${block.plane} ${block.column} ${block.row}`, block);
      }
    }
    return this.store.prefetch([...blocks.values()]);
  }

  release(): void {
    this.planes.forEach((plane) => plane.release());
    this.store.release();
  }
}

/** Reads windows of pixels from a GeoTIFF. */
export class TiffReader {
  private readonly pixelReader: ImageReader;
  private readonly maskReader: ImageReader;
  private readonly outputs: { stored: ReusedArray; masked: ReusedArray }[] = [];
  private readonly maskValues = new ReusedArray();
  private readonly colourMask = new ReusedArray();
  private lastRead: Promise<unknown> = Promise.resolve();
  private closed = false;

  private constructor(
    private readonly tiff: TiffFile,
    private readonly source: ByteSource,
    private readonly maskSource: ByteSource,
  ) {
    const { image, bands, mask } = tiff;
    const store = new BlockStore(source, image);
    this.pixelReader = new ImageReader(store, bands);
    if (mask?.kind === 'image') {
      this.maskReader = new ImageReader(new BlockStore(maskSource, mask.image), []);
    } else {
      // A planar band lends out its own blocks, which reading it for a mask would overwrite.
      this.maskReader = image.samples > 1 ? this.pixelReader : new ImageReader(store, bands);
    }
  }

  static async open(tiff: TiffFile): Promise<TiffReader> {
    const source = await openBytes(tiff.file);
    const maskFile = tiff.mask?.kind === 'image' ? tiff.mask.image.file : tiff.file;
    try {
      const external = maskFile.location !== tiff.file.location;
      return new TiffReader(tiff, source, external ? await openBytes(maskFile) : source);
    } catch (thrown) {
      source.close();
      throw thrown;
    }
  }

  /**
   * The unscaled values of a band (from 0) in a window of the grid. They are borrowed: do not
   * change them, nor use them after the next read of the same band from this reader, or after
   * it is closed.
   */
  read(band: number, window: Window): Promise<Pixels> {
    // Reads share buffers, so those that overlap in time take turns.
    const run = (): Promise<Pixels> => this.readInTurn(band, window);
    const pixels = this.lastRead.then(run, run);
    this.lastRead = pixels;
    return pixels;
  }

  /** Starts to download what these reads will need of a remote file. */
  async prefetch(wanted: readonly BandWindow[]): Promise<void> {
    const { mask } = this.tiff;
    const forMask = wanted.flatMap(([band, window]) =>
      this.maskBands(band).map((index): BandWindow => [index, window]),
    );
    if (mask?.kind !== 'image') return this.pixelReader.prefetch([...wanted, ...forMask]);
    await Promise.all([this.pixelReader.prefetch(wanted), this.maskReader.prefetch(forMask)]);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.source.close();
    if (this.maskSource !== this.source) this.maskSource.close();
    // A read that is under way still writes to its buffers.
    const release = (): void => [this.pixelReader, this.maskReader].forEach((r) => r.release());
    void this.lastRead.then(release, release);
  }

  private async readInTurn(band: number, window: Window): Promise<Pixels> {
    this.checkRequest(band, window);
    const { cellType, nodata } = this.tiff.bands[band];
    const output = (this.outputs[band] ??= {
      stored: new ReusedArray(),
      masked: new ReusedArray(),
    });
    const { values, stride } = await this.pixelReader.read(band, window, output.stored);
    // A 64-bit nodata value may round to a valid one, so decoding has made it NaN.
    let pixels: Pixels = { values, stride, nodata: isInteger64(cellType) ? NaN : (nodata ?? NaN) };
    const mask = this.tiff.mask && (await this.readMask(band, window));
    if (mask) pixels = applyMask(pixels, cellType, mask, window, output.masked);
    if (isInteger64(cellType)) this.checkExact(pixels, band, window);
    return pixels;
  }

  /** The bands of the mask's image that decide which pixels of a band are missing. */
  private maskBands(band: number): number[] {
    const { mask, bands } = this.tiff;
    if (mask?.kind === 'image') return [mask.image.bandCount === 1 ? 0 : band];
    if (mask?.kind === 'colour') return [...mask.colour.keys()];
    const alpha = bands.length - 1;
    return mask && band !== alpha && bands[band].nodata === null ? [alpha] : [];
  }

  private async readMask(band: number, window: Window): Promise<Values | null> {
    const { mask } = this.tiff;
    const read = (index: number): Promise<Values> =>
      this.maskReader.read(index, window, this.maskValues);
    if (mask?.kind === 'colour') {
      const values = this.colourMask.take('uint8', window.width * window.height).fill(0);
      const flags = { values, stride: window.width };
      for (const [index, part] of mask.colour.entries()) {
        markOtherColours(await read(index), part, window, flags);
      }
      return flags;
    }
    const index = this.maskBands(band).at(0);
    return index === undefined ? null : read(index);
  }

  private checkRequest(band: number, { column, row, width, height }: Window): void {
    const { grid, bands, file } = this.tiff;
    const inside = (start: number, length: number, limit: number): boolean =>
      Number.isInteger(start) &&
      Number.isInteger(length) &&
      start >= 0 &&
      length > 0 &&
      start + length <= limit;
    if (this.closed)
      throw new GeoframesError('INTERNAL', `${file.location} was read after closing.`);
    if (bands[band] && inside(column, width, grid.width) && inside(row, height, grid.height))
      return;
    const request = `band ${band + 1}, ${width} × ${height} pixels at column ${column}, row ${row}`;
    const message = `Cannot read ${request} of ${file.location}, which is ${grid.width} × ${grid.height} × ${bands.length}.`;
    throw new GeoframesError('INVALID_ARGUMENT', message);
  }

  /** Decoding turns a 64-bit integer that a double cannot hold into Infinity. */
  private checkExact({ values, stride }: Pixels, band: number, window: Window): void {
    for (let row = 0; row < window.height; row++) {
      const column = values.subarray(row * stride, row * stride + window.width).indexOf(Infinity);
      if (column < 0) continue;
      const place = `band ${band + 1}, column ${window.column + column}, row ${window.row + row}`;
      const message = `${this.tiff.file.location}, ${place}: the value is beyond 2^53, so a number cannot hold it exactly. If rounding will do, convert the file with gdal_translate -ot Float64.`;
      throw new GeoframesError('INT64_OVERFLOW', message);
    }
  }
}
