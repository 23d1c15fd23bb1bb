// The cached ranges of one region of one version of a file: a folder whose listing is the index.
// An empty draft in it tells other threads and processes that its range is being fetched.
import { futimesSync, mkdirSync, renameSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { lengthOf, overlap, shared, subtract, type Piece, type Span } from '../spans.js';
import { withFile, type DiskCache } from './disk-cache.js';
import { readEntry, writeEntry } from './entry.js';
import {
  draftName,
  entryName,
  HEARTBEAT_MILLISECONDS,
  isAbandoned,
  parseName,
  type ShelfFile,
} from './names.js';
import { namesIn, remove } from './sweep.js';

/** The right and the duty to fetch a range. One of its methods must be called. */
export interface Claim extends Span {
  /** Stores the claimed part of `piece`. */
  fulfil(piece: Piece): void;
  release(): void;
}

export interface Claims {
  readonly claims: readonly Claim[];
  /** Whether someone else is fetching a part. */
  readonly contested: boolean;
}

const ownDrafts = new Set<string>();
let heartbeat: NodeJS.Timeout | undefined;

function beat(): void {
  const now = new Date();
  for (const path of ownDrafts) remove(path, () => utimesSync(path, now, now));
  if (ownDrafts.size > 0) heartbeat?.refresh();
}

function unstored(span: Span): Claim {
  return { ...span, fulfil: () => undefined, release: () => undefined };
}

export class Shelf {
  entries: ShelfFile[] = [];
  private readonly folder: string;
  private readonly damaged = new Set<string>();
  private readonly touched = new Set<string>();

  constructor(
    private readonly disk: DiskCache,
    private readonly name: string,
  ) {
    this.folder = join(disk.folder ?? '', name);
    this.refresh();
  }

  /** Learns of what others have stored. */
  refresh(): void {
    this.list();
  }

  /** Fills what it can of a part of `target`, and returns the rest. */
  fill(target: Piece, span: Span): Span[] {
    let missing = [span];
    for (const entry of this.entries) {
      if (!missing.some((part) => overlap(part, entry))) continue;
      if (this.copy(entry, shared(entry, span), target)) missing = subtract(missing, [entry]);
    }
    return missing;
  }

  /** Claims the parts of `span` that are not stored and that nobody else has claimed. */
  claim(span: Span): Claims {
    const drafts = this.list(span);
    const absent = subtract([span], this.entries);
    const free = subtract(absent, drafts);
    const contested = drafts.some((draft) => absent.some((part) => overlap(part, draft)));
    const names = free.map(draftName);
    const claims = free.map((part, index) => this.draft(part, names[index]));
    if (claims.length === 0) return { claims, contested };
    // Of two who claim at once, at least one now sees the other, and steps back.
    const rivals = [
      ...this.list(span).filter(({ name }) => !names.includes(name)),
      ...this.entries,
    ];
    if (!rivals.some((rival) => free.some((part) => overlap(part, rival)))) {
      return { claims, contested };
    }
    for (const claim of claims) claim.release();
    return { claims: [], contested: true };
  }

  /** Renews `entries`, and returns the live drafts that overlap `span`. */
  private list(span?: Span): ShelfFile[] {
    const names = this.disk.folder ? namesIn(this.folder) : [];
    const files = names.flatMap((name) => parseName(name) ?? []);
    this.entries = files.filter(({ owner, name }) => !owner && !this.damaged.has(name));
    return files.filter((file) => {
      if (!file.owner || !span || !overlap(file, span)) return false;
      const path = join(this.folder, file.name);
      if (ownDrafts.has(path) || !isAbandoned(file, path)) return true;
      remove(path);
      return false;
    });
  }

  private draft(span: Span, name: string): Claim {
    if (!this.disk.folder || !this.disk.canHold(lengthOf(span))) return unstored(span);
    const path = join(this.folder, name);
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      withFile(path, 'wx', () => undefined);
    } catch (thrown) {
      this.disk.stopWriting(thrown);
      return unstored(span);
    }
    if (ownDrafts.size === 0) {
      heartbeat = (heartbeat ?? setTimeout(beat, HEARTBEAT_MILLISECONDS).unref()).refresh();
    }
    ownDrafts.add(path);
    const release = (): void => void (ownDrafts.delete(path) && remove(path));
    const fulfil = ({ start, bytes }: Piece): void => {
      try {
        this.store(path, span, bytes.subarray(span.start - start, span.end - start));
        ownDrafts.delete(path);
      } catch (thrown) {
        this.disk.stopWriting(thrown);
        release();
      }
    };
    return { ...span, fulfil, release };
  }

  private store(draft: string, span: Span, bytes: Uint8Array): void {
    const name = entryName(span);
    this.disk.reserve(bytes.length);
    withFile(draft, 'r+', (file) => writeEntry(file, this.seedOf(name), bytes));
    renameSync(draft, join(this.folder, name));
    this.damaged.delete(name);
    this.entries = [...this.entries, { ...span, name }];
  }

  private seedOf(name: string): string {
    return `${this.name}/${name}`;
  }

  private copy(entry: ShelfFile, part: Span, target: Piece): boolean {
    const path = join(this.folder, entry.name);
    const inside = { start: part.start - entry.start, end: part.end - entry.start };
    let bytes: Uint8Array | undefined;
    try {
      withFile(path, 'r', (file) => {
        bytes = readEntry(file, this.seedOf(entry.name), lengthOf(entry), inside);
        if (this.touched.has(entry.name)) return;
        this.touched.add(entry.name);
        futimesSync(file, new Date(), new Date());
      });
    } catch {
      // It was swept away or cannot be read, so it is fetched again.
    }
    if (bytes) target.bytes.set(bytes, part.start - target.start);
    else {
      if (!remove(path)) this.damaged.add(entry.name);
      this.entries = this.entries.filter((other) => other !== entry);
    }
    return bytes !== undefined;
  }
}
