import { isAscii, isUtf8 } from 'node:buffer';
import { invalidArgument } from '../../engine/arguments.js';
import type { Warn } from '../../engine/errors.js';
import { asBuffer } from './byte-cursor.js';
import type { Cells } from './cells.js';
import { DOS_CODE_PAGES } from './dos-code-pages.js';

export interface TextEncodingChoice {
  readonly name: string;
  /** Whether values that are valid UTF-8 are read as that. Other text almost never is. */
  readonly unlessUtf8?: boolean;
  /** Whether nothing in the file suggests `name`, so that using it deserves a warning. */
  readonly isGuess?: boolean;
}

export const UTF8: TextEncodingChoice = { name: 'utf-8' };

const WINDOWS_CODE_PAGES = new Map([
  ['65001', 'utf-8'],
  ['866', 'ibm866'],
  ['932', 'shift_jis'],
  ['936', 'gbk'],
  ['949', 'euc-kr'],
  ['950', 'big5'],
  ['10000', 'macintosh'],
  ['20866', 'koi8-r'],
]);

/** The standard name for an encoding as people or a .cpg spell it: 'GBK', 'ANSI 1251', '88591'. */
export function findEncoding(spelling: string): string | undefined {
  const label = spelling.trim().toLowerCase();
  const page = /^(?:cp|ansi|oem|ibm|windows)?[ _-]?(\d+)$/.exec(label)?.[1];
  if (page && DOS_CODE_PAGES.has(`cp${page}`)) return `cp${page}`;
  const part = /^(?:iso)?[ _-]?8859[ _-]?(\d+)$/.exec(label)?.[1];
  const numbered = page && (WINDOWS_CODE_PAGES.get(page) ?? `windows-${page}`);
  const standard = part ? `iso-8859-${part}` : (numbered ?? label);
  try {
    return new TextDecoder(standard.replace(/^utf[ _]/, 'utf-').replace('latin-', 'latin'))
      .encoding;
  } catch {
    return undefined;
  }
}

/** The standard name for the option `encoding`. */
export function encodingNamed(option: string): string {
  const name = findEncoding(option);
  if (name) return name;
  throw invalidArgument('The option encoding', "a name such as 'utf-8', 'latin1' or 'gbk'", option);
}

export function decoderFor(name: string): (bytes: Uint8Array) => string {
  const upperHalf = DOS_CODE_PAGES.get(name);
  if (upperHalf) {
    return (bytes) =>
      asBuffer(bytes)
        .toString('latin1')
        .replace(/[\x80-\xff]/g, (character) => upperHalf[character.charCodeAt(0) - 0x80]);
  }
  const decoder = new TextDecoder(name);
  // Without `stream`, some releases of Node read Windows-1252 as Latin-1, and lose € and ’.
  return (bytes) => decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** The name of a file or a column, whose encoding nothing states. */
export function decodeName(bytes: Uint8Array): string {
  return isUtf8(bytes) ? asBuffer(bytes).toString() : decoderFor('windows-1252')(bytes);
}

/** The strings of some cells. */
export function decodeTexts(
  { bytes, offsets }: Pick<Cells, 'bytes' | 'offsets'>,
  { name, unlessUtf8, isGuess }: TextEncodingChoice,
  location: string,
  warn: Warn,
): string[] {
  const buffer = asBuffer(bytes);
  const texts: string[] = [];
  const narrow = buffer.toString('latin1');
  for (let i = 1; i < offsets.length; i++) texts.push(narrow.slice(offsets[i - 1], offsets[i]));
  if (isAscii(buffer)) return texts;

  const decode = decoderFor(name);
  let guessed = false;
  let replaced = false;
  for (let i = 0; i < texts.length; i++) {
    if (!/[\x80-\xff]/.test(texts[i])) continue;
    const value = buffer.subarray(offsets[i], offsets[i + 1]);
    if ((unlessUtf8 || name === 'utf-8') && isUtf8(value)) texts[i] = value.toString();
    else {
      texts[i] = decode(value);
      guessed ||= isGuess === true;
      replaced ||= texts[i].includes('\ufffd');
    }
  }
  const mend = 'If it is in another encoding, name that with the option encoding.';
  if (guessed) warn('GUESSED_INPUT', `Text in ${location} is read as ${name}. ${mend}`);
  if (replaced) {
    warn('REPAIRED_INPUT', `Bytes in ${location} that are not ${name} are read as \ufffd. ${mend}`);
  }
  return texts;
}
