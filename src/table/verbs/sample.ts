function scrambled(word: number): number {
  let hash = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** Uniform numbers in [0, 1) with 53 bits, from a scrambled counter. */
function seededRandom(seed: number): () => number {
  const key = scrambled(scrambled(seed) + Math.floor(seed / 2 ** 32) + 1);
  let counter = 0;
  const word = (): number => scrambled(scrambled(++counter) ^ key);
  return () => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53;
}

/** Picks `count` of `total` positions, each set of them equally likely (Floyd's algorithm). */
export function choosePositions(
  total: number,
  count: number,
  seed: number,
): (position: number) => boolean {
  const bits = new Uint8Array(Math.ceil(total / 8));
  const has = (position: number): boolean =>
    (bits[Math.floor(position / 8)] & (1 << (position & 7))) !== 0;
  const random = seededRandom(seed);
  for (let last = Math.max(0, total - count); last < total; last++) {
    const drawn = Math.floor(random() * (last + 1));
    const position = has(drawn) ? last : drawn;
    bits[Math.floor(position / 8)] |= 1 << (position & 7);
  }
  return has;
}
