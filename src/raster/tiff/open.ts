import { withBytes, type ByteSource, type FileRef } from '../../engine/byte-source.js';
import type { Warn } from '../../engine/errors.js';
import type { Crs } from '../../vector/crs/crs.js';
import type { Grid } from '../grid.js';
import { describeBand, type TiffBand } from './bands.js';
import { readDirectories, type Directory } from './directory.js';
import { findMask, SUBFILE, type Mask } from './find-mask.js';
import { readCrs, readGeoKeys, readTransform, readVerticalScale } from './georeference.js';
import { readImage, type Image } from './image.js';
import { parseAuxFile, parseMetadataTag, type BandNotes } from './metadata.js';
import { appended, readSidecar, withSidecars } from './sidecars.js';

/** A GeoTIFF's header, as small plain data. */
export interface TiffFile {
  readonly file: FileRef;
  readonly grid: Grid;
  /** The unit of decoding: a tile, a strip, or a part of a large uncompressed strip. */
  readonly tileWidth: number;
  readonly tileHeight: number;
  readonly bands: readonly TiffBand[];
  readonly image: Image;
  readonly mask: Mask | null;
}

async function warnOfPages(location: string, others: Directory[], warn: Warn): Promise<void> {
  let pages = 1;
  for (const directory of others) {
    const type = (await directory.number('NewSubfileType')) ?? 0;
    if (!(type & (SUBFILE.overview | SUBFILE.mask))) pages++;
  }
  if (pages === 1) return;
  const message = `${location} holds ${pages} images, and only the first is read. Extract another with gdal_translate GTIFF_DIR:2:….`;
  warn('DROPPED_DATA', message);
}

/** Each fact from the first source that gives it. Scale and offset come as a pair. */
function mergeNotes(sources: readonly (BandNotes | undefined)[]): BandNotes {
  const scaled = sources.find((notes) => (notes?.scale ?? notes?.offset) !== undefined);
  return {
    nodata: sources.find((notes) => notes?.nodata !== undefined)?.nodata,
    colour: sources.find((notes) => notes?.colour !== undefined)?.colour,
    scale: scaled?.scale,
    offset: scaled?.offset,
  };
}

async function readHeader(source: ByteSource, crs: Crs | undefined, warn: Warn): Promise<TiffFile> {
  const file = source.ref;
  const { location } = file;
  const [directory, ...others] = await readDirectories(source);
  const image = await readImage(file, directory);
  await warnOfPages(location, others, warn);

  const beside = withSidecars(file, directory);
  const auxFile = await readSidecar(beside, [appended(location, '.aux.xml')]);
  const aux = auxFile && parseAuxFile(auxFile.text, auxFile.location);
  const tagged = parseMetadataTag((await directory.text('GdalMetadata')) ?? '', location);
  const keys = await readGeoKeys(location, directory, !crs);
  const header = { location, beside, directory, aux, keys };
  const transform = await readTransform(header, warn);

  const everyBand: BandNotes = {
    nodata: await directory.text('GdalNodata'),
    ...(image.bandCount === 1 && (await readVerticalScale(header))),
  };
  const notes = Array.from({ length: image.bandCount }, (_, band) =>
    mergeNotes([aux?.bands.get(band), tagged.bands.get(band), everyBand]),
  );
  const lastColour = notes[notes.length - 1].colour;
  const lastExtra = (await directory.numbers('ExtraSamples')).at(-1);
  const lastBandIsAlpha = lastColour ? lastColour === 'alpha' : lastExtra === 1 || lastExtra === 2;
  const nodataValues = aux?.items.get('NODATA_VALUES') ?? tagged.items.get('NODATA_VALUES');
  return {
    file,
    grid: {
      width: image.width,
      height: image.height,
      transform,
      crs: crs ?? (await readCrs(header)),
    },
    tileWidth: image.blockWidth,
    tileHeight: image.blockHeight,
    bands: notes.map((band) => describeBand(image.cellType, band, location, warn)),
    image,
    mask: await findMask(image, others, nodataValues, lastBandIsAlpha, beside !== undefined),
  };
}

/** Reads the header and sidecars of a GeoTIFF, and no pixels. `options.crs` replaces its own. */
export function openTiff(location: string, options: { crs?: Crs }, warn: Warn): Promise<TiffFile> {
  return withBytes(location, (source) => readHeader(source, options.crs, warn));
}
