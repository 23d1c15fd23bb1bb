// What all pictures share: text, axes, legends and the sheet around them.
import type { Legend, Tick } from './coloring.js';
import { element, escapeText, shortened, type Attributes } from './markup.js';
import type { OutputOptions } from './options.js';
import { toHex } from './ramps.js';

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Markup with its top left corner at the origin. */
export interface Drawing {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

export const PADDING = 14;
export const FAINT_INK = '#5f6368';
export const RULE = '#b8bcc2';
export const LEGEND_GAP = 18;
const FONTS = "'DejaVu Sans Condensed', Arial, Helvetica, sans-serif";
const LONGEST_LABEL = 28;
const [BAR_WIDTH, SWATCH_STEP, HEADING_HEIGHT] = [13, 18, 20];

/** About how wide a text is, since no font is at hand to measure it. */
export function textWidth(text: string, size: number = 11): number {
  let ems = 0;
  for (const character of text) {
    if (/[ilj.,:;'| ftr()]/.test(character)) ems += 0.34;
    else ems += character > '\u2e7f' ? 1 : /[A-Zmw−]/.test(character) ? 0.75 : 0.58;
  }
  return Math.ceil(ems * size);
}

export function label(x: number, y: number, text: string, more: Attributes = {}): string {
  return element('text', { x, y, ...more }, escapeText(text));
}

export function fitted(text: string, width: number, size: number = 11): string {
  let most = Math.min(text.length, Math.ceil(width / 3));
  while (most > 1 && textWidth(shortened(text, most), size) > width) most--;
  return shortened(text, most);
}

export function moved(x: number, y: number, svg: string): string {
  return element('g', { transform: `translate(${Math.round(x)} ${Math.round(y)})` }, svg);
}

export function widestLabel(items: readonly { readonly label: string }[]): number {
  return Math.max(0, ...items.map((item) => textWidth(shortened(item.label, LONGEST_LABEL))));
}

export function bottomAxis({ x, y, width, height }: Box, ticks: readonly Tick[]): string {
  const every = Math.ceil(((widestLabel(ticks) + 10) * ticks.length) / (1.15 * width));
  const marks = ticks.map((tick, i) => {
    const at = Math.round(x + tick.share * width) + 0.5;
    const mark = element('path', { d: `M${at} ${y + height}v4`, stroke: RULE });
    if (i % every > 0) return mark;
    return mark + label(at, y + height + 16, tick.label, { 'text-anchor': 'middle' });
  });
  return element('g', { fill: FAINT_INK }, marks.join(''));
}

export function leftAxis({ x, y, height }: Box, ticks: readonly Tick[]): string {
  const every = Math.ceil((12 * ticks.length) / height);
  const marks = ticks.map((tick, i) => {
    const at = Math.round(y + (1 - tick.share) * height) - 0.5;
    const mark = element('path', { d: `M${x} ${at}h-4`, stroke: RULE });
    if (i % every > 0) return mark;
    return mark + label(x - 7, at + 4, tick.label, { 'text-anchor': 'end' });
  });
  return element('g', { fill: FAINT_INK }, marks.join(''));
}

function barSvg({ colors, ticks, beyond }: NonNullable<Legend['bar']>, height: number): string {
  const point = (y: number, tip: number, color: number): string =>
    element('path', { d: `M0 ${y}h${BAR_WIDTH}l${-BAR_WIDTH / 2} ${tip}z`, fill: toHex(color) });
  // Strips and not a gradient, whose id would clash between pictures on one page.
  const strips = Array.from({ length: Math.ceil(height / 2) }, (_, i) => {
    const color = colors[Math.floor((1 - (2 * i + 1) / (height + 1)) * colors.length)];
    const size = Math.min(3, height - 2 * i);
    return element('rect', { y: 2 * i, width: BAR_WIDTH, height: size, fill: toHex(color) });
  });
  const marks = ticks.map((tick) => {
    const y = Math.round((1 - tick.share) * (height - 1)) + 0.5;
    const mark = element('path', { d: `M${BAR_WIDTH} ${y}h4`, stroke: FAINT_INK });
    return mark + label(BAR_WIDTH + 7, y + 4, tick.label);
  });
  const low = beyond[0] ? point(height, 8, colors[0]) : '';
  const high = beyond[1] ? point(0, -8, colors.at(-1)!) : '';
  // A pale end would fade into the sheet.
  const [tipLow, tipHigh] = beyond.map((isPointed) => (isPointed ? 8 : 0));
  const corners = `0 0 ${BAR_WIDTH / 2} ${-tipHigh} ${BAR_WIDTH} 0V${height}L${BAR_WIDTH / 2} ${height + tipLow} 0 ${height}`;
  const edge = element('path', { d: `M${corners}z`, fill: 'none', stroke: '#0002' });
  return [...strips, low, high, edge, ...marks].join('');
}

function drawLegend({ title, bar, swatches }: Legend, barHeight: number): Drawing {
  const heading = shortened(title, LONGEST_LABEL);
  const parts = heading ? [label(0, 10, heading, { 'font-size': 12 })] : [];
  let y = heading ? HEADING_HEIGHT : 0;
  if (bar) {
    parts.push(moved(0, y + 6, barSvg(bar, barHeight)));
    y += barHeight + 22;
  }
  for (const swatch of swatches) {
    const size = { width: BAR_WIDTH, height: BAR_WIDTH, rx: 2 };
    parts.push(element('rect', { y, ...size, fill: toHex(swatch.color), stroke: '#0002' }));
    parts.push(label(BAR_WIDTH + 7, y + 11, shortened(swatch.label, LONGEST_LABEL)));
    y += SWATCH_STEP;
  }
  const labels = BAR_WIDTH + 7 + widestLabel([...(bar?.ticks ?? []), ...swatches]);
  return { svg: parts.join(''), width: Math.max(labels, textWidth(heading, 12)), height: y };
}

/** Legends one below another. Their bars share what room the rest leave of `height`. */
export function drawLegends(legends: readonly Legend[], height: number): Drawing {
  const shown = legends.filter(({ bar, swatches }) => bar ?? swatches.length > 0);
  const fixed = shown.reduce((total, legend) => total + drawLegend(legend, 0).height + 8, 0);
  const bars = shown.filter(({ bar }) => bar).length;
  const barHeight = Math.round(Math.max(90, Math.min(220, (height - fixed) / (bars || 1))));
  let all: Drawing = { svg: '', width: 0, height: 0 };
  for (const legend of shown) {
    const { svg, width, height: own } = drawLegend(legend, barHeight);
    const y = all.height && all.height + 8;
    all = { svg: all.svg + moved(0, y, svg), width: Math.max(all.width, width), height: y + own };
  }
  return all;
}

/** The room that the title takes at the top, and the caption at the bottom. */
export function marginsOf({ title, caption }: OutputOptions): [top: number, bottom: number] {
  return [PADDING + (title ? 28 : 0), PADDING + (caption ? 18 : 0)];
}

export function svgElement({ svg, width, height }: Drawing): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    'font-family': FONTS,
    'font-size': 11,
    fill: '#202124',
  };
  return element('svg', attributes, svg);
}

/** A whole picture: the drawing on white, with its title and caption. */
export function sheet({ svg, width, height }: Drawing, { title, caption }: OutputOptions): Drawing {
  const room = width - 2 * PADDING;
  const small = { 'font-size': 10, fill: FAINT_INK };
  const parts = [
    element('rect', { width, height, fill: '#fff' }),
    title && label(PADDING, PADDING + 14, fitted(title, room, 16), { 'font-size': 16 }),
    svg,
    caption && label(PADDING, height - PADDING + 2, fitted(caption, room, 10), small),
  ];
  return {
    svg: svgElement({ svg: parts.filter(Boolean).join('\n'), width, height }),
    width,
    height,
  };
}
