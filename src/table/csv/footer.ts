import type { ByteSource } from '../../engine/byte-source.js';
import { GeoframesError, type Warn } from '../../engine/errors.js';
import { corruptFile } from '../../engine/file-errors.js';
import { CR, decoderOf, LF, readUnits, unitBytes } from './text.js';

const END_OF_FILE_MARK = 26;
const TAIL = 4096;
const LONGEST_FOOTER = 2 ** 20;
const TOTAL = /^[\s",;|]*(?:grand )?(?:total[es]?|totaal|sum|summe|gesamt):?"?[,;|\t]/i;

/** Where the rows end, in code units: before any footer, and the mark that DOS programs add. */
export async function findEnd(
  source: ByteSource,
  encoding: string,
  footer: number | undefined,
  warn: Warn,
): Promise<number> {
  const { location } = source.ref;
  const size = source.ref.size / unitBytes(encoding);
  if (!Number.isInteger(size)) throw corruptFile(location, 'its UTF-16 ends in half a character');
  const origin = Math.max(0, size - (footer ? LONGEST_FOOTER : TAIL));
  const units = await readUnits(source, encoding, origin, size);
  const decode = decoderOf(units, encoding);
  const end = units.length - (units.at(-2) === END_OF_FILE_MARK ? 2 : 1);

  const lastLines: { start: number; text: string }[] = [];
  for (let stop = end; stop > 0 && lastLines.length < (footer ?? 2);) {
    let start = stop;
    while (start > 0 && units[start - 1] !== LF && units[start - 1] !== CR) start--;
    const text = decode(start, stop);
    if (start > 0 && /[^\s",;|]/.test(text)) lastLines.push({ start, text });
    stop = start - 1;
  }
  if (footer) {
    if (lastLines.length === footer) return origin + lastLines[footer - 1].start;
    const message = `${location} has no footer of ${footer} lines in its last megabyte.`;
    throw new GeoframesError('INVALID_ARGUMENT', `${message} Lower the option footer.`);
  }
  const [isTotal, followsTotal] = lastLines.map(({ text }) => TOTAL.test(text));
  if (isTotal && !followsTotal) {
    const mend = 'Set the option footer to 1 to leave it out, or to 0 to keep it.';
    warn('GUESSED_INPUT', `The last row of ${location} looks like totals, but was read. ${mend}`);
  }
  return origin + end;
}
