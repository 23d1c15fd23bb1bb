import { concatArrays, range } from '../../../engine/arrays.js';
import { GeoframesError } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import type { Field } from '../../../table/schema.js';
import type { Crs } from '../../crs/crs.js';
import { crsToWkt } from '../../crs/write.js';
import { isEmptyBounds } from '../../geometry/bounds.js';
import { ByteSink } from '../byte-sink.js';
import { commonType, WITH_Z, type GeometrySummary } from '../geometry-output.js';
import { packLevels, spatialOrder } from '../packed-tree.js';
import type { ColumnSurvey, SurveyedRows } from '../survey.js';
import { writeFlatGeobufPiece } from '../tasks.js';
import type { EncodedRows } from '../value-output.js';
import { FlatWriter, type Fields } from './flatbuffer.js';
import { ColumnField, CrsField, DEFAULT_NODE_SIZE, Header, MAGIC, ValueType } from './layout.js';
import type { FeatureSpec } from './write-piece.js';

const FLUSH_BYTES = 2 ** 20;
const MOST_FIELDS = 2 ** 16;

function valueTypeOf({ type, integer }: Field, { isRich }: ColumnSurvey): number {
  if (integer || type === 'bigint') return ValueType.Long;
  if (type === 'number') return ValueType.Double;
  if (type === 'boolean') return ValueType.Bool;
  if (type === 'string') return ValueType.String;
  if (type === 'date') return ValueType.DateTime;
  return isRich ? ValueType.Json : ValueType.Binary;
}

/** pyogrio cannot open mixed types with heights, so single geometries join their multi type. */
function commonMultiType({ types, bounds }: GeometrySummary): number {
  return commonType({ bounds, types: types.map((type) => (type % WITH_Z <= 3 ? type + 3 : type)) });
}

function crsFields(writer: FlatWriter, crs: Crs): Fields {
  const [authority, code] = /^\w+:\d+$/.test(crs.id ?? '') ? crs.id!.split(':') : [];
  return {
    [CrsField.Authority]: code !== undefined && writer.text(authority),
    [CrsField.Code]: [Number(code ?? 0), 4],
    [CrsField.Wkt]: writer.text(crsToWkt(crs)),
  };
}

function headerOf(
  { geometries, rowCount }: SurveyedRows,
  { fields, valueTypes, hasZ, type }: FeatureSpec,
  crs: Crs | null,
  layer: string,
  nodeSize: number,
): Uint8Array {
  const sink = new ByteSink();
  const writer = new FlatWriter(sink);
  const { bounds } = geometries;
  const columns = fields.map(({ name }, i): Fields => ({
    [ColumnField.Name]: writer.text(name),
    [ColumnField.Type]: [valueTypes[i], 1],
  }));
  sink.text(MAGIC);
  writer.record({
    [Header.Name]: writer.text(layer),
    [Header.Envelope]:
      !isEmptyBounds(bounds) &&
      writer.vector(8, () => bounds.forEach((side) => sink.float64(side))),
    [Header.GeometryType]: [type, 1],
    [Header.HasZ]: [Number(hasZ), 1],
    [Header.Columns]: writer.tables(columns),
    [Header.FeatureCount]: [rowCount, 8],
    [Header.NodeSize]: [nodeSize, 2],
    [Header.Crs]: crs !== null && writer.table(crsFields(writer, crs)),
  });
  return sink.finish();
}

/** The index, then the features in its order. Those without a geometry come last. */
function* indexedFeatures(pieces: readonly EncodedRows[]): Generator<Uint8Array, void> {
  const boxes = concatArrays(pieces.map((piece) => piece.boxes));
  const unplaced = range(0, boxes.length / 4).filter((row) => boxes[4 * row] === Infinity);
  const order = concatArrays([spatialOrder(boxes), unplaced]);
  const pieceOf = concatArrays(pieces.map(({ ends }, i) => new Int32Array(ends.length).fill(i)));
  const rowOf = concatArrays(pieces.map(({ ends }) => range(0, ends.length)));
  const featureAt = (item: number): Uint8Array => {
    const { bytes, ends } = pieces[pieceOf[order[item]]];
    const row = rowOf[order[item]];
    return bytes.subarray(ends[row - 1] ?? 0, ends[row]);
  };
  let sink = new ByteSink(FLUSH_BYTES);
  const flushed = (): Uint8Array => {
    const full = sink.finish();
    sink = new ByteSink(FLUSH_BYTES);
    return full;
  };
  let nodesSoFar = 0;
  let offset = 0;
  for (const level of packLevels(boxes, order, DEFAULT_NODE_SIZE).reverse()) {
    const count = level.length / 4;
    const isLeaves = count === order.length && nodesSoFar > 0;
    nodesSoFar += count;
    for (let item = 0; item < count; item++) {
      for (let side = 0; side < 4; side++) sink.float64(level[4 * item + side]);
      sink.int64(BigInt(isLeaves ? offset : nodesSoFar + item * DEFAULT_NODE_SIZE));
      if (isLeaves) offset += featureAt(item).length;
      if (sink.length >= FLUSH_BYTES) yield flushed();
    }
  }
  for (let item = 0; item < order.length; item++) {
    sink.append(featureAt(item));
    if (sink.length >= FLUSH_BYTES) yield flushed();
  }
  yield flushed();
}

export async function* flatGeobufBytes(
  rows: SurveyedRows,
  crs: Crs | null,
  { layer, index }: { readonly layer: string; readonly index: boolean },
  job: Job,
): AsyncGenerator<Uint8Array, void> {
  const { fields, columns, geometries } = rows;
  if (fields.length > MOST_FIELDS) {
    throw new GeoframesError('LIMIT_EXCEEDED', `FlatGeobuf holds at most ${MOST_FIELDS} columns.`);
  }
  const hasZ = geometries.types.some((type) => type > WITH_Z);
  const spec = {
    fields,
    valueTypes: fields.map((field, i) => valueTypeOf(field, columns[i])),
    hasZ,
    type: commonType(geometries) || (hasZ ? commonMultiType(geometries) : 0),
  };
  const isIndexed = index && !isEmptyBounds(geometries.bounds);
  yield headerOf(rows, spec, crs, layer, isIndexed ? DEFAULT_NODE_SIZE : 0);
  const pieces: EncodedRows[] = [];
  const calls = rows.chunks.map(({ input }) => writeFlatGeobufPiece.call(spec, { input }));
  for await (const { outputs } of job.stream('write', calls)) {
    const piece = await job.fetch(outputs[0]);
    if (isIndexed) pieces.push(piece);
    else yield piece.bytes;
  }
  if (isIndexed) yield* indexedFeatures(pieces);
}
