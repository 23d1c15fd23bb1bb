import type { ByteSource } from '../../../engine/byte-source.js';
import type { Warn } from '../../../engine/errors.js';
import { corruptFile } from '../../../engine/file-errors.js';
import type { ColumnType } from '../../../table/column.js';
import { asBuffer } from '../byte-cursor.js';
import type { SourceField } from '../piece.js';
import { decodeTexts, type TextEncodingChoice } from '../texts.js';

export interface DbfColumn {
  /** dBase's letter for the type. */
  readonly letter: string;
  readonly offset: number;
  readonly width: number;
}

export interface DbfLayout {
  readonly recordCount: number;
  readonly headerBytes: number;
  readonly recordBytes: number;
  readonly columns: readonly DbfColumn[];
  readonly encoding: TextEncodingChoice;
}

const TYPES = new Map<string, ColumnType>([
  ['C', 'string'],
  ['N', 'number'],
  ['F', 'number'],
  ['I', 'number'],
  ['L', 'boolean'],
  ['D', 'date'],
]);

const LANGUAGE_DRIVERS: readonly (readonly [string, readonly number[]])[] = [
  ['cp437', [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b]],
  ['cp850', [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37]],
  ['cp852', [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]],
  ['ibm866', [0x26, 0x65]],
  ['macintosh', [0x04]],
  ['windows-1252', [0x03, 0x57, 0x58, 0x59]],
  ['windows-1250', [0xc8]],
  ['windows-1251', [0xc9]],
  ['windows-1254', [0xca]],
  ['windows-1253', [0xcb]],
  ['windows-1255', [0x7d]],
  ['windows-1256', [0x7e]],
  ['windows-1257', [0xcc]],
  ['windows-874', [0x50, 0x7c]],
  ['shift_jis', [0x13, 0x7b]],
  ['gbk', [0x4d, 0x7a]],
  ['euc-kr', [0x4e, 0x79]],
  ['big5', [0x4f, 0x78]],
];

/** Many programs stamp a western code page on whatever they write, UTF-8 included. */
function encodingOfDriver(driver: number): TextEncodingChoice {
  const name = LANGUAGE_DRIVERS.find(([, drivers]) => drivers.includes(driver))?.[0];
  if (!name) return { name: 'windows-1252', unlessUtf8: true, isGuess: true };
  return { name, unlessUtf8: ['windows-1252', 'cp437', 'cp850'].includes(name) };
}

/** Where each column is described, and its width. Clipper keeps a text's high byte in the decimals. */
function descriptorsOf(header: Buffer, recordBytes: number): [at: number, width: number][] {
  const starts: number[] = [];
  for (let at = 32; at + 32 <= header.length && header[at] !== 0x0d; at += 32) starts.push(at);
  const wide = (at: number): number =>
    header[at + 11] === 0x43 ? header.readUInt16LE(at + 16) : header[at + 16];
  const isWide = starts.reduce((total, at) => total + wide(at), 1) === recordBytes;
  return starts.map((at) => [at, isWide ? wide(at) : header[at + 16]]);
}

export async function readDbfHeader(
  source: ByteSource,
  statedEncoding: string | undefined,
  warn: Warn,
): Promise<{ layout: DbfLayout; fields: SourceField[] }> {
  const { location, size } = source.ref;
  const start = asBuffer(await source.read(0, 32));
  const recordCount = start.readUInt32LE(4);
  const headerBytes = start.readUInt16LE(8);
  const recordBytes = start.readUInt16LE(10);
  if (headerBytes < 32 || recordBytes < 1) throw corruptFile(location, 'it has no dBase header');
  if (headerBytes + recordCount * recordBytes > size) {
    const cause = `its ${size} bytes are too few for ${recordCount} records. It may be truncated`;
    throw corruptFile(location, cause);
  }
  const encoding = statedEncoding ? { name: statedEncoding } : encodingOfDriver(start[29]);
  const header = asBuffer(await source.read(0, headerBytes));
  const columns: DbfColumn[] = [];
  const fields: SourceField[] = [];
  let offset = 1;
  for (const [at, width] of descriptorsOf(header, recordBytes)) {
    const bytes = header.subarray(at, at + 11);
    const offsets = Int32Array.of(0, bytes.includes(0) ? bytes.indexOf(0) : 11);
    const name = decodeTexts({ bytes, offsets }, encoding, location, warn)[0].trim();
    const letter = String.fromCharCode(header[at + 11]).toUpperCase();
    const type = letter === 'I' && width !== 4 ? undefined : TYPES.get(letter);
    if (type) {
      const key = columns.push({ letter, offset, width }) - 1;
      const integer = type === 'number' && header[at + 17] === 0;
      fields.push({ name: name || `column${key + 1}`, type, integer, key });
    } else {
      const column = `The column '${name}' of ${location}`;
      warn('DROPPED_DATA', `${column} has the dBase type ${letter}, which is not read.`);
    }
    offset += width;
  }
  if (offset > recordBytes) throw corruptFile(location, 'its columns are wider than its records');
  return { layout: { recordCount, headerBytes, recordBytes, columns, encoding }, fields };
}
