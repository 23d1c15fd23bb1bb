/** The depth of each leaf of a Huffman tree. `weights` are ascending. */
function depthsOf(weights: readonly number[]): number[] {
  const leafCount = weights.length;
  const all = weights.slice();
  const parents = new Int32Array(2 * leafCount - 1);
  let leaf = 0;
  let inner = leafCount;
  const lightest = (): number =>
    leaf < leafCount && (inner === all.length || all[leaf] <= all[inner]) ? leaf++ : inner++;
  while (all.length < parents.length) {
    const first = lightest();
    const second = lightest();
    parents[first] = parents[second] = all.length;
    all.push(all[first] + all[second]);
  }
  const depths = all.fill(0);
  for (let node = all.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
  return depths.slice(0, leafCount);
}

/** Code lengths of at most `longest` bits. At least two symbols must have a count. */
export function codeLengths(counts: Uint32Array, longest: number): Uint8Array {
  const keys: number[] = [];
  for (let symbol = 0; symbol < counts.length; symbol++) {
    if (counts[symbol] > 0) keys.push(counts[symbol] * 512 + symbol);
  }
  const sorted = Array.from(Uint32Array.from(keys).sort());
  // Rare symbols are taken to be ever less rare, until the tree is shallow enough.
  for (let least = 1; ; least *= 2) {
    const depths = depthsOf(sorted.map((key) => Math.max(least, key >>> 9)));
    if (depths.some((depth) => depth > longest)) continue;
    const lengths = new Uint8Array(counts.length);
    sorted.forEach((key, i) => (lengths[key & 511] = depths[i]));
    return lengths;
  }
}

/** The canonical codes of these lengths, with their first bit lowest, as DEFLATE stores them. */
export function codesOf(lengths: Uint8Array): Uint16Array {
  const next = new Int32Array(17);
  for (const length of lengths) if (length > 0) next[length + 1]++;
  for (let length = 2; length < next.length; length++) {
    next[length] = 2 * (next[length - 1] + next[length]);
  }
  const codes = new Uint16Array(lengths.length);
  for (let symbol = 0; symbol < lengths.length; symbol++) {
    const length = lengths[symbol];
    const code = length > 0 ? next[length]++ : 0;
    for (let bit = 0; bit < length; bit++)
      codes[symbol] = (codes[symbol] << 1) | ((code >> bit) & 1);
  }
  return codes;
}
