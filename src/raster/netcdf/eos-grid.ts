// The place of a grid in HDF-EOS5, the HDF5 of NASA's VIIRS and other products.
import type { Transform } from '../grid.js';

export interface EosGrid {
  readonly transform: Transform;
  readonly crs: string;
}

/** Degrees from the packed form DDDMMMSSS.SS. */
function unpackDegrees(packed: number): number {
  const size = Math.abs(packed);
  return (
    Math.sign(packed) *
    (Math.floor(size / 1e6) + (Math.floor(size / 1e3) % 1e3) / 60 + (size % 1e3) / 3600)
  );
}

/** Gives nothing if the variable is in no grid, or in one of another projection. */
export function findEosGrid(
  metadata: string,
  variable: string,
  width: number,
  height: number,
): EosGrid | undefined {
  const name = /^HDFEOS\/GRIDS\/([^/]+)\//.exec(variable)?.[1];
  const block = metadata.split('GridName=').find((text) => text.startsWith(`"${name}"`));
  const field = (key: string): string =>
    new RegExp(`\\b${key}=\\(?([^)\\n]*)`).exec(block ?? '')?.[1].trim() ?? '';
  const numbers = (key: string): number[] => field(key).split(',').map(parseFloat);
  const corners = [...numbers('UpperLeftPointMtrs'), ...numbers('LowerRightMtrs')];
  const isAsStated = numbers('XDim')[0] === width && numbers('YDim')[0] === height;
  const startsTopLeft = /^(|HE5_HDFE_GD_UL)$/.test(field('GridOrigin'));
  if (!isAsStated || !startsTopLeft || corners.length !== 4 || corners.some(Number.isNaN))
    return undefined;
  const transformOf = ([west, north, east, south]: number[]): Transform => [
    west,
    (east - west) / width,
    0,
    north,
    0,
    (south - north) / height,
  ];
  if (field('Projection') === 'HE5_GCTP_GEO') {
    return { transform: transformOf(corners.map(unpackDegrees)), crs: 'EPSG:4326' };
  }
  const [radius, , , , meridian = 0, , east = 0, north = 0] = numbers('ProjParams');
  if (field('Projection') !== 'HE5_GCTP_SNSOID' || !(radius > 0)) return undefined;
  const crs = `+proj=sinu +R=${radius} +lon_0=${unpackDegrees(meridian)} +x_0=${east} +y_0=${north}`;
  return { transform: transformOf(corners), crs };
}
