// From values to colours, and the legend that leads back.
import { scaleLinear, scaleUtc } from 'd3-scale';
import { GeoframesError } from '../../engine/errors.js';
import { formatDate } from '../../table/dates.js';
import type { ColorOptions } from './options.js';
import type { Image } from './png.js';
import { DISTINCT_COLORS, MISSING_COLOR, OTHER_COLOR, parseColor, rampColors } from './ramps.js';

export interface Tick {
  /** From 0 at the low end to 1 at the high. */
  readonly share: number;
  readonly label: string;
}

export interface Swatch {
  readonly color: number;
  readonly label: string;
}

export interface Legend {
  readonly title: string;
  /** A bar of colours, whose ends are pointed where values lie beyond them. */
  readonly bar?: {
    readonly colors: readonly number[];
    readonly ticks: readonly Tick[];
    readonly beyond: readonly [low: boolean, high: boolean];
  };
  readonly swatches: readonly Swatch[];
}

export interface Coloring {
  /** The value is not NaN. */
  readonly colorOf: (value: number) => number;
  readonly legend: Legend;
}

/** Numbers, dates as milliseconds, or positions in `names`. NaN is missing. */
export interface Values {
  readonly name: string;
  readonly arrays: readonly Float64Array[];
  readonly names?: readonly string[];
  readonly isDate?: boolean;
}

const MOST_SORTED = 200_000;
const MOST_CATEGORIES = 10_000_000;
const RAMP_STEPS = 256;

/** The finite values in order: of many, an even sample with the least and the greatest. */
function sortedSample(arrays: readonly Float64Array[]): Float64Array {
  let [count, least, greatest] = [0, Infinity, -Infinity];
  for (const values of arrays) {
    for (const value of values) {
      if (!Number.isFinite(value)) continue;
      count++;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  }
  const sample = new Float64Array(Math.min(count, MOST_SORTED));
  let [seen, taken] = [0, 0];
  for (const values of arrays) {
    for (const value of values) {
      if (!Number.isFinite(value)) continue;
      if (seen++ * sample.length >= taken * count) sample[taken++] = value;
    }
  }
  sample.sort();
  if (count > 0) [sample[0], sample[sample.length - 1]] = [least, greatest];
  return sample;
}

function quantile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
}

function rangeOf(sorted: Float64Array, stretch: ColorOptions['stretch']): readonly number[] {
  if (typeof stretch === 'object') return stretch;
  if (sorted.length === 0) return [0, 1];
  const inner = [quantile(sorted, 0.02), quantile(sorted, 0.98)];
  return stretch === 'percentile' && inner[0] < inner[1]
    ? inner
    : [sorted[0], sorted[sorted.length - 1]];
}

/** A function from a value to a level from 0 to 255. */
function levelsOver([low, high]: readonly number[]): (value: number) => number {
  if (low === high) return (value) => (value < low ? 0 : value > low ? 255 : 128);
  return (value) =>
    Math.max(0, Math.min(255, Math.floor((RAMP_STEPS * (value - low)) / (high - low))));
}

export function dateLabel(time: number): string {
  return formatDate(time)
    .replace(/T00:00:00(\.000)?Z$|(:00)?(\.000)?Z$/, '')
    .replace('T', ' ');
}

export function numberLabel(value: number, digits: number = 15): string {
  const size = Math.abs(value);
  const near = Number(value.toPrecision(digits));
  if (size !== 0 && (size < 1e-5 || size >= 1e12)) return near.toExponential().replace('-', '−');
  return near.toLocaleString('en-US', { maximumFractionDigits: 20 }).replace('-', '−');
}

/** Round values from `low` to `high`, about `count` of them. */
export function ticksOver(low: number, high: number, count: number, isDate = false): Tick[] {
  if (low === high) return [{ share: 0.5, label: isDate ? dateLabel(low) : numberLabel(low, 6) }];
  if (isDate) {
    const scale = scaleUtc([low, high], [0, 1]);
    const times = scale.ticks(count).map(Number);
    const labels = times.map(dateLabel);
    const common = [/-01-01$/, /-01$/].find(
      (end) => labels.length > 1 && labels.every((label) => label.length === 10 && end.test(label)),
    );
    return times.map((time, i) => ({
      share: scale(time),
      label: labels[i].replace(common ?? '', ''),
    }));
  }
  const scale = scaleLinear([low, high], [0, 1]);
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const isYears = low >= 1800 && high <= 2200 && high - low >= count;
  const format = largest < 1e-4 || largest >= 1e12 ? numberLabel : scale.tickFormat(count);
  return scale
    .ticks(count)
    .map((value) => ({ share: scale(value), label: isYears ? String(value) : format(value) }));
}

function byRamp(verb: string, values: Values, options: ColorOptions, title: string): Coloring {
  const sorted = sortedSample(values.arrays);
  const [low, high] = rangeOf(sorted, options.stretch);
  const colors = rampColors(verb, options, RAMP_STEPS);
  const levelOf = levelsOver([low, high]);
  const bar = {
    colors: low === high ? [colors[levelOf(low)]] : colors,
    ticks: ticksOver(low, high, 5, values.isDate),
    beyond: [sorted[0] < low, sorted[sorted.length - 1] > high] as const,
  };
  return {
    colorOf: (value) => colors[levelOf(value)],
    legend: { title, bar: sorted.length > 0 ? bar : undefined, swatches: [] },
  };
}

/** Quantiles, rounded as far as leaves them apart, so that the legend's numbers are the real ones. */
function equalClasses(sorted: Float64Array, count: number, isDate: boolean): number[] {
  const distinct = (edges: number[]): number[] => [...new Set(edges)].filter((x) => x > sorted[0]);
  const exact = distinct(
    Array.from({ length: count - 1 }, (_, i) => quantile(sorted, (i + 1) / count)),
  );
  const rounded = (digits: number): number[] => exact.map((x) => Number(x.toPrecision(digits)));
  const slack = (sorted[sorted.length - 1] - sorted[0]) / 200;
  for (let digits = 3; digits < 16 && !isDate; digits++) {
    const edges = distinct(rounded(digits));
    const isNear = edges.every((edge, i) => Math.abs(edge - exact[i]) <= slack);
    if (edges.length === exact.length && isNear) return edges;
  }
  return exact;
}

function byClass(verb: string, values: Values, options: ColorOptions, title: string): Coloring {
  const { breaks } = options;
  const edges =
    typeof breaks === 'number'
      ? equalClasses(sortedSample(values.arrays), breaks, values.isDate ?? false)
      : breaks!;
  const colors = rampColors(verb, options, edges.length + 1);
  const labels = edges.map((edge) => (values.isDate ? dateLabel(edge) : numberLabel(edge)));
  const labelOf = (i: number): string => {
    if (i === edges.length) return i === 0 ? 'all' : `${labels[i - 1]} or more`;
    return i === 0 ? `under ${labels[0]}` : `${labels[i - 1]} to ${labels[i]}`;
  };
  return {
    colorOf(value) {
      let i = 0;
      while (i < edges.length && value >= edges[i]) i++;
      return colors[i];
    },
    legend: { title, swatches: colors.map((color, i) => ({ color, label: labelOf(i) })).reverse() },
  };
}

function byCategory(verb: string, values: Values, options: ColorOptions, title: string): Coloring {
  const counts = new Map<number, number>();
  for (const array of values.arrays) {
    for (const value of array) if (value === value) counts.set(value, (counts.get(value) ?? 0) + 1);
    if (counts.size <= MOST_CATEGORIES) continue;
    throw new GeoframesError(
      'LIMIT_EXCEEDED',
      `${verb}: '${values.name}' has too many categories.`,
    );
  }
  const textOf = (value: number): string =>
    values.names?.[value] ?? (values.isDate ? dateLabel(value) : String(value));
  const named = new Map(
    Object.entries(typeof options.categories === 'object' ? options.categories : {}),
  );
  // Named categories keep their order and colours whichever of them the data hold.
  let keys = [...named.keys()];
  if (keys.length === 0) {
    const common = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)! || a - b);
    const kept = common.slice(
      0,
      options.ramp ? 2 * DISTINCT_COLORS.length : DISTINCT_COLORS.length,
    );
    const collator = new Intl.Collator('en', { numeric: true });
    keys = values.names
      ? kept.map(textOf).sort(collator.compare)
      : kept.sort((a, b) => a - b).map(textOf);
  }
  const usesRamp = options.ramp !== undefined || keys.length > DISTINCT_COLORS.length;
  const palette = usesRamp ? rampColors(verb, options, keys.length) : DISTINCT_COLORS;
  const swatches = keys.map((key, i): Swatch => {
    const given = named.get(key) ?? key;
    const { label = key, color } = typeof given === 'string' ? { label: given } : given;
    const what = `${verb}: the colour of the category '${key}'`;
    return { label, color: color === undefined ? palette[i] : parseColor(what, color) };
  });
  const byKey = new Map(keys.map((key, i) => [key, swatches[i].color]));
  const colors = new Map<number, number>();
  for (const value of counts.keys()) {
    const color = byKey.get(textOf(value));
    if (color !== undefined) colors.set(value, color);
  }
  const others = counts.size - colors.size;
  if (others > 0) swatches.push({ color: OTHER_COLOR, label: `${numberLabel(others)} more` });
  return { colorOf: (value) => colors.get(value) ?? OTHER_COLOR, legend: { title, swatches } };
}

export function coloringOf(verb: string, values: Values, options: ColorOptions): Coloring {
  const title = options.legend || values.name;
  if (values.names || options.categories) return byCategory(verb, values, options, title);
  return (options.breaks === undefined ? byRamp : byClass)(verb, values, options, title);
}

export function withMissing(legend: Legend): Legend {
  return { ...legend, swatches: [...legend.swatches, { color: MISSING_COLOR, label: 'missing' }] };
}

/** Missing pixels are clear. */
export function paint(values: Float64Array, width: number, colorOf: Coloring['colorOf']): Image {
  const rgba = new Uint8Array(4 * values.length);
  const view = new DataView(rgba.buffer);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isNaN(values[i])) view.setUint32(4 * i, 256 * colorOf(values[i]) + 255);
  }
  return { width, height: values.length / width, rgba };
}

/** An image for each set of three bands. A channel has one stretch in all of them. */
export function paintRgb(
  sets: readonly (readonly Float64Array[])[],
  width: number,
  stretch: ColorOptions['stretch'],
): Image[] {
  const levels = [0, 1, 2].map((channel) =>
    levelsOver(rangeOf(sortedSample(sets.map((bands) => bands[channel])), stretch)),
  );
  return sets.map(([red, green, blue]) => {
    const rgba = new Uint8Array(4 * red.length);
    for (let i = 0; i < red.length; i++) {
      if (Number.isNaN(red[i]) || Number.isNaN(green[i]) || Number.isNaN(blue[i])) continue;
      rgba[4 * i] = levels[0](red[i]);
      rgba[4 * i + 1] = levels[1](green[i]);
      rgba[4 * i + 2] = levels[2](blue[i]);
      rgba[4 * i + 3] = 255;
    }
    return { width, height: red.length / width, rgba };
  });
}
