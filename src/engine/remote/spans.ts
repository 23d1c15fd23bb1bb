// Which bytes to ask for, as arithmetic with no I/O.

/** The bytes from `start` up to, but without, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Piece extends Span {
  readonly bytes: Uint8Array;
}

/** Larger ranges are split, so that their parts download side by side. */
export const LONGEST_REQUEST: number = 2 ** 22;
/** No request crosses a multiple of this, so the cache can list each such stretch apart. */
export const REGION_BYTES: number = 2 ** 26;
/** A gap this small costs less than the headers of another request. */
const FREE_GAP = 512;
/** A wider gap is bridged only if it adds at most this share to the smaller neighbour. */
const GAP_SHARE = 1 / 8;

export const lengthOf = ({ start, end }: Span): number => end - start;
export const overlap = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;
export const shared = (a: Span, b: Span): Span => ({
  start: Math.max(a.start, b.start),
  end: Math.min(a.end, b.end),
});

export function pieceAt(start: number, bytes: Uint8Array): Piece {
  return { start, end: start + bytes.length, bytes };
}

/** The parts of `spans` that none of `others` covers. */
export function subtract(spans: readonly Span[], others: Iterable<Span>): Span[] {
  let left = spans.filter((span) => lengthOf(span) > 0);
  for (const other of others) {
    if (left.length === 0) break;
    if (!left.some((span) => overlap(span, other))) continue;
    left = left.flatMap((span) => {
      if (!overlap(span, other)) return [span];
      const before = { start: span.start, end: other.start };
      return [before, { start: other.end, end: span.end }].filter((part) => lengthOf(part) > 0);
    });
  }
  return left;
}

/** Sorts spans and joins neighbours, over gaps of at most `widestGap` bytes. */
export function merge(spans: readonly Span[], widestGap: number): Span[] {
  const merged: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    const share = last ? GAP_SHARE * Math.min(lengthOf(last), lengthOf(span)) : 0;
    if (last && span.start - last.end <= Math.max(FREE_GAP, Math.min(share, widestGap))) {
      merged[merged.length - 1] = { start: last.start, end: Math.max(last.end, span.end) };
    } else merged.push(span);
  }
  return merged;
}

/** Cuts a span at every multiple of `step`. */
export function cutAt({ start, end }: Span, step: number): Span[] {
  const parts: Span[] = [];
  for (let at = start; at < end; at = parts[parts.length - 1].end) {
    parts.push({ start: at, end: Math.min(end, at - (at % step) + step) });
  }
  return parts;
}

export function toRequests(span: Span): Span[] {
  return cutAt(span, lengthOf(span) > LONGEST_REQUEST ? LONGEST_REQUEST : REGION_BYTES);
}

/** Copies the bytes that two pieces share. */
export function copyShared(from: Piece, to: Piece): void {
  if (!overlap(from, to)) return;
  const { start, end } = shared(from, to);
  to.bytes.set(from.bytes.subarray(start - from.start, end - from.start), start - to.start);
}
