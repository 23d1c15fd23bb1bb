import type { NoInputs, Task } from '../../engine/task.js';
import type { Window } from '../../raster/grid.js';
import type { Pixels } from '../../raster/pixels.js';
import { prefetch } from '../../raster/prefetch.js';
import type { Band } from '../../raster/scene.js';
import { withReader } from '../../raster/window-reader.js';
import { toFloats } from '../../raster/windows.js';

export interface WindowSpec {
  readonly bands: readonly Band[];
  readonly window: Window;
}

/** Emits the values of each band, with NaN for missing. */
export const readWindow: Task<WindowSpec, NoInputs, Float64Array[]> = (
  { bands, window },
  _,
  { emit },
) =>
  withReader(async (reader) => {
    await prefetch([[bands.map(({ node }) => node), [window]]]);
    const values: Float64Array[] = [];
    for (const band of bands) {
      const target = new Float64Array(window.width * window.height);
      values.push(toFloats(await reader.read(band.node, window), window, target, band));
    }
    await emit(0, values);
  });

export interface PreviewSpec {
  readonly band: Band;
  readonly window: Window;
  /** The tile's stored values, if they are in memory. */
  readonly pixels: Pixels | undefined;
  /** The most pixels of the preview, each way. */
  readonly side: number;
}

/** A few of a tile's pixels, and the range of them all. */
export interface Preview {
  readonly values: Float64Array;
  readonly width: number;
  readonly least: number;
  readonly greatest: number;
}

export const previewTile: Task<PreviewSpec, NoInputs, never, Preview> = async (spec) => {
  const { band, window, pixels, side } = spec;
  const all = new Float64Array(window.width * window.height);
  await withReader(async (reader) =>
    toFloats(pixels ?? (await reader.read(band.node, window)), window, all, band),
  );
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of all) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  const step = Math.max(1, window.width / side, window.height / side);
  const [width, height] = [window.width, window.height].map((n) =>
    Math.max(1, Math.round(n / step)),
  );
  const values = Float64Array.from({ length: width * height }, (_, i) => {
    const column = Math.floor((((i % width) + 0.5) * window.width) / width);
    const row = Math.floor(((Math.floor(i / width) + 0.5) * window.height) / height);
    return all[row * window.width + column];
  });
  return { values, width, least, greatest };
};
