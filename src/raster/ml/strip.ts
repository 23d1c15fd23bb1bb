import type { NoInputs, Task } from '../../engine/task.js';
import { FLOATS, type Dtype, type Floats } from '../../table/matrix.js';
import type { Window } from '../grid.js';
import { prefetch } from '../prefetch.js';
import type { Band } from '../scene.js';
import { withReader } from '../window-reader.js';
import { toFloats } from '../windows.js';

export interface StripSpec {
  readonly band: Band;
  readonly window: Window;
  readonly dtype: Dtype;
}

/** The values of a window, row by row, with NaN for missing. */
export const readStrip: Task<StripSpec, NoInputs, Floats> = async (
  { band, window, dtype },
  _,
  { emit },
) => {
  await prefetch([[[band.node], [window]]]);
  const values = new FLOATS[dtype](window.width * window.height);
  await withReader(async (reader) =>
    toFloats(await reader.read(band.node, window), window, values, band),
  );
  await emit(0, values);
};
