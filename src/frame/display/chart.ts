// A line chart of numbers against time, or against other numbers.
import { scaleLinear } from 'd3-scale';
import { checkText, invalidArgument } from '../../engine/arguments.js';
import { GeoframesError, listNames } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import type { NumericColumn } from '../../table/column.js';
import { findField, namesOf, requireField, type Schema } from '../../table/schema.js';
import {
  columnOf,
  concatTables,
  emptyTable,
  selectColumns,
  type Table,
} from '../../table/table.js';
import { optimize } from '../optimizer.js';
import type { Plan } from '../plan.js';
import { bind, tablesOf } from '../query.js';
import { dateLabel, ticksOver, type Swatch } from './coloring.js';
import { valuesOf } from './feature-layer.js';
import * as figure from './figure.js';
import { FAINT_INK, LEGEND_GAP, PADDING, RULE, type Box, type Drawing } from './figure.js';
import { element } from './markup.js';
import type { ChartOptions } from './options.js';
import { formatCount } from './quantities.js';
import { DISTINCT_COLORS, toHex } from './ramps.js';

const MOST_POINTS = 5_000_000;
const MOST_DOTTED_POINTS = 60;
/** Yellow is too faint for a thin line on white. */
const LINE_COLORS = DISTINCT_COLORS.filter((color) => color !== 0xf0e442);
const CROWD_COLOR = 0xc4c7cc;

interface Columns {
  readonly x: string;
  readonly y: readonly string[];
  readonly by: string | undefined;
}

/** Points in order of x. A y of NaN is a gap. */
interface Series {
  readonly label: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

type Range = readonly [number, number];

function columnsOf(schema: Schema, options: ChartOptions): Columns {
  const typed = (option: string, name: unknown, types: readonly string[]): string => {
    const field = requireField(schema, checkText(`plot: ${option}`, name), 'plot');
    if (types.includes(field.type)) return field.name;
    const message = `plot: ${option} must be of type ${types.join(' or ')}, and '${field.name}' is of type ${field.type}.`;
    throw new GeoframesError('TYPE_MISMATCH', message);
  };
  const lacking = (what: string, option: string): never => {
    const message = `plot: the frame has no column of ${what}. Name one of ${listNames(namesOf(schema))} as \`${option}\`.`;
    throw new GeoframesError('INVALID_ARGUMENT', message);
  };
  const firstDate = schema.find(({ type }) => type === 'date')?.name;
  const x = typed('x', options.x ?? firstDate ?? lacking('dates', 'x'), ['date', 'number']);
  const by =
    options.by === undefined
      ? undefined
      : typed('by', options.by, ['string', 'number', 'boolean', 'date', 'bigint']);
  const numbers = namesOf(
    schema.filter(({ name, type }) => type === 'number' && name !== x && name !== by),
  );
  const y = [options.y ?? (numbers.length > 0 ? numbers : lacking('numbers to draw', 'y'))].flat();
  if (y.length === 0) throw invalidArgument('plot: y', 'one column or more', y);
  return { x, by, y: y.map((name) => typed('y', name, ['number', 'boolean'])) };
}

function seriesOf(table: Table, { x, y, by }: Columns): Series[] {
  const numbers = (name: string): Float64Array => columnOf<NumericColumn>(table, name).values;
  const xs = numbers(x);
  const keys = by === undefined ? undefined : valuesOf(by, columnOf(table, by), table.rowCount);
  const groups = new Map<number, number[]>();
  for (let row = 0; row < table.rowCount; row++) {
    if (!Number.isFinite(xs[row])) continue;
    const key = keys?.arrays[0][row] ?? 0;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }
  const nameOf = (key: number): string =>
    Number.isNaN(key)
      ? 'missing'
      : (keys!.names?.[key] ?? (keys!.isDate ? dateLabel(key) : String(key)));
  return [...groups].flatMap(([key, rows]) => {
    rows.sort((a, b) => xs[a] - xs[b]);
    return y.map((name) => {
      const ys = numbers(name);
      return {
        label: !keys ? name : y.length > 1 ? `${nameOf(key)}: ${name}` : nameOf(key),
        x: Float64Array.from(rows, (row) => xs[row]),
        y: Float64Array.from(rows, (row) => (Number.isFinite(ys[row]) ? ys[row] : NaN)),
      };
    });
  });
}

function rangeOf(arrays: readonly Float64Array[]): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [0, 1];
}

/** The runs between gaps, in pixels. Of the points in a sliver of a pixel, four outline the rest. */
function runsOf({ x, y }: Series, xRange: Range, yRange: Range, box: Box): number[][][] {
  const across = scaleLinear(xRange, [box.x, box.x + box.width]);
  const down = scaleLinear(yRange, [box.y + box.height, box.y]);
  const runs: number[][][] = [[]];
  for (let first = 0, end = 1; first < x.length; first = end++) {
    if (Number.isNaN(y[first])) {
      if (runs[runs.length - 1].length > 0) runs.push([]);
      continue;
    }
    let [low, high] = [first, first];
    const edge = across.invert(across(x[first]) + 0.25);
    for (; end < x.length && x[end] <= edge && !Number.isNaN(y[end]); end++) {
      if (y[end] < y[low]) low = end;
      if (y[end] > y[high]) high = end;
    }
    for (const i of new Set([first, low, high, end - 1].sort((a, b) => a - b))) {
      runs[runs.length - 1].push(
        [across(x[i]), down(y[i])].map((pixels) => Math.round(10 * pixels) / 10),
      );
    }
  }
  return runs.filter(({ length }) => length > 0);
}

function lineSvg(runs: readonly number[][][], color: number, isDotted: boolean): string {
  const stroke = {
    stroke: toHex(color),
    fill: 'none',
    'stroke-linejoin': 'round',
    'stroke-linecap': 'round',
  };
  const line = runs.map((run) => `M${run.map((point) => point.join(' ')).join('L')}`).join('');
  // A point between two gaps would not be seen otherwise.
  const dots = runs.flatMap((run) => (isDotted || run.length === 1 ? run : []));
  const width = color === CROWD_COLOR ? 1 : 1.8;
  return (
    element('path', { ...stroke, 'stroke-width': width, d: line }) +
    dots
      .map(([cx, cy]) => element('circle', { cx, cy, r: 1.5 * width, fill: toHex(color) }))
      .join('')
  );
}

function draw(
  series: readonly Series[],
  columns: Columns,
  isDate: boolean,
  options: ChartOptions,
): Drawing {
  const { width = 800, height = Math.max(100, Math.round(width / 2)) } = options;
  const colorOf = (i: number): number => LINE_COLORS[i] ?? CROWD_COLOR;
  const swatches: Swatch[] = series
    .slice(0, LINE_COLORS.length)
    .map(({ label }, i) => ({ label, color: colorOf(i) }));
  const others = series.length - swatches.length;
  if (others > 0) swatches.push({ label: `${formatCount(others)} more`, color: CROWD_COLOR });
  const hasLegend = columns.by !== undefined || columns.y.length > 1;
  const legend = figure.drawLegends(hasLegend ? [{ title: columns.by ?? '', swatches }] : [], 0);
  const xRange = rangeOf(series.map(({ x }) => x));
  const yCount = Math.max(2, Math.round(height / 70));
  const [low, high] = scaleLinear(rangeOf(series.map(({ y }) => y)), [0, 1])
    .nice(yCount)
    .domain();
  const yTicks = ticksOver(low, high, yCount);
  const [above, below] = figure.marginsOf(options);
  const [x, y] = [
    PADDING + figure.widestLabel(yTicks) + 7,
    above + (columns.y.length === 1 ? 22 : 6),
  ];
  const right = PADDING + (legend.width ? legend.width + LEGEND_GAP : 24);
  const box = {
    x,
    y,
    width: Math.max(10, width - x - right),
    height: Math.max(10, height - y - below - 34),
  };
  const inner = { ...box, x: x + 8, width: Math.max(1, box.width - 16) };
  const across = (share: number): string =>
    `M${x} ${Math.round(y + (1 - share) * box.height) - 0.5}h${box.width}`;
  const lines = series.map((each, i) => {
    const isDotted = each.x.length <= MOST_DOTTED_POINTS && i < LINE_COLORS.length;
    return lineSvg(runsOf(each, xRange, [low, high], inner), colorOf(i), isDotted);
  });
  const name = (text: string): string => figure.fitted(text, box.width);
  const parts = [
    element('path', { d: yTicks.map(({ share }) => across(share)).join(''), stroke: '#e8eaed' }),
    element('path', { d: across(0), stroke: RULE }),
    figure.leftAxis(box, series.length > 0 ? yTicks : []),
    figure.bottomAxis(
      inner,
      series.length > 0 ? ticksOver(...xRange, Math.max(2, box.width / 100), isDate) : [],
    ),
    figure.label(x + box.width / 2, y + box.height + 33, name(columns.x), {
      'text-anchor': 'middle',
      fill: FAINT_INK,
    }),
    columns.y.length === 1
      ? figure.label(PADDING, y - 12, name(columns.y[0]), { fill: FAINT_INK })
      : '',
    ...lines.reverse(),
    figure.moved(x + box.width + LEGEND_GAP, y, legend.svg),
  ];
  return figure.sheet({ svg: parts.join('\n'), width, height }, options);
}

export async function drawChart(plan: Plan, options: ChartOptions, job: Job): Promise<Drawing> {
  const node = await bind(plan, job);
  const columns = columnsOf(node.schema, options);
  const names = [...new Set([columns.x, ...columns.y, columns.by ?? columns.x])];
  const tables = [selectColumns(emptyTable(node.schema), names)];
  let points = 0;
  for await (const table of tablesOf(await optimize(node, names), job)) {
    tables.push(selectColumns(table, names));
    if ((points += table.rowCount * columns.y.length) <= MOST_POINTS) continue;
    const message = `plot: the chart has over ${formatCount(MOST_POINTS)} points. Group, filter or sample the rows first.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message);
  }
  const isDate = findField(node.schema, columns.x)!.type === 'date';
  return draw(seriesOf(concatTables(tables), columns), columns, isDate, options);
}
