import type { Job } from '../../engine/job.js';
import type { TaskCall } from '../../engine/task.js';
import { loadSceneKinds, narrowBand } from '../../raster/scene.js';
import { bandOf, windowOf, type TileColumn } from '../../raster/tile-column.js';
import { coloringOf, numberLabel, paint } from './coloring.js';
import { pngUrl } from './png.js';
import type { Preview } from './read-window.js';
import { previewTile } from './tasks.js';

export interface Thumbnail {
  readonly src: string;
  readonly width: number;
  readonly height: number;
  /** The tile's least and greatest value, as text. */
  readonly range: string;
}

const SIDE = 72;

/** A column's thumbnails share one stretch, so that they can be compared. */
export async function thumbnailsOf({ refs }: TileColumn, job: Job): Promise<(Thumbnail | null)[]> {
  const present = refs.filter((ref) => ref !== null);
  await loadSceneKinds(present.map(({ scene }) => scene));
  const calls = present.map((ref): TaskCall<never, Preview> => {
    const window = windowOf(ref);
    const band = narrowBand(bandOf(ref), window);
    return previewTile.call({ band, window, pixels: ref.pixels, side: SIDE }, {});
  });
  const previews = (await job.runAll('draw tiles', calls)).map(({ summary }) => summary);
  const arrays = previews.map(({ values }) => values);
  const { colorOf } = coloringOf('show', { name: '', arrays }, { stretch: 'percentile' });
  const label = (value: number): string => numberLabel(value, Math.abs(value) < 1000 ? 3 : 6);
  let next = 0;
  return refs.map((ref) => {
    if (!ref) return null;
    const { values, width, least, greatest } = previews[next++];
    const image = paint(values, width, colorOf);
    const zoom = SIDE / Math.max(width, image.height);
    return {
      src: pngUrl(image),
      width: Math.max(4, Math.round(width * zoom)),
      height: Math.max(4, Math.round(image.height * zoom)),
      range: least > greatest ? 'all missing' : `${label(least)} to ${label(greatest)}`,
    };
  });
}
