import type { DiskCache } from './cache/disk-cache.js';
import { Shelf } from './cache/shelf.js';
import {
  copyShared,
  cutAt,
  lengthOf,
  pieceAt,
  REGION_BYTES,
  subtract,
  type Piece,
  type Span,
} from './spans.js';

export const MOST_BYTES_IN_MEMORY: number = 2 ** 26;
const HEAD_BYTES = 2 ** 16;
const IDLE_MILLISECONDS = 10_000;

/** A thread's latest downloads. They serve the read that follows, whatever the disk can hold. */
export class RecentPieces {
  private readonly homes = new Map<Piece, Set<Piece>>();
  private bytes = 0;
  private timer: NodeJS.Timeout | undefined;

  add(piece: Piece, home: Set<Piece>): void {
    this.homes.set(piece, home.add(piece));
    this.bytes += lengthOf(piece);
    this.shrink(MOST_BYTES_IN_MEMORY);
    this.timer ??= setTimeout(() => this.shrink(0), IDLE_MILLISECONDS).unref();
    this.timer.refresh();
  }

  private shrink(most: number): void {
    for (const [piece, home] of this.homes) {
      if (this.bytes <= most) return;
      home.delete(piece);
      this.homes.delete(piece);
      this.bytes -= lengthOf(piece);
    }
  }
}

/** A download under way. It gives what it fetched, and leaves out what turned up on disk. */
export interface Flight extends Span {
  readonly pieces: Promise<readonly Piece[]>;
}

/** The bytes of one version of one file: in memory, on disk, or on their way. */
export class RangeStore {
  readonly flights: Set<Flight> = new Set();
  private readonly pieces = new Set<Piece>();
  private readonly shelves = new Map<number, Shelf>();

  constructor(
    private readonly digest: string,
    private readonly disk: DiskCache,
    private readonly recent: RecentPieces,
  ) {}

  shelfAt(offset: number): Shelf {
    const region = Math.floor(offset / REGION_BYTES);
    const shelf = this.shelves.get(region) ?? new Shelf(this.disk, `${this.digest}-${region}`);
    this.shelves.set(region, shelf);
    return shelf;
  }

  /** The parts of `spans` that are neither at hand nor on their way. */
  lacking(spans: readonly Span[]): Span[] {
    return spans
      .flatMap((span) => subtract(subtract([span], this.pieces), this.flights))
      .flatMap((span) => cutAt(span, REGION_BYTES))
      .flatMap((span) => subtract([span], this.shelfAt(span.start).entries));
  }

  /** Fills what it can of these parts of `target`, and returns the rest. */
  fill(target: Piece, spans: readonly Span[]): Span[] {
    if (target.end <= HEAD_BYTES) this.holdHead(target);
    for (const piece of this.pieces) copyShared(piece, target);
    return subtract(spans, this.pieces)
      .flatMap((span) => cutAt(span, REGION_BYTES))
      .flatMap((span) => this.shelfAt(span.start).fill(target, span));
  }

  /** Every task looks into the header, so it is taken from the disk once. */
  private holdHead(wanted: Span): void {
    if (subtract([wanted], this.pieces).length === 0) return;
    const shelf = this.shelfAt(0);
    const entry = shelf.entries.find(({ start, end }) => start === 0 && end >= wanted.end);
    if (!entry) return;
    const head = pieceAt(0, new Uint8Array(Math.min(entry.end, HEAD_BYTES)));
    if (shelf.fill(head, head).length === 0) this.hold(head);
  }

  hold(piece: Piece): void {
    this.recent.add(piece, this.pieces);
  }

  /** Holds a piece, and stores those parts of it that the disk lacks. */
  keep(piece: Piece): void {
    this.hold(piece);
    for (const span of cutAt(piece, REGION_BYTES)) {
      const shelf = this.shelfAt(span.start);
      // Reading what seems to be there already weeds out damaged entries.
      if (shelf.entries.length > 0)
        shelf.fill(pieceAt(span.start, new Uint8Array(lengthOf(span))), span);
      for (const claim of shelf.claim(span).claims) claim.fulfil(piece);
    }
  }
}
