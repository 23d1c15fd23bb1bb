// A made-up image of three kinds of land, and small plots whose kind is known.
import { RasterFrame, VectorFrame } from 'geoframes';
import { pattern, writeBand } from './made-up.js';

export const COVERS = ['water', 'forest', 'crops'];

/** The mean of each band, for each kind of land. */
const SIGNATURES = { green: [600, 500, 900], red: [400, 350, 1000], nir: [300, 3000, 2500] };

function coverAt(x: number, y: number): number {
  const height = pattern(x, y, 1);
  return height < 0.35 ? 0 : height < 0.55 ? 1 : 2;
}

const noise = (x: number, y: number, seed: number): number =>
  Math.abs((Math.sin(12.9898 * x + 78.233 * y + seed) * 43_758.5453) % 1) - 0.5;

export async function madeUpScene(): Promise<RasterFrame<keyof typeof SIGNATURES>> {
  const write = (band: keyof typeof SIGNATURES, seed: number): Promise<string> =>
    writeBand(
      `${band}.tif`,
      (x, y) => 500 + SIGNATURES[band][coverAt(x, y)] + 900 * noise(x, y, seed),
    );
  return RasterFrame.read({
    green: await write('green', 1),
    red: await write('red', 2),
    nir: await write('nir', 3),
  });
}

/** Circles of 45 m, each labelled with the cover at its middle. */
export function madeUpPlots(): VectorFrame<{ cover: number }> {
  const rows = Array.from({ length: 300 }, (_, i) => {
    const [column, row] = [10 + 20 * (i % 20), 10 + 20 * Math.floor(i / 20)];
    return { cover: coverAt(column, row), x: 600_015 + 30 * column, y: 4_299_985 - 30 * row };
  });
  return VectorFrame.fromRows(rows, { x: 'x', y: 'y', crs: 'EPSG:32610' })
    .select('cover')
    .buffer(45);
}
