import { setTimeout as sleep } from 'node:timers/promises';
import { beginRead, type ByteRange, type ByteSource, type FileRef } from '../byte-source.js';
import { waitForNetwork } from './context.js';
import { describeFile, downloadSpan, type RemoteRef } from './download.js';
import { MOST_BYTES_IN_MEMORY, type Flight, type RangeStore } from './range-store.js';
import { currentSession, remember, type Session } from './session.js';
import * as spans from './spans.js';
import type { Piece, Span } from './spans.js';
import { targetOf, type Target } from './target.js';

/** A reader that goes through a file in order has its read-ahead doubled, up to this. */
const LONGEST_READ_AHEAD = 2 ** 24;
const POLL_MILLISECONDS = 8;

const poll = (): Promise<void> => sleep(POLL_MILLISECONDS * (0.5 + Math.random()));

class RemoteFile implements ByteSource {
  private readonly store: RangeStore;
  private readAhead: number;
  private lastEnd = NaN;

  constructor(
    private readonly session: Session,
    private readonly target: Target,
    readonly ref: RemoteRef,
  ) {
    this.store = session.store(ref.version);
    this.readAhead = session.readAhead;
  }

  async read(offset: number, length: number, into?: Uint8Array): Promise<Uint8Array> {
    const wanted = spans.pieceAt(offset, beginRead(this.ref, offset, length, into));
    const follows = Math.abs(offset - this.lastEnd) <= this.session.readAhead / 16;
    this.lastEnd = wanted.end;
    // In turns, so that a long read does not hold all its bytes twice.
    for (const part of spans.cutAt(wanted, MOST_BYTES_IN_MEMORY)) {
      for (let missing = [part]; (missing = this.store.fill(wanted, missing)).length > 0;) {
        if (!this.ref.servesRanges) {
          await waitForNetwork(this.fillFromWhole(wanted, part));
          break;
        }
        const unplanned = spans.subtract(missing, this.store.flights);
        if (unplanned.length > 0) this.launch([...unplanned, this.ahead(offset, follows)]);
        const flights = [...this.store.flights].filter((flight) => spans.overlap(flight, part));
        const pieces = (await waitForNetwork(Promise.all(flights.map(this.land)))).flat();
        for (const piece of pieces) spans.copyShared(piece, wanted);
        missing = spans.subtract(missing, pieces);
      }
    }
    return wanted.bytes;
  }

  prefetch(ranges: readonly ByteRange[]): void {
    if (!this.ref.servesRanges) return;
    // What would be pushed out again before it is read is left for the read to fetch.
    let room = this.session.disk.canHold(2 ** 30) ? 2 ** 28 : MOST_BYTES_IN_MEMORY / 2;
    const wanted = ranges
      .filter(({ offset, length }) => offset >= 0 && length > 0 && offset + length <= this.ref.size)
      .filter(({ length }) => (room -= length) >= 0)
      .map(({ offset, length }) => ({ start: offset, end: offset + length }));
    this.launch(wanted);
  }

  close(): void {}

  /** What to fetch besides a read that nobody announced. */
  private ahead(start: number, follows: boolean): Span {
    const doubled = Math.min(2 * this.readAhead, LONGEST_READ_AHEAD);
    this.readAhead = Math.max(this.session.readAhead, follows ? doubled : 0);
    const { size } = this.ref;
    // What a footer points to lies just before it.
    const tail = Math.max(0, size - this.session.readAhead);
    if (start > tail) return { start: tail, end: size };
    return { start, end: Math.min(size, start + this.readAhead) };
  }

  private launch(wanted: readonly Span[]): void {
    const { store } = this;
    const lacking = store.lacking(spans.merge(wanted, this.session.readAhead));
    for (const span of lacking.flatMap(spans.toRequests)) {
      const flight: Flight = { ...span, pieces: this.fetch(span) };
      store.flights.add(flight);
      // A flight that fails stays until a read has had its error.
      flight.pieces.then(
        () => store.flights.delete(flight),
        () => undefined,
      );
    }
  }

  private readonly land = (flight: Flight): Promise<readonly Piece[]> =>
    flight.pieces.finally(() => this.store.flights.delete(flight));

  /** Downloads the parts of a span that no other thread or process has, or is downloading. */
  private async fetch(span: Span): Promise<Piece[]> {
    const { session, store } = this;
    const downloads: Promise<Piece>[] = [];
    for (let left = [span]; left.length > 0;) {
      session.signal.throwIfAborted();
      const tries = left.map((part) => store.shelfAt(part.start).claim(part));
      const claims = tries.flatMap((attempt) => attempt.claims);
      for (const claim of claims) {
        const download = downloadSpan(session, this.target, this.ref, claim).then((piece) => {
          store.hold(piece);
          claim.fulfil(piece);
          return piece;
        });
        download.catch(() => claim.release());
        downloads.push(download);
      }
      left = spans.subtract(
        left.filter((_, index) => tries[index].contested),
        claims,
      );
      if (left.length > 0) await poll();
    }
    return Promise.all(downloads);
  }

  /** From a server that ignores ranges. A claim on the byte past the end makes readers take turns. */
  private async fillFromWhole(wanted: Piece, part: Span): Promise<void> {
    const { session, store, ref } = this;
    const turn = { start: ref.size, end: ref.size + 1 };
    for (; ; await poll()) {
      session.signal.throwIfAborted();
      if (store.flights.size > 0) continue;
      const [claim] = store.shelfAt(turn.start).claim(turn).claims;
      if (!claim) continue;
      const flight: Flight = { ...turn, pieces: Promise.resolve([]) };
      store.flights.add(flight);
      try {
        store.shelfAt(part.start).refresh();
        if (store.fill(wanted, [part]).length === 0) return;
        return spans.copyShared(await downloadSpan(session, this.target, ref, part), wanted);
      } finally {
        store.flights.delete(flight);
        claim.release();
      }
    }
  }
}

/** Opening a reference asks the server nothing: each later response is checked against it. */
export async function openRemote(file: string | FileRef): Promise<ByteSource> {
  const session = currentSession();
  session.disk.reportFault();
  const url = typeof file === 'string' ? file : file.url!;
  const target = await remember(session.targets, url, () => targetOf(session, url));
  if (typeof file !== 'string') return new RemoteFile(session, target, file as RemoteRef);
  const opened = remember(session.opened, url, async () => ({
    ...(await describeFile(session, target)),
    location: target.name,
    url,
  }));
  return new RemoteFile(session, target, await waitForNetwork(opened));
}
