// Lays a map out: one panel with axes, or a panel for each date, and the legends beside them.
import type { Job } from '../../engine/job.js';
import type { StyledFrame } from './check-options.js';
import { ticksOver, type Legend, type Tick } from './coloring.js';
import type { FeatureLayer } from './feature-layer.js';
import * as figure from './figure.js';
import { FAINT_INK, LEGEND_GAP, PADDING, RULE, type Box, type Drawing } from './figure.js';
import { readMap, type MapContent } from './map-content.js';
import { element } from './markup.js';
import type { MapOptions, PictureOptions } from './options.js';
import { pngUrl } from './png.js';
import { readImages, type ImageLayer } from './raster-layer.js';
import { shapesSvg } from './shapes-svg.js';
import { gridOf, shapeOf, type View } from './view.js';

const LIMITS = { verb: 'plot', keepsAttributes: false, mostVertices: 20_000_000, mostDates: 12 };
const DEFAULT_WIDTH = 800;
/** A ramp's legend is only known once the pixels are read, which needs the size of the map. */
const USUAL_LEGEND_WIDTH = 70;
const [AXIS_HEIGHT, LABEL_HEIGHT, PANEL_GAP, LEAST_SIDE] = [20, 18, 10, 16];

interface Layout {
  readonly panels: readonly Box[];
  readonly legendX: number;
  readonly width: number;
  readonly height: number;
}

function ticksOf({ bounds, crs }: View, axis: 0 | 1, pixels: number): Tick[] {
  const [low, high] = [bounds[axis], bounds[axis + 2]];
  const count = Math.max(2, Math.round(pixels / (axis ? 90 : 120)));
  if (!crs?.geographic || crs.unitDegrees !== 1) return ticksOver(low, high, count);
  const step = high - low > 300 ? 60 : 30;
  const round = Array.from({ length: 25 }, (_, i) => step * (i - 12))
    .filter((degrees) => degrees >= low && degrees <= high)
    .map((degrees) => ({ share: (degrees - low) / (high - low), label: String(degrees) }));
  return (high - low > 120 ? round : ticksOver(low, high, count)).map(({ share, label }) => {
    const given = Number(label.replace('−', '-').replaceAll(',', ''));
    const degrees = axis ? given : given - 360 * Math.round(given / 360);
    const side = degrees % 180 === 0 ? '' : ['EW', 'NS'][axis][degrees > 0 ? 0 : 1];
    const decimals = label.split('.').at(1)?.length ?? 0;
    return { share, label: `${Math.abs(degrees).toFixed(decimals)}°${side}` };
  });
}

/** Projected coordinates tell a reader little, so those maps have a scale bar and no axes. */
const hasAxes = ({ crs }: View, panels: number): boolean =>
  panels === 1 && (!crs || crs.geographic);

function layOut(view: View, count: number, legendWidth: number, options: PictureOptions): Layout {
  const { width = DEFAULT_WIDTH } = options;
  const [top, below] = figure.marginsOf(options);
  const left = PADDING + (hasAxes(view, count) ? figure.widestLabel(ticksOf(view, 1, 500)) + 7 : 0);
  const bottom = below + (count > 1 ? 0 : AXIS_HEIGHT);
  const right = PADDING + (legendWidth ? legendWidth + LEGEND_GAP : 6);
  const room = [width - left - right, (options.height ?? 0.85 * width) - top - bottom];
  const heading = count > 1 ? LABEL_HEIGHT : 0;
  const shape = shapeOf(view);
  const widthWith = (columns: number): number => {
    const rows = Math.ceil(count / columns);
    const tallest = (room[1] - PANEL_GAP * (rows - 1)) / rows - heading;
    return Math.min((room[0] - PANEL_GAP * (columns - 1)) / columns, tallest * shape);
  };
  let columns = 1;
  for (let more = 2; more <= count; more++)
    if (widthWith(more) > widthWith(columns)) columns = more;
  const across = Math.max(LEAST_SIDE, widthWith(columns));
  const [w, h] = [across, Math.min(room[1], across / shape)].map((side) =>
    Math.max(1, Math.round(side)),
  );
  const used = columns * (w + PANEL_GAP) - PANEL_GAP;
  const spare = options.width === undefined ? 0 : Math.max(0, Math.floor((room[0] - used) / 2));
  const panels = Array.from({ length: count }, (_, i) => ({
    x: left + spare + (i % columns) * (w + PANEL_GAP),
    y: top + heading + Math.floor(i / columns) * (h + heading + PANEL_GAP),
    width: w,
    height: h,
  }));
  const words = Math.max(
    figure.textWidth(options.title ?? '', 16),
    figure.textWidth(options.caption ?? '', 10),
  );
  return {
    panels,
    legendX: left + spare + used + LEGEND_GAP,
    width: options.width ?? Math.min(width, Math.max(left + used + right, words + 2 * PADDING)),
    height: panels[count - 1].y + h + bottom,
  };
}

/** Below a projected map: its CRS, and a scale bar unless it spans so much that none would be true. */
function scaleBar({ crs, bounds, turn }: View, { x, y, width, height }: Box): string {
  const base = y + height + 16;
  const name = figure.fitted(crs!.id ?? crs!.name, width / 2, 10);
  const small = { fill: FAINT_INK, 'font-size': 10 };
  const text = figure.label(x + width, base, name, { ...small, 'text-anchor': 'end' });
  const metres = (bounds[2] - bounds[0]) * crs!.unitMetres;
  if (turn > 0 || metres > 5e6) return text;
  const power = 10 ** Math.floor(Math.log10(metres / 5));
  const length = power * [5, 2, 1].find((times) => times * power <= metres / 4.999)!;
  const pixels = Math.round((width * length) / metres);
  const bar = element('path', {
    d: `M${x + 0.5} ${base - 7}v4.5h${pixels}v-4.5`,
    fill: 'none',
    stroke: FAINT_INK,
  });
  const words = length >= 1000 ? `${length / 1000} km` : `${Number(length.toPrecision(1))} m`;
  return bar + figure.label(x + pixels + 6, base, words, small) + text;
}

function imageSvg({ images, opacity }: ImageLayer, panel: number, { width, height }: Box): string {
  const image = images.at(Math.min(panel, images.length - 1));
  if (!image) return '';
  const placing = {
    width,
    height,
    preserveAspectRatio: 'none',
    'image-rendering': 'optimizeSpeed',
  };
  return element('image', { ...placing, opacity, href: pngUrl(image) });
}

function legendsOf(layers: readonly { readonly legend?: Legend }[]): Legend[] {
  return layers.flatMap(({ legend }) => legend ?? []);
}

function drawPanels(
  { view, isEmpty }: MapContent,
  layers: readonly (FeatureLayer | ImageLayer)[],
  panels: readonly Box[],
  labels: readonly string[],
  scale: number,
): string[] {
  const shapes = layers.map((layer) =>
    layer.kind === 'features' ? shapesSvg(layer, { ...panels[0], view, scale }) : '',
  );
  return panels.map((box, panel) => {
    const { x, y, width, height } = box;
    const content = layers.map((layer, i) =>
      layer.kind === 'images' ? imageSvg(layer, panel, box) : shapes[i],
    );
    const border = { x: x - 0.5, y: y - 0.5, width: width + 1, height: height + 1 };
    const parts = [element('svg', { ...box }, content.join('\n'))];
    const isWholeWorld =
      !view.crs?.geographic &&
      (view.bounds[2] - view.bounds[0]) * (view.crs?.unitMetres ?? 0) > 3e7;
    if (!isWholeWorld) parts.push(element('rect', { ...border, fill: 'none', stroke: RULE }));
    if (isEmpty) {
      parts.push(
        figure.label(x + width / 2, y + height / 2, 'nothing to draw', { 'text-anchor': 'middle' }),
      );
    } else if (panels.length > 1) parts.push(figure.label(x, y - 5, labels[panel] || 'no date'));
    else if (!hasAxes(view, 1)) parts.push(scaleBar(view, box));
    else
      parts.push(
        figure.bottomAxis(box, ticksOf(view, 0, width)),
        figure.leftAxis(box, ticksOf(view, 1, height)),
      );
    return parts.join('');
  });
}

export async function drawMap(
  frames: readonly StyledFrame[],
  options: MapOptions & PictureOptions,
  job: Job,
): Promise<Drawing> {
  const content = await readMap(frames, options, LIMITS, job);
  const { view } = content;
  const { scale = 1 } = options;
  const [lowest] = content.layers;
  const labels = lowest.kind === 'raster' ? lowest.dates.map(({ label }) => label) : [];
  const layoutFor = (legendWidth: number): Layout =>
    layOut(view, Math.max(1, labels.length), legendWidth, options);
  const expected = content.layers.map((layer) => {
    if (layer.kind === 'features') return figure.drawLegends(legendsOf([layer]), 0).width;
    return layer.style.rgb || layer.style.legend === false ? 0 : USUAL_LEGEND_WIDTH;
  });
  const [size] = layoutFor(Math.max(...expected)).panels;
  const grid = gridOf(view, Math.ceil(size.width * scale), Math.ceil(size.height * scale));
  const layers: (FeatureLayer | ImageLayer)[] = [];
  for (const layer of content.layers) {
    layers.push(layer.kind === 'raster' ? await readImages('plot', layer, grid, job) : layer);
  }
  const legendWidth = figure.drawLegends(legendsOf(layers), 0).width;
  const { panels, legendX, width, height } = layoutFor(Math.max(legendWidth, ...expected));
  const [top, bottom] = figure.marginsOf(options);
  const legends = figure.drawLegends(legendsOf(layers), height - top - bottom - AXIS_HEIGHT);
  const parts = [
    ...drawPanels(content, layers, panels, labels, scale),
    figure.moved(legendX, top, legends.svg),
  ];
  const full = options.height ?? Math.max(height, top + legends.height + bottom);
  return figure.sheet({ svg: parts.join('\n'), width, height: full }, options);
}
