// Features with their colours, in the CRS of a map.
import { checkText } from '../../engine/arguments.js';
import { GeoframesError } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import { columnKind, type Column } from '../../table/column.js';
import { namesOf, requireField, type Schema } from '../../table/schema.js';
import {
  columnOf,
  concatTables,
  emptyTable,
  selectColumns,
  type Table,
} from '../../table/table.js';
import type { Crs } from '../../vector/crs/crs.js';
import { boundsOf, type Bounds } from '../../vector/geometry/bounds.js';
import { crsOf, geometriesOf, GEOMETRY } from '../../vector/geometry/column.js';
import type { GeometryColumn } from '../../vector/geometry/layout.js';
import { optimize } from '../optimizer.js';
import type { Bound } from '../plan.js';
import { tablesOf } from '../query.js';
import type { Style } from './check-options.js';
import { coloringOf, withMissing, type Legend, type Values } from './coloring.js';
import { placeOnMap } from './place-on-map.js';
import { DISTINCT_COLORS, MISSING_COLOR, parseColor } from './ramps.js';
import { formatCount } from './quantities.js';

/** How all features of a layer are drawn, but for their colours. */
export interface Pen {
  readonly fill: boolean;
  /** Of filled polygons and of points. */
  readonly outline: number | null;
  readonly edgeWidth: number;
  readonly lineWidth: number;
  readonly radius: number;
  readonly arrows: boolean;
  readonly opacity: number;
}

export interface FeatureLayer {
  readonly kind: 'features';
  readonly geometries: GeometryColumn;
  /** The columns that were read. */
  readonly schema: Schema;
  readonly table: Table;
  readonly colors: Int32Array;
  readonly pen: Pen;
  readonly legend?: Legend;
}

export interface FeatureRequest {
  readonly verb: string;
  readonly style: Style;
  /** From 0 for the lowest layer. */
  readonly position: number;
  readonly keepsAttributes: boolean;
  readonly mostVertices: number;
}

const INK = 0x222222;
const PALE_OUTLINE = 0x9aa0a6;
const FLOCK_COLUMNS = ['members', 'size', 'start', 'end', 'steps'];

/** Text, booleans and the like become positions in a list of names. */
export function valuesOf(name: string, column: Column, rowCount: number): Values {
  if (column.type === 'number' || column.type === 'date') {
    return { name, arrays: [column.values], isDate: column.type === 'date' };
  }
  const kind = columnKind(column.type);
  const codes = new Map<string, number>();
  const values = Float64Array.from({ length: rowCount }, (_, row) => {
    if (kind.isMissing(column, row)) return NaN;
    const value = kind.get(column, row) as string | string[];
    const text = Array.isArray(value) ? value.join(', ') : String(value);
    if (!codes.has(text)) codes.set(text, codes.size);
    return codes.get(text)!;
  });
  return { name, arrays: [values], names: [...codes.keys()] };
}

async function readAll(
  node: Bound,
  names: string[],
  request: FeatureRequest,
  job: Job,
): Promise<Table> {
  const { verb, mostVertices } = request;
  const tables = [selectColumns(emptyTable(node.schema), names)];
  let vertices = 0;
  for await (const table of tablesOf(await optimize(node, names), job)) {
    tables.push(selectColumns(table, names));
    if ((vertices += geometriesOf(table).xy.length / 2) <= mostVertices) continue;
    const message = `${verb}: a layer has over ${formatCount(mostVertices)} vertices. Filter, sample or simplify it first, or rasterize it.`;
    throw new GeoframesError('LIMIT_EXCEEDED', message);
  }
  return concatTables(tables);
}

function penOf({ style, position }: FeatureRequest, count: number, isFlocks: boolean): Pen {
  const isBare = position > 0 && style.column === undefined && style.color === undefined;
  const fill = style.fill ?? !isBare;
  const bySize = (few: number, many: number, crowd: number): number =>
    count <= 300 ? few : count <= 5000 ? many : crowd;
  // White edges would hide a crowd of small features.
  const { outline = count <= 5000 ? 'white' : false } = style;
  return {
    fill,
    outline: outline === false ? null : parseColor('outline', outline),
    edgeWidth: style.lineWidth ?? (fill ? bySize(0.6, 0.2, 0.2) : bySize(1, 0.5, 0.25)),
    lineWidth: style.lineWidth ?? (isFlocks ? bySize(2.5, 1.2, 0.6) : bySize(1.4, 0.8, 0.4)),
    radius: style.radius ?? bySize(3.5, 2, 1),
    arrows: style.arrows ?? isFlocks,
    opacity: style.opacity ?? 1,
  };
}

/** White edges would let pale features fade into the sheet. */
function penFor(colors: Int32Array, pen: Pen, { outline }: Style): Pen {
  const isPale = (color: number): boolean =>
    0.3 * (color >> 16) + 0.6 * ((color >> 8) & 255) + 0.1 * (color & 255) > 235;
  const needsGrey = outline === undefined && pen.outline !== null && colors.some(isPale);
  return needsGrey ? { ...pen, outline: PALE_OUTLINE } : pen;
}

export async function readFeatures(
  node: Bound,
  crs: Crs | null,
  request: FeatureRequest,
  job: Job,
): Promise<FeatureLayer> {
  const { verb, style, position, keepsAttributes } = request;
  const all = namesOf(node.schema);
  const isFlocks = FLOCK_COLUMNS.every((name) => all.includes(name));
  const { column = isFlocks && style.color === undefined ? 'size' : undefined } = style;
  if (column !== undefined) {
    const { type } = requireField(node.schema, checkText(`${verb}: column`, column), verb);
    if (type === 'geometry' || type === 'tile') {
      throw new GeoframesError(
        'TYPE_MISMATCH',
        `${verb}: the ${type} '${column}' cannot give colours.`,
      );
    }
  }
  const schema = node.schema.filter(
    ({ name }) => keepsAttributes || name === GEOMETRY || name === column,
  );
  const table = await readAll(node, namesOf(schema), request, job);
  const geometries = await placeOnMap(geometriesOf(table), crsOf(schema), crs, verb, job.warn);
  const pen = penOf(request, table.rowCount, isFlocks);
  const layer = { kind: 'features', geometries, schema, table, pen } as const;
  const colors = new Int32Array(table.rowCount);
  if (column === undefined) {
    const given = style.color ?? (pen.fill ? undefined : style.outline || undefined);
    const color = given ? parseColor('color', given) : position > 0 ? INK : DISTINCT_COLORS[0];
    const swatches = [{ color, label: style.legend || '' }];
    return {
      ...layer,
      colors: colors.fill(color),
      pen: penFor(colors, pen, style),
      legend: style.legend ? { title: '', swatches } : undefined,
    };
  }
  const values = valuesOf(column, columnOf(table, column), table.rowCount);
  const [numbers] = values.arrays;
  const isBySize = style.column === undefined && !style.breaks && !style.stretch;
  const categories = style.categories ?? (isBySize && new Set(numbers).size <= 7);
  const { colorOf, legend } = coloringOf(verb, values, { stretch: 'minmax', ...style, categories });
  numbers.forEach(
    (value, row) => (colors[row] = Number.isNaN(value) ? MISSING_COLOR : colorOf(value)),
  );
  const full = numbers.some(Number.isNaN) ? withMissing(legend) : legend;
  const shown = style.legend === false ? undefined : full;
  return { ...layer, colors, pen: penFor(colors, pen, style), legend: shown };
}

export function partBounds({ partRings, ringVertices, xy }: GeometryColumn, part: number): Bounds {
  return boundsOf(xy, ringVertices[partRings[part]], ringVertices[partRings[part + 1]]);
}
