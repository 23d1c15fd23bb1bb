// DuckDB's result as chunks of our own.
import type * as Duck from '@duckdb/node-api';
import { GeoframesError } from '../../engine/errors.js';
import { textColumn, type Column } from '../../table/column.js';
import { unclashedName, type Field } from '../../table/schema.js';
import { CHUNK_ROWS, concatTables, makeTable, type Table } from '../../table/table.js';
import { crsText, type Crs } from '../../vector/crs/crs.js';
import { WkbReader } from '../../vector/formats/wkb.js';
import { GeometryBuilder } from '../../vector/geometry/builder.js';
import type { GeometryField } from '../../vector/geometry/column.js';
import { NO_CRS, type Database, type DuckApi } from './database.js';
import type { SqlArgs } from './plan.js';

/** A column of the result, and the SQL that makes it easy to read. */
export interface Output {
  readonly field: Field;
  readonly expression: string;
  /** Its numbers may be too large for doubles. */
  readonly isWide?: boolean;
  readonly isJson?: boolean;
}

async function crsNamed(text: string | undefined, known: readonly Crs[]): Promise<Crs | null> {
  if (!text || text === NO_CRS) return null;
  const crs = known.find((each) => crsText(each) === text);
  return crs ?? (await import('../../vector/crs/resolve.js')).resolveCrs(text, 'sql');
}

function outputOf(kind: string, name: string, raw: string, int64: SqlArgs['int64']): Output {
  const as = (type: Field['type'], expression: string): Output => ({
    field: { name, type },
    expression,
  });
  const isWide = /^U?(BIG|HUGE)INT$|^BIGNUM$/.test(kind);
  if (isWide && int64 !== 'number') return as(int64, `${raw}::varchar`);
  if (isWide || /^U?(TINYINT|SMALLINT|INTEGER)$/.test(kind)) {
    return { field: { name, type: 'number', integer: true }, expression: `${raw}::double`, isWide };
  }
  if (/^(FLOAT|DOUBLE|DECIMAL|SQLNULL)$/.test(kind)) return as('number', `${raw}::double`);
  if (kind === 'BOOLEAN') return as('boolean', `${raw}::double`);
  if (/^(DATE$|TIMESTAMP)/.test(kind)) return as('date', `epoch_ms(${raw})::double`);
  if (kind === 'JSON') return { ...as('object', raw), isJson: true };
  if (/^(BLOB|LIST|ARRAY|STRUCT|TUPLE|MAP|UNION|VARIANT)$/.test(kind)) return as('object', raw);
  return as('string', `${raw}::varchar`);
}

export async function outputsOf(
  duck: DuckApi,
  columns: readonly (readonly [name: string, type: Duck.DuckDBType])[],
  int64: SqlArgs['int64'],
  knownCrss: readonly Crs[],
): Promise<Output[]> {
  const taken = new Set<string>();
  const outputs: Output[] = [];
  for (const [index, [given, type]] of columns.entries()) {
    const name = unclashedName(given, taken, 2);
    taken.add(name);
    if (type.typeId === duck.DuckDBTypeId.GEOMETRY) {
      const field: GeometryField = {
        name,
        type: 'geometry',
        crs: await crsNamed(type.crs, knownCrss),
      };
      outputs.push({ field, expression: `st_aswkb(c${index})` });
    } else {
      const isWhole = type.typeId === duck.DuckDBTypeId.DECIMAL && type.scale === 0;
      const typeName = isWhole ? 'HUGEINT' : duck.DuckDBTypeId[type.typeId];
      const kind = type.alias === 'JSON' ? 'JSON' : typeName;
      outputs.push(outputOf(kind, name, `c${index}`, int64));
    }
  }
  return outputs;
}

function overflow(name: string): GeoframesError {
  const message = `sql: the column '${name}' has an integer beyond 2^53, which a number cannot hold. Pass the option int64: 'bigint' or 'string', or cast it to double.`;
  return new GeoframesError('INT64_OVERFLOW', message);
}

function numbersOf(vector: Duck.DuckDBDoubleVector, { field, isWide }: Output): Float64Array {
  const values = new Float64Array(vector.itemCount);
  for (let row = 0; row < values.length; row++) values[row] = vector.getItem(row) ?? NaN;
  if (isWide && values.some((value) => Math.abs(value) >= 2 ** 53)) throw overflow(field.name);
  return values;
}

/** DuckDB's JSON may hold NaN and Infinity, which are missing here. */
function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const tokens = /"(?:[^"\\]|\\.)*"|-?(?:nan|inf(?:inity)?)|,(?=\s*[\]}])/gi;
    return JSON.parse(
      text.replace(tokens, (token) => (token[0] === '"' ? token : token === ',' ? '' : 'null')),
    );
  }
}

function shapesOf(values: readonly (Duck.DuckDBBlobValue | null)[]): Column {
  const reader = new WkbReader(new GeometryBuilder(values.length));
  for (const value of values) {
    if (!value) reader.builder.addMissing();
    else {
      const { buffer, byteOffset, length } = value.bytes;
      reader.readRow(new DataView(buffer), byteOffset, byteOffset + length);
    }
  }
  return reader.builder.finish();
}

/** Lists and structs as plain data, by the rules for columns. */
function nestedConverter(
  duck: DuckApi,
  name: string,
  int64: SqlArgs['int64'],
): Duck.DuckDBValueConverter<Duck.JS> {
  const convert: Duck.DuckDBValueConverter<Duck.JS> = (value, type) => {
    // A view would keep DuckDB's memory, which is freed with the chunk.
    if (value instanceof duck.DuckDBBlobValue) return new Uint8Array(value.bytes);
    const item = duck.JSDuckDBValueConverter(value, type, convert);
    if (typeof item !== 'bigint' || int64 === 'bigint') return Number.isNaN(item) ? null : item;
    if (int64 === 'string') return String(item);
    if (!Number.isSafeInteger(Number(item))) throw overflow(name);
    return Number(item);
  };
  return convert;
}

export async function* resultTables(
  database: Database,
  result: Duck.DuckDBResult,
  outputs: readonly Output[],
  int64: SqlArgs['int64'],
): AsyncGenerator<Table, void> {
  function columnFrom(chunk: Duck.DuckDBDataChunk, index: number): Column {
    const { name, type } = outputs[index].field;
    if (type === 'number' || type === 'boolean' || type === 'date') {
      const vector = chunk.getColumnVector(index) as Duck.DuckDBDoubleVector;
      return { type, values: numbersOf(vector, outputs[index]) };
    }
    if (type === 'object' && !outputs[index].isJson) {
      const convert = nestedConverter(database.duck, name, int64);
      return { type, items: chunk.convertColumnValues(index, convert) };
    }
    const values = chunk.getColumnValues(index);
    if (type === 'geometry') return shapesOf(values as (Duck.DuckDBBlobValue | null)[]);
    const texts = values as (string | null)[];
    if (type === 'string') return textColumn(texts);
    if (type === 'object') return { type, items: texts.map((text) => fromJson(text ?? 'null')) };
    return { type: 'bigint', items: texts.map((text) => (text === null ? null : BigInt(text))) };
  }

  let held: Table[] = [];
  let rows = 0;
  try {
    for (;;) {
      const chunk = await database.call(() => result.fetchChunk());
      if (!chunk || chunk.rowCount === 0) break;
      const columns = outputs.map(({ field }, i) => [field.name, columnFrom(chunk, i)] as const);
      held.push(makeTable(chunk.rowCount, columns));
      if ((rows += chunk.rowCount) < CHUNK_ROWS) continue;
      yield concatTables(held);
      [held, rows] = [[], 0];
    }
  } finally {
    result.closeSync();
  }
  if (rows > 0) yield concatTables(held);
}
