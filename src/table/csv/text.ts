// A file is split and its numbers are read without decoding it: only text cells become strings.
import { isAscii, isUtf8 } from 'node:buffer';
import type { ByteSource } from '../../engine/byte-source.js';
import { GeoframesError } from '../../engine/errors.js';

/** The code units of a stretch of a file, followed by one line feed that stops every loop. */
export type Units = Uint8Array | Uint16Array;

export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;

export const unitBytes = (encoding: string): number => (encoding.startsWith('utf-16') ? 2 : 1);

/** Reads the units from `start` up to `end`, both counted in units. */
export async function readUnits(
  source: ByteSource,
  encoding: string,
  start: number,
  end: number,
): Promise<Units> {
  const size = unitBytes(encoding);
  const bytes = new Uint8Array((end - start + 1) * size);
  await source.read(start * size, (end - start) * size, bytes);
  if (encoding === 'utf-16be') Buffer.from(bytes.buffer).swap16();
  const units = size === 1 ? bytes : new Uint16Array(bytes.buffer);
  units[end - start] = LF;
  return units;
}

export type Decode = (start: number, end: number) => string;

export function decoderOf(units: Units, encoding: string): Decode {
  const bytes = Buffer.from(units.buffer, units.byteOffset, units.byteLength);
  if (unitBytes(encoding) === 2)
    return (start, end) => bytes.toString('utf16le', 2 * start, 2 * end);
  if (isAscii(bytes)) return (start, end) => bytes.toString('latin1', start, end);
  if (encoding === 'utf-8') return (start, end) => bytes.toString('utf8', start, end);
  const decoder = new TextDecoder(encoding);
  // Without `stream`, some versions of Node decode Windows-1252 as Latin-1, and lose € and ’.
  return (start, end) =>
    decoder.decode(bytes.subarray(start, end), { stream: true }) + decoder.decode();
}

const MARKS: readonly (readonly [encoding: string, bytes: readonly number[]])[] = [
  ['UTF-32 text', [0xff, 0xfe, 0, 0]],
  ['UTF-32 text', [0, 0, 0xfe, 0xff]],
  ['a zip file or an Excel workbook', [0x50, 0x4b, 3, 4]],
  ['an Excel workbook', [0xd0, 0xcf, 0x11, 0xe0]],
  ['compressed with gzip', [0x1f, 0x8b]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

export function notCsv(location: string, what: string): GeoframesError {
  const message = `${location} is ${what}. Unpack it, or save it as CSV in UTF-8.`;
  return new GeoframesError('UNSUPPORTED', message);
}

/** What a file's first bytes prove about its encoding, and the units that its mark takes. */
export function evidentEncoding(
  head: Uint8Array,
  location: string,
): { encoding?: string; start: number } {
  for (const [encoding, bytes] of MARKS) {
    if (!bytes.every((byte, i) => head[i] === byte)) continue;
    if (!encoding.startsWith('utf-')) throw notCsv(location, encoding);
    return { encoding, start: bytes.length / unitBytes(encoding) };
  }
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) <= 1 + head.length / 8 + 4 * Math.min(even, odd)) return { start: 0 };
  return { encoding: odd > even ? 'utf-16le' : 'utf-16be', start: 0 };
}

/** Text has few control characters; compressed or binary data has one in thirty, or more. */
export function isBinary(units: Units): boolean {
  let controls = 0;
  for (let i = 0; i < units.length; i++) if (units[i] < TAB) controls++;
  return controls > 8 + units.length / 50;
}

/** Characters beyond ASCII that are well and ill formed as UTF-8, and where the first ill one is. */
export interface Utf8Census {
  readonly good: number;
  readonly bad: number;
  /** Lines before that of the first bad character. */
  readonly badLine: number;
}

export function utf8Census(bytes: Uint8Array): Utf8Census {
  let [good, bad] = [0, 0];
  if (isAscii(bytes)) return { good, bad, badLine: 0 };
  if (isUtf8(bytes)) {
    for (let i = 0; i < bytes.length; i++) if (bytes[i] >= 0xc0) good++;
    return { good, bad, badLine: 0 };
  }
  const text = new TextDecoder().decode(bytes);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit === 0xfffd) bad++;
    else if (unit > 127) good++;
  }
  const badLine = text.slice(0, text.indexOf('\ufffd')).split(/\r\n?|\n/).length - 1;
  return { good, bad, badLine };
}
