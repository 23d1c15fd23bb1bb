// The cache that all threads and processes share. It has no lock that a kill could leave behind:
// files appear by rename, and any of them may vanish at any time. No failure here fails a query.
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../errors.js';
import { strayWarnings } from '../context.js';
import type { CacheSettings } from '../settings.js';
import { entryLength, entrySize, readEntry, writeEntry } from './entry.js';
import { draftName } from './names.js';
import { remove, sweep, UNIT_BYTES, unitsOf } from './sweep.js';

const FORMAT_VERSION = 'ranges-v1';
const DEFAULT_BYTES = 2 ** 32;
/** A sweep frees this much more than it must, so that sweeps are rare. */
const SWEPT_SHARE = 0.2;

export function digestOf(text: string): string {
  // Loaded here, since a thread that only reads what another has opened never needs it.
  const { createHash } = process.getBuiltinModule('node:crypto');
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

function defaultFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Caches' : '.cache';
  const onWindows = process.platform === 'win32' ? LOCALAPPDATA : undefined;
  return join(XDG_CACHE_HOME || onWindows || join(homedir(), usual), 'geoframes');
}

export function withFile<Result>(
  path: string,
  flags: string,
  use: (descriptor: number) => Result,
): Result {
  const descriptor = fs.openSync(path, flags, 0o600);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export class DiskCache {
  /** Absent if there is no cache. */
  readonly folder: string | undefined;
  private mostUnits: number;
  private fault: string | undefined;

  constructor({ dir, maxBytes = DEFAULT_BYTES }: CacheSettings) {
    this.mostUnits = Math.floor(maxBytes / UNIT_BYTES);
    if (maxBytes === 0) return;
    try {
      const folder = join(dir ?? defaultFolder(), FORMAT_VERSION);
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      const stats = fs.lstatSync(folder);
      if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) {
        throw new Error(`${folder} is not a folder that this user owns`);
      }
      if (stats.mode & 0o077) fs.chmodSync(folder, 0o700);
      this.folder = folder;
      this.reserve(0);
    } catch (thrown) {
      this.stopWriting(thrown);
    }
  }

  canHold(length: number): boolean {
    return unitsOf(entrySize(length)) <= (1 - SWEPT_SHARE) * this.mostUnits;
  }

  /**
   * Counts a file that is about to be written, and makes room for it. The count is the length of
   * the ledger, a byte for each unit, since appending is atomic across processes.
   */
  reserve(length: number): void {
    const path = join(this.folder!, 'ledger');
    const units = unitsOf(entrySize(length));
    const isNew = !fs.existsSync(path);
    const counted = withFile(path, 'a', (ledger) => {
      fs.writeFileSync(ledger, new Uint8Array(units));
      return fs.fstatSync(ledger).size;
    });
    if (counted <= this.mostUnits && !isNew) return;
    const left = sweep(this.folder!, (1 - SWEPT_SHARE) * this.mostUnits - units);
    const addedMeanwhile = Math.max(0, fs.statSync(path).size - counted);
    fs.truncateSync(path, left + units + addedMeanwhile);
  }

  /** Gives up writing for the rest of the query, unless a sweep merely took a file away. */
  stopWriting(thrown: unknown): void {
    if ((thrown as NodeJS.ErrnoException).code === 'ENOENT' && this.folder) return;
    this.mostUnits = 0;
    this.fault ??= messageOf(thrown);
    this.reportFault();
  }

  reportFault(): void {
    if (this.fault === undefined || strayWarnings.length > 0) return;
    const message = `Downloads cannot be cached (${this.fault}), so later queries fetch them again. Choose another folder with configure({ cache: { dir } }).`;
    strayWarnings.push(['CACHE_UNUSABLE', message]);
  }

  /** A little plain data, such as what a file's version was. */
  readNote<Note>(key: string): Note | undefined {
    if (!this.folder) return undefined;
    const name = `${digestOf(key)}.note`;
    try {
      return withFile(join(this.folder, name), 'r', (file) => {
        const length = entryLength(fs.fstatSync(file).size);
        const bytes = readEntry(file, name, length, { start: 0, end: length });
        if (this.mostUnits > 0) fs.futimesSync(file, new Date(), new Date());
        return bytes && (JSON.parse(new TextDecoder().decode(bytes)) as Note);
      });
    } catch {
      return undefined;
    }
  }

  writeNote(key: string, note: unknown): void {
    const bytes = Buffer.from(JSON.stringify(note));
    if (!this.folder || !this.canHold(bytes.length)) return;
    const name = `${digestOf(key)}.note`;
    const draft = join(this.folder, draftName({ start: 0, end: bytes.length }));
    try {
      this.reserve(bytes.length);
      withFile(draft, 'wx', (file) => writeEntry(file, name, bytes));
      fs.renameSync(draft, join(this.folder, name));
    } catch (thrown) {
      remove(draft);
      this.stopWriting(thrown);
    }
  }
}
