const MODULUS: u64 = 65521;
/** Short enough that no lane overflows. */
const STRETCH: usize = 4096;

function totalOf(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

/** The checksum of a zlib stream (RFC 1950): the sum of the bytes, and the sum of those sums. */
export function adler32(data: usize, length: usize): u32 {
  const end = data + length;
  const evenWeights = i16x8(16, 14, 12, 10, 8, 6, 4, 2);
  const lowBytes = i16x8.splat(0xff);
  const ones = i16x8.splat(1);
  let sum: u64 = 1;
  let sumOfSums: u64 = 0;
  while (end - data >= 16) {
    const stretch = min(STRETCH, (end - data) & ~15);
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    let oddSums = sums;
    for (const stop = data + stretch; data < stop; data += 16) {
      const bytes = v128.load(data);
      const odd = i16x8.shr_u(bytes, 8);
      const pairs = i16x8.add(v128.and(bytes, lowBytes), odd);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(pairs, ones));
      // An odd byte weighs one less than the even byte before it.
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(pairs, evenWeights));
      oddSums = i32x4.add(oddSums, i32x4.dot_i16x8_s(odd, ones));
    }
    sumOfSums += sum * stretch + 16 * totalOf(earlierSums) + totalOf(weighted) - totalOf(oddSums);
    sumOfSums %= MODULUS;
    sum = (sum + totalOf(sums)) % MODULUS;
  }
  for (; data < end; data++) {
    sum += load<u8>(data);
    sumOfSums += sum;
  }
  return <u32>(((sumOfSums % MODULUS) << 16) | (sum % MODULUS));
}
