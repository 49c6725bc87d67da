// IEEE numbers at compile time, rounded once, as the library rounds them at run time.

/** The float or double nearest to a fraction that is not negative. Ties go to even. */
export function nearest(numerator: bigint, denominator: bigint, size: number): number {
  if (numerator === 0n) return 0;
  const [precision, least] = size === 4 ? [24, -149] : [53, -1074];
  const scaled = (exponent: number): [bigint, bigint] =>
    exponent < 0
      ? [numerator << BigInt(-exponent), denominator]
      : [numerator, denominator << BigInt(exponent)];
  let exponent = bitLength(numerator) - bitLength(denominator) - precision;
  const [high, low] = scaled(exponent);
  if (bitLength(high / low) > precision) exponent++;
  exponent = Math.max(exponent, least);
  const [top, bottom] = scaled(exponent);
  const quotient = top / bottom;
  const excess = 2n * (top % bottom) - bottom;
  const roundsUp = excess > 0n || (excess === 0n && quotient % 2n === 1n);
  return rounded(Number(roundsUp ? quotient + 1n : quotient) * 2 ** exponent, size);
}

export function rounded(value: number, size: number): number {
  return size === 4 ? Math.fround(value) : value;
}

export function bitsOf(value: number, size: number, isNegativeNan = false): bigint {
  if (Number.isNaN(value)) {
    return (isNegativeNan ? 0xFFn : 0x7Fn) << BigInt(8 * size - 8) | quiet(size);
  }
  const view = new DataView(new ArrayBuffer(8));
  if (size === 4) view.setFloat32(4, value);
  else view.setFloat64(0, value);
  return view.getBigUint64(0);
}

function quiet(size: number): bigint {
  return size === 4 ? 0xC0_0000n : 0xF8_0000_0000_0000n;
}

function bitLength(value: bigint): number {
  return value.toString(2).length;
}
