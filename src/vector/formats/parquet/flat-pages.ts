// The usual pages of a flat column, straight into a typed array. hyparquet makes an array of
// objects of each, which takes several times as long as all the rest of an aggregation.
import type { CompressionCodec, Compressors, PageHeader, SchemaElement } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { grown } from '../../../engine/arrays.js';
import { asBuffer, viewOf } from '../byte-cursor.js';

export interface FlatChunk {
  readonly bytes: Uint8Array;
  readonly element: SchemaElement;
  readonly codec: CompressionCodec;
  readonly rowCount: number;
}

/** Numbers, or for text the positions in `texts`. Missing is NaN. */
export interface FlatValues {
  readonly values: Float64Array;
  readonly texts: string[];
}

interface DataPage {
  readonly count: number;
  readonly encoding: string;
  /** Absent in a column without missing values. */
  readonly levels: Uint8Array | undefined;
  readonly body: Uint8Array;
}

const PLAIN_TYPE = /^(undefined|INTEGER|STRING) (undefined|INT_\d+|UTF8)$/;
const MOST_BITS = 24;

/** Reused from page to page, since fresh arrays keep the collector busy. */
const spare = { indices: new Int32Array(0), levels: new Int32Array(0) };

function readPlain(body: Uint8Array, type: string, into: Float64Array, texts: string[]): void {
  const view = viewOf(body);
  const { length } = into;
  if (type === 'DOUBLE') {
    if (body.length < 8 * length) throw new Error('a page is cut short');
    new Uint8Array(into.buffer, into.byteOffset, 8 * length).set(body.subarray(0, 8 * length));
  } else if (type === 'FLOAT')
    for (let i = 0; i < length; i++) into[i] = view.getFloat32(4 * i, true);
  else if (type === 'INT32') for (let i = 0; i < length; i++) into[i] = view.getInt32(4 * i, true);
  else if (type === 'INT64') {
    for (let i = 0; i < length; i++) {
      into[i] = view.getInt32(8 * i + 4, true) * 2 ** 32 + view.getUint32(8 * i, true);
    }
  } else {
    const buffer = asBuffer(body);
    for (let i = 0, at = 0; i < length; i++) {
      const start = at + 4;
      at = start + view.getUint32(at, true);
      if (at > body.length) throw new Error('a text is longer than its page');
      into[i] = texts.push(buffer.toString('utf8', start, at)) - 1;
    }
  }
}

/** Fills `into` from Parquet's mix of repeated values and values packed in `width` bits. */
function unpackRuns(bytes: Uint8Array, width: number, into: Int32Array): void {
  const view = viewOf(bytes.length < 4 ? Uint8Array.of(...bytes, 0, 0, 0) : bytes);
  for (let at = 0, done = 0; done < into.length;) {
    if (at >= bytes.length) throw new Error('a page is cut short');
    let header = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      header += (bytes[at] & 0x7f) * scale;
      more = bytes[at++] > 0x7f;
    }
    const length = Math.floor(header / 2);
    if (header % 2 === 0) {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= bytes[at++] << shift;
      into.fill(value, done, (done += length));
      continue;
    }
    const end = Math.min(into.length, done + 8 * length);
    if (at + ((end - done) * width) / 8 > bytes.length) throw new Error('a page is cut short');
    unpackBits(view, at, width, into, done, end);
    at += length * width;
    done = end;
  }
}

/** `width` is at most `MOST_BITS`, so that each value lies in one word. */
function unpackBits(
  view: DataView,
  start: number,
  width: number,
  into: Int32Array,
  from: number,
  to: number,
): void {
  const mask = (1 << width) - 1;
  const lastWord = view.byteLength - 4;
  const whole = Math.min(to, from + Math.floor((8 * (lastWord - start)) / width));
  let i = from;
  let bit = 0;
  for (; i < whole; i++, bit += width) {
    into[i] = (view.getInt32(start + (bit >> 3), true) >> (bit & 7)) & mask;
  }
  // The last values lie too near the end for a word of their own.
  for (; i < to; i++, bit += width) {
    const at = Math.min(start + (bit >>> 3), lastWord);
    into[i] = (view.getInt32(at, true) >> (bit - 8 * (at - start))) & mask;
  }
}

function lookUp(body: Uint8Array, dictionary: Float64Array, into: Float64Array): void {
  const indices = (spare.indices = grown(spare.indices, into.length)).subarray(0, into.length);
  if (body[0] > 0) unpackRuns(body.subarray(1), body[0], indices);
  else indices.fill(0);
  for (let i = 0; i < into.length; i++) {
    if (indices[i] >>> 0 >= dictionary.length) throw new Error('a value is not in its dictionary');
    into[i] = dictionary[indices[i]];
  }
}

function dataPage(
  header: PageHeader,
  stored: Uint8Array,
  { codec, element }: FlatChunk,
  codecs: Compressors,
): DataPage {
  const { data_page_header: first, data_page_header_v2: second } = header;
  const isOptional = element.repetition_type === 'OPTIONAL';
  if (second) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    const size = header.uncompressed_page_size - end;
    const packed = stored.subarray(end);
    const body =
      second.is_compressed && size > 0 ? decompressPage(packed, size, codec, codecs) : packed;
    const levels = isOptional ? stored.subarray(start, end) : undefined;
    return { count: second.num_values, encoding: second.encoding, levels, body };
  }
  const page = decompressPage(stored, header.uncompressed_page_size, codec, codecs);
  const end = isOptional ? 4 + viewOf(page).getUint32(0, true) : 0;
  const levels = isOptional ? page.subarray(4, end) : undefined;
  return { count: first!.num_values, encoding: first!.encoding, levels, body: page.subarray(end) };
}

/** For each row whether it has a value, or undefined if all have. */
function presenceOf({ levels, count }: DataPage): Int32Array | undefined {
  if (!levels) return undefined;
  const present = (spare.levels = grown(spare.levels, count)).subarray(0, count);
  unpackRuns(levels, 1, present);
  return present.includes(0) ? present : undefined;
}

function countOf(present: Int32Array): number {
  let count = 0;
  for (let row = 0; row < present.length; row++) count += present[row];
  return count;
}

/** Moves the `count` values at the start to the rows that have one. */
function spreadOut(rows: Float64Array, count: number, present: Int32Array): void {
  for (let row = rows.length - 1, left = count; row >= 0; row--)
    rows[row] = present[row] ? rows[--left] : NaN;
}

/** Undefined for a type or encoding that is left to hyparquet. */
export function readFlatPages(chunk: FlatChunk, codecs: Compressors): FlatValues | undefined {
  const { bytes, element, rowCount } = chunk;
  const { type, logical_type: logical, converted_type: converted } = element;
  const isUnsigned = logical?.type === 'INTEGER' && !logical.isSigned;
  const isPlain = PLAIN_TYPE.test(`${logical?.type} ${converted}`) && !isUnsigned;
  if (!isPlain || !/^(DOUBLE|FLOAT|INT32|INT64|BYTE_ARRAY)$/.test(type!)) return undefined;
  const values = new Float64Array(rowCount);
  const texts: string[] = [];
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary = new Float64Array(0);
  for (let row = 0; row < rowCount;) {
    const header = parquetHeader(reader);
    const size = header.uncompressed_page_size;
    const end = reader.offset + header.compressed_page_size;
    if (!(end >= reader.offset && end <= bytes.length)) throw new Error('a page is cut short');
    const stored = bytes.subarray(reader.offset, (reader.offset = end));
    if (header.dictionary_page_header) {
      dictionary = new Float64Array(Math.min(size, header.dictionary_page_header.num_values));
      readPlain(decompressPage(stored, size, chunk.codec, codecs), type!, dictionary, texts);
      continue;
    }
    const page = dataPage(header, stored, chunk, codecs);
    if (!(page.count >= 0 && row + page.count <= rowCount)) throw new Error('it has too many rows');
    const rows = values.subarray(row, (row += page.count));
    const present = presenceOf(page);
    const count = present ? countOf(present) : rows.length;
    if (page.encoding === 'PLAIN') readPlain(page.body, type!, rows.subarray(0, count), texts);
    else if (page.encoding.endsWith('_DICTIONARY') && !(page.body[0] > MOST_BITS))
      lookUp(page.body, dictionary, rows.subarray(0, count));
    else return undefined;
    if (present) spreadOut(rows, count, present);
  }
  return { values, texts };
}
