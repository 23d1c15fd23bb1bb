// The functions of tile rows: statistics of a tile's pixels, and tests on its extent.
import type { BoxedColumn, Column, NumericColumn } from '../table/column.js';
import { valuesOf, type Call, type ExpressionFunction } from '../table/expression/function.js';
import type { Term } from '../table/expression/tree.js';
import { parseStatistic, resultType, type Statistic } from '../table/stats/statistic.js';
import type { TileColumn } from './tile-column.js';

const REDUCERS = `count missing sum mean min max variance std median mode minority variety
  histogram fractions first last`.split(/\s+/);

async function reduce({ args }: Call, statistic: Statistic): Promise<Column> {
  const { reduceTiles } = await import('./tile-work/reduce.js');
  return reduceTiles(args[0].column as TileColumn, statistic);
}

function reducer(name: string): ExpressionFunction {
  const statistic = parseStatistic(name, name);
  const apply = (call: Call): Promise<Column> => reduce(call, statistic);
  return { name, takes: ['tile'], gives: resultType(statistic), apply };
}

const fixedNumbers = (term: Term): number[] =>
  term.kind === 'constant' ? [...(term.column as NumericColumn).values] : [];

const percentile: ExpressionFunction = {
  name: 'percentile',
  takes: ['tile', 'number'],
  gives: 'number',
  check([, percent]) {
    const [value] = fixedNumbers(percent);
    return value >= 0 && value <= 100 ? undefined : 'the percentile must be fixed, from 0 to 100';
  },
  apply: (call) => reduce(call, { kind: 'quantile', share: valuesOf(call.args[1])[0] / 100 }),
};

function ofExtents(call: Call, compute: (extent: readonly number[]) => number): Float64Array {
  const { items } = call.args[0].column as BoxedColumn;
  const out = call.output();
  for (let row = 0; row < out.length; row++) {
    const item = items[row];
    const isBox = Array.isArray(item) && item.length === 4;
    out[row] = isBox ? compute(item as number[]) : NaN;
  }
  return out;
}

function checkBox([, ...box]: readonly Term[]): string | undefined {
  const numbers = box.flatMap(fixedNumbers);
  const isBox = numbers.length === 4 && numbers[0] <= numbers[2] && numbers[1] <= numbers[3];
  return isBox ? undefined : 'the box must be four fixed numbers: west, south, east, north';
}

function intersects(call: Call): Float64Array {
  const [west, south, east, north] = call.args.slice(1).flatMap((arg) => [...valuesOf(arg)]);
  // A tile that only touches the box's edge has no pixel in it, unless the box is a point or line.
  const meets = (low: number, high: number, from: number, to: number): boolean =>
    from === to ? low <= from && from <= high : low < to && from < high;
  return ofExtents(
    call,
    (e) => +(meets(e[0], e[2], west, east) && meets(e[1], e[3], south, north)),
  );
}

const BOX_TEST = {
  name: 'intersects',
  gives: 'boolean',
  check: checkBox,
  apply: intersects,
} as const;

export const RASTER_FUNCTIONS: readonly ExpressionFunction[] = [
  ...REDUCERS.map(reducer),
  percentile,
  { ...BOX_TEST, takes: ['object', 'numbers'] },
  { ...BOX_TEST, takes: ['object', 'number', 'number', 'number', 'number'] },
  ...['west', 'south', 'east', 'north'].map((name, side): ExpressionFunction => ({
    name,
    takes: ['object'],
    gives: 'number',
    apply: (call) => ofExtents(call, (extent) => extent[side]),
  })),
];
