// Made-up ground for the examples: 12 × 9 km in UTM zone 10 north, in pixels of 30 m.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RasterFrame, VectorFrame } from 'geoframes';

const [WIDTH, HEIGHT, SIZE] = [400, 300, 30];
const [WEST, NORTH] = [600_000, 4_300_000];
const CRS = 'EPSG:32610';

/** The folder given on the command line, or else one that is removed at the end. */
const folder = process.argv.at(2) ?? mkdtempSync(join(tmpdir(), 'geoframes-example-'));
mkdirSync(folder, { recursive: true });
if (process.argv.length < 3) process.on('exit', () => rmSync(folder, { recursive: true }));

export const inFolder = (name: string): string => join(folder, name);

/** A smooth pattern from 0 to 1, different for each seed. */
export function pattern(x: number, y: number, seed: number): number {
  const wave = Math.sin(x / 37 + 2.1 * seed) * Math.cos(y / 29 - 1.3 * seed);
  return 0.5 + 0.35 * wave + 0.15 * Math.sin((x + 2 * y) / 11 + seed);
}

/** Writes a uint16 GeoTIFF in which 0 is missing, and gives its path. */
export async function writeBand(
  name: string,
  valueAt: (x: number, y: number) => number,
): Promise<string> {
  const values = Uint16Array.from({ length: WIDTH * HEIGHT }, (_, i) =>
    valueAt(i % WIDTH, Math.floor(i / WIDTH)),
  );
  const transform = [WEST, SIZE, 0, NORTH, 0, -SIZE];
  const raster = RasterFrame.fromArray({
    width: WIDTH,
    height: HEIGHT,
    transform,
    crs: CRS,
    nodata: 0,
    bands: { values },
  });
  await raster.write(inFolder(name));
  return inFolder(name);
}

/** Writes twelve slanted parcels, each with a `name`, and gives their path. */
export async function writeParcels(file: string, label: string): Promise<string> {
  const rows = Array.from({ length: 12 }, (_, i) => {
    const [x, y] = [WEST + 311 + 2800 * (i % 4), NORTH - 407 - 2800 * Math.floor(i / 4)];
    const ring = [
      [x, y],
      [x + 173, y - 2411],
      [x + 2609, y - 2203],
      [x + 2357, y - 97],
      [x, y],
    ];
    return {
      name: `${label} ${i + 1}`,
      geometry: { type: 'Polygon', coordinates: [ring] },
    };
  });
  await VectorFrame.fromRows(rows, { crs: CRS }).write(inFolder(file));
  return inFolder(file);
}
