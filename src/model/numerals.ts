import type Fraction from "fraction.js";

const view = new DataView(new ArrayBuffer(8));

/** A finite double as a certificate writes it, exactly: `-3`, or `5p-3` for 5 * 2^-3. */
export function doubleNumeral(x: number): string {
  if (Number.isSafeInteger(x)) return String(x);
  if (!Number.isFinite(x)) throw new RangeError(`a certificate cannot hold ${x}`);
  view.setFloat64(0, x);
  const high = view.getUint32(0);
  const low = view.getUint32(4);
  const biased = (high >>> 20) & 0x7ff;
  const top = (high & 0xfffff) | (biased === 0 ? 0 : 0x100000);
  const lowest = low === 0 ? top & -top : (low & -low) >>> 0;
  // Dividing by a power of two that divides the significand is exact.
  const odd = (low === 0 ? top : top * 0x100000000 + low) / lowest;
  const exponent = Math.max(biased, 1) - 1075 + (low === 0 ? 32 : 0) + 31 - Math.clz32(lowest);
  return `${x < 0 ? "-" : ""}${odd}p${exponent}`;
}

/** A rational as a certificate writes it: `-3` or `2/7`. */
export function rationalNumeral(x: Fraction): string {
  return x.d === 1n ? `${x.s * x.n}` : `${x.s * x.n}/${x.d}`;
}
