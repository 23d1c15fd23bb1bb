import { checkText, invalidArgument } from '../../engine/arguments.js';
import { GeoframesError, listNames } from '../../engine/errors.js';
import { tableFromValues, valuesByKey, type TypedTable } from '../../table/from-rows.js';
import { unclashedName } from '../../table/schema.js';
import { withColumns } from '../../table/table.js';
import type { CrsInput } from '../crs/crs.js';
import { GeometryBuilder } from '../geometry/builder.js';
import { GEOMETRY, geometryField } from '../geometry/column.js';
import { addGeoJSONGeometry } from '../geometry/from-geojson.js';
import { Dimension, GeometryType, type GeometryColumn } from '../geometry/layout.js';
import { FEATURE_ID, legacyCrs, notGeoJSON, objectType } from './geojson/conventions.js';
import { placed } from './place.js';
import { nonFiniteVertex } from './vertices.js';
import { parseWkt } from './wkt.js';

export { checkLongitudeLatitude } from './geojson/conventions.js';

type Members = Readonly<Record<string, unknown>>;
type Values = Map<string, unknown[]>;

function buildGeometries(
  rowCount: number,
  rowsName: string,
  addRow: (row: number, builder: GeometryBuilder) => void,
): GeometryColumn {
  const builder = new GeometryBuilder(rowCount);
  try {
    for (let row = 0; row < rowCount; row++) addRow(row, builder);
  } catch (thrown) {
    throw placed(thrown, `${rowsName} ${builder.rowCount}`);
  }
  return builder.finish();
}

function withGeometry(values: Values, geometries: GeometryColumn, origin: string): TypedTable {
  const renamed = unclashedName(GEOMETRY, new Set(values.keys()), 2);
  const { schema, table } = tableFromValues(
    geometries.types.length,
    Array.from(values, ([name, items]) => [name === GEOMETRY ? renamed : name, items] as const),
    origin,
  );
  return {
    schema: [...schema, geometryField(null)],
    table: withColumns(table, [[GEOMETRY, geometries]]),
  };
}

function asFeature(item: unknown, index: number): Members {
  if (typeof item !== 'object' || item === null) {
    throw invalidArgument(`Feature ${index} of fromGeoJSON`, 'an object', item);
  }
  const members = item as Members;
  if (objectType(members.type) === 'Feature') return members;
  if (members.type === undefined && 'geometry' in members && 'properties' in members) {
    return members;
  }
  if ('coordinates' in members || 'geometries' in members) return { geometry: members };
  throw placed(notGeoJSON(members.type), 'fromGeoJSON');
}

function propertiesOf({ properties }: Members): object {
  // PHP writes an empty object as an empty array.
  return Array.isArray(properties) && properties.length === 0 ? {} : (properties ?? {});
}

/** Puts the features' own ids first, unless they only repeat a property. */
function withIds(values: Values, ids: unknown[]): Values {
  const property = values.get(FEATURE_ID);
  if (ids.every((id, row) => id === undefined || id === null || id === property?.[row])) {
    return values;
  }
  return new Map([[unclashedName(FEATURE_ID, new Set(values.keys()), 2), ids], ...values]);
}

/** A snapshot of a FeatureCollection, a list of features, a Feature or a geometry. */
export function tableFromGeoJSON(geojson: unknown): TypedTable & { crs: CrsInput | undefined } {
  const origin = 'fromGeoJSON';
  if (typeof geojson !== 'object' || geojson === null || geojson instanceof Promise) {
    const given = typeof geojson === 'string' ? geojson.slice(0, 40) : geojson;
    throw invalidArgument(`The argument of ${origin}`, 'a parsed GeoJSON object', given);
  }
  const root = geojson as Members;
  const isCollection = root.type !== 'Feature' && Array.isArray(root.features);
  const items = isCollection ? root.features : Array.isArray(geojson) ? geojson : [root];
  const features = Array.from(items as unknown[], asFeature);
  const geometries = buildGeometries(features.length, `${origin}, feature`, (row, builder) =>
    addGeoJSONGeometry(features[row].geometry, builder),
  );
  const ids = features.map((feature) => feature.id);
  const values = withIds(valuesByKey(features.map(propertiesOf), origin), ids);
  const first = features.at(0);
  const crs = root.crs ?? first?.crs ?? (first?.geometry as Members | undefined)?.crs;
  return { ...withGeometry(values, geometries, origin), crs: legacyCrs(crs) };
}

function coordinateOf(value: unknown, name: string): number {
  if (value === null || value === undefined || Number.isNaN(value)) return NaN;
  if (typeof value === 'string' && value.trim() === '') return NaN;
  const coordinate = typeof value === 'string' ? Number(value) : value;
  if (Number.isFinite(coordinate)) return coordinate as number;
  throw invalidArgument(`'${name}'`, 'a finite number', value);
}

export function addPoint(x: number, y: number, builder: GeometryBuilder): void {
  if (Number.isNaN(x) || Number.isNaN(y)) return builder.addMissing();
  if (!Number.isFinite(x + y)) throw nonFiniteVertex();
  builder.addVertex(x, y);
  builder.endPart(Dimension.Point);
  builder.endRow(GeometryType.Point);
}

export function addWkt(text: unknown, builder: GeometryBuilder): void {
  if (text === null || text === undefined || text === '') builder.addMissing();
  else parseWkt(checkText('Well-known text', text), builder);
}

/** A snapshot of rows whose geometry is a GeoJSON `geometry` field, or is in the named fields. */
export function tableFromGeometryRows(
  rows: readonly object[],
  { x, y, wkt }: { readonly x?: string; readonly y?: string; readonly wkt?: string },
  origin: string = 'fromRows',
): TypedTable {
  if ((x === undefined) !== (y === undefined) || (x !== undefined && wkt !== undefined)) {
    throw new GeoframesError('INVALID_ARGUMENT', `${origin} takes both x and y, or wkt alone.`);
  }
  const values = valuesByKey(rows, origin);
  const valuesOf = (name: string): readonly unknown[] => {
    if (values.has(name) || rows.length === 0) return values.get(name) ?? [];
    throw new GeoframesError(
      'UNKNOWN_COLUMN',
      `${origin}: the rows have no field '${name}', only ${listNames(values.keys())}. ` +
        'Name the fields of the geometry with the options x and y, or wkt.',
    );
  };
  let addRow: (row: number, builder: GeometryBuilder) => void;
  if (x !== undefined && y !== undefined) {
    const [xs, ys] = [valuesOf(x), valuesOf(y)];
    addRow = (row, to) => addPoint(coordinateOf(xs[row], x), coordinateOf(ys[row], y), to);
  } else {
    const shapes = valuesOf(wkt ?? GEOMETRY);
    const add = wkt === undefined ? addGeoJSONGeometry : addWkt;
    addRow = (row, to) => add(shapes[row], to);
    values.delete(wkt ?? GEOMETRY);
  }
  return withGeometry(values, buildGeometries(rows.length, `${origin}, row`, addRow), origin);
}
