/** A column of random numbers, which orders the rows of a shuffle and chooses those of a sample. */
export const DRAW = '⟨draw⟩';

function scrambled(word: number): number {
  let hash = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** Uniform numbers in [0, 1) for the positions from `start`. Each depends on seed and position alone. */
export function drawsAt(start: number, count: number, seed: number): Float64Array {
  const first = scrambled(scrambled(seed + 1) + Math.floor(seed / 2 ** 32) + 0x9e3779b9);
  const second = scrambled(first + 0x9e3779b9);
  const draws = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const position = start + i;
    const mixed = scrambled(scrambled(position) ^ first) + Math.floor(position / 2 ** 32);
    const high = scrambled(mixed ^ second);
    draws[i] = (high * 2 ** 21 + (scrambled(high + mixed) >>> 11)) / 2 ** 53;
  }
  return draws;
}
