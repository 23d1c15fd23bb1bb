/** A stretch of outline between two points on the cuts. End 2i is its start, and 2i + 1 its end. */
type Chain = number[];

/** Adds a ring's stretches between its edges along the cuts. Says whether it had such edges. */
function addChains(ring: readonly number[], cuts: readonly number[], chains: Chain[]): boolean {
  const { length } = ring;
  const runsAlongCut = (at: number): boolean =>
    ring[at % length] === ring[(at + 2) % length] && cuts.includes(ring[at % length]);
  let start = 0;
  while (start < length && !runsAlongCut(start)) start += 2;
  if (start === length) return false;
  let chain: Chain = [];
  for (let at = start + 2; at <= start + length; at += 2) {
    chain.push(ring[at % length], ring[(at % length) + 1]);
    if (!runsAlongCut(at)) continue;
    if (chain.length > 2) chains.push(chain);
    chain = [];
  }
  return true;
}

/**
 * Clipping ring by ring leaves edges that run back and forth along a cut: they enclose nothing, but
 * they touch pixels. This joins the rings anew, with the same inside by the even-odd rule and no
 * edge twice. `cuts` are values of x.
 */
export function relinkAlongCuts(rings: readonly number[][], cuts: readonly number[]): number[][] {
  const chains: Chain[] = [];
  const whole = rings.filter((ring) => !addChains(ring, cuts, chains));
  const coordinate = (end: number, axis: number): number =>
    chains[end >> 1].at(end % 2 === 0 ? axis : axis - 2)!;
  const ends = Array.from({ length: 2 * chains.length }, (_, end) => end).sort(
    (a, b) => coordinate(a, 0) - coordinate(b, 0) || coordinate(a, 1) - coordinate(b, 1),
  );
  const partners = new Int32Array(ends.length);
  ends.forEach((end, i) => (partners[end] = ends[i ^ 1]));

  const isUsed = new Uint8Array(chains.length);
  const joined: number[][] = [];
  for (let first = 0; first < chains.length; first++) {
    const ring: number[] = [];
    for (let end = 2 * first; isUsed[end >> 1] === 0; end = partners[end ^ 1]) {
      const chain = chains[end >> 1];
      isUsed[end >> 1] = 1;
      for (let i = 0; i < chain.length; i += 2) {
        const at = end % 2 === 0 ? i : chain.length - 2 - i;
        ring.push(chain[at], chain[at + 1]);
      }
    }
    if (ring.length > 0) joined.push(ring);
  }
  return [...joined, ...whole];
}
