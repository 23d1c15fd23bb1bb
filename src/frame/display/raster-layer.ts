// A raster as images in the CRS of a map, one for each of its dates.
import { checkText } from '../../engine/arguments.js';
import { GeoframesError, listNames } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import { extentOf, type Grid } from '../../raster/grid.js';
import { cellsOf } from '../../raster/node-kinds.js';
import { periodStart } from '../../raster/period.js';
import { TIME } from '../../raster/scene-set.js';
import { isScaled, tilesOf, type Scene } from '../../raster/scene.js';
import { cellWindow } from '../../raster/tiling.js';
import type { NumericColumn } from '../../table/column.js';
import { findField } from '../../table/schema.js';
import { columnOf } from '../../table/table.js';
import { sameCrs, type Crs } from '../../vector/crs/crs.js';
import { createTransform } from '../../vector/crs/transform.js';
import type { Bounds } from '../../vector/geometry/bounds.js';
import { requireBands, scenesOf } from '../operators/raster/scenes.js';
import { optimize } from '../optimizer.js';
import type { Bound } from '../plan.js';
import { executionOf } from '../query.js';
import type { Style } from './check-options.js';
import { coloringOf, dateLabel, paint, paintRgb, type Legend } from './coloring.js';
import { boxOnMap, checkBothHaveCrs } from './place-on-map.js';
import type { Image } from './png.js';
import { sampleScenes } from './sample-raster.js';

/** A raster whose pixels have not been read. */
export interface RasterSource {
  readonly kind: 'raster';
  readonly style: Style;
  /** The bands to draw: one, or three, which need not differ. */
  readonly bands: readonly string[];
  readonly dates: readonly { readonly label: string; readonly scenes: readonly Scene[] }[];
}

export interface ImageLayer {
  readonly kind: 'images';
  readonly bands: readonly string[];
  /** For each date, the values of each band. */
  readonly values: readonly (readonly Float64Array[])[];
  readonly images: readonly Image[];
  readonly opacity: number;
  readonly legend?: Legend;
}

function bandsToDraw(verb: string, node: Bound, { band, rgb }: Style): string[] {
  const all = requireBands(node, verb);
  return (rgb ?? [band ?? all[0]]).map((name) => {
    if (all.includes(checkText(`${verb}: a band`, name))) return name;
    const message = `${verb}: there is no band '${name}'. The bands are ${listNames(all)}.`;
    throw new GeoframesError('UNKNOWN_COLUMN', message);
  });
}

/** Scenes of one day make one picture, unless they are of the same ground at different hours. */
function byDate(scenes: readonly Scene[], times: Float64Array): RasterSource['dates'] {
  const days = times.map((time) => periodStart(time, 'day'));
  const places = scenes.map(({ grid }, i) => `${days[i]} ${extentOf(grid).join()}`);
  const moments = new Set(places.map((place, i) => `${place} ${times[i]}`));
  const keys = moments.size > new Set(places).size ? times : days;
  const groups = new Map<number, Scene[]>([...keys.slice().sort()].map((key) => [key, []]));
  scenes.forEach((scene, i) => groups.get(keys[i])!.push(scene));
  return [...groups].map(([key, scenes]) => ({
    label: Number.isNaN(key) ? '' : dateLabel(key),
    scenes,
  }));
}

export async function openRaster(
  verb: string,
  node: Bound,
  style: Style,
  mostDates: number,
  job: Job,
): Promise<RasterSource> {
  const bands = bandsToDraw(verb, node, style);
  const hasTime = findField(node.schema, TIME)?.type === 'date';
  const names = [...new Set(bands), ...(hasTime ? [TIME] : [])];
  const { scenes, catalog } = await scenesOf(await optimize(node, names), executionOf(job), names);
  const times = hasTime
    ? columnOf<NumericColumn>(catalog, TIME).values
    : new Float64Array(scenes.length).fill(NaN);
  const dates = byDate(scenes, times);
  if (dates.length > mostDates) {
    const shown = mostDates === 1 ? `first, ${dates[0].label}, is` : `first ${mostDates} are`;
    const message = `${verb}: the raster has ${dates.length} dates, and only the ${shown} drawn. Choose with filter(), or merge them with composite().`;
    job.warn('DROPPED_DATA', message);
  }
  return { kind: 'raster', style, bands, dates: dates.slice(0, mostDates) };
}

export function scenesIn({ dates }: RasterSource): Scene[] {
  return dates.flatMap(({ scenes }) => scenes);
}

/** The ground of each scene, or of each tile that a filter has left. */
export async function boxesOf(
  verb: string,
  source: RasterSource,
  crs: Crs | null,
  job: Job,
): Promise<Bounds[]> {
  const boxes: Bounds[] = [];
  for (const scene of scenesIn(source)) {
    const { grid, keptTiles } = scene;
    checkBothHaveCrs(verb, grid.crs, crs);
    const transform = sameCrs(grid.crs, crs)
      ? null
      : await createTransform(grid.crs!, crs!, job.warn);
    const windows = keptTiles
      ? [...keptTiles].map((tile) => cellWindow(tilesOf(scene), tile))
      : [undefined];
    for (const window of windows) {
      const box = extentOf(grid, window);
      boxes.push(transform ? boxOnMap(box, transform, crs!) : box);
    }
  }
  return boxes;
}

/** Three bands of plain bytes are a picture already. */
function isPhoto(scenes: readonly Scene[]): boolean {
  return scenes.every(({ bands }) =>
    [...bands.values()].every((band) => !isScaled(band) && cellsOf(band.node).cellType === 'uint8'),
  );
}

export async function readImages(
  verb: string,
  source: RasterSource,
  grid: Grid,
  job: Job,
): Promise<ImageLayer> {
  const { style, bands, dates } = source;
  // Overviews are often averaged, which would invent categories.
  const { overviews = !style.categories, opacity = 1 } = style;
  const values: Float64Array[][] = [];
  for (const { scenes } of dates) {
    const names = [...scenes[0].bands.keys()];
    const sampled = await sampleScenes(scenes, grid, overviews, job);
    values.push(bands.map((band) => sampled[names.indexOf(band)]));
  }
  const layer = { kind: 'images', bands, values, opacity } as const;
  if (style.rgb) {
    const { stretch = isPhoto(scenesIn(source)) ? ([0, 256] as const) : 'percentile' } = style;
    return { ...layer, images: paintRgb(values, grid.width, stretch) };
  }
  const arrays = values.map(([band]) => band);
  const options = { ...style, stretch: style.stretch ?? 'percentile' };
  const { colorOf, legend } = coloringOf(verb, { name: bands[0], arrays }, options);
  const images = arrays.map((band) => paint(band, grid.width, colorOf));
  return { ...layer, images, legend: style.legend === false ? undefined : legend };
}
