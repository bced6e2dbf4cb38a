import { bitLength } from "../../../backends/dyadic.ts";
import { type LiftKernel, liftKernel } from "../../../backends/kernels/lift.ts";
import { gcd } from "../../../backends/rational.ts";
import { KernelPool } from "../pool.ts";

/** Below this, plain steps on BigInts are quicker than the way through the kernel. */
const SHORT = 1n << 40n;

export const liftKernels = /* @__PURE__ */ new KernelPool(liftKernel);

let coders: readonly [TextEncoder, TextDecoder] | undefined;

export const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);

/** Runs Euclid's algorithm from a > b >= 0 until a remainder has at most `bits` bits. Returns a reader of its numbers. */
function descend(kernel: LiftKernel, a: bigint, b: bigint, bits: number, track: boolean): (which: number) => bigint {
  coders ??= [new TextEncoder(), new TextDecoder()];
  const [encoder, decoder] = coders;
  const [first, second] = [a.toString(16), b.toString(16)];
  const address = kernel.reserveDigits(first.length);
  const text = new Uint8Array(kernel.memory.buffer, address, first.length);
  kernel.readNumber(0, encoder.encodeInto(first, text).written);
  kernel.readNumber(1, encoder.encodeInto(second, text).written);
  kernel.descend(bits, Number(track));
  return (which) => BigInt(`0x${decoder.decode(text.subarray(0, kernel.writeNumber(which)))}`);
}

/** The greatest common divisor of `n` and a positive `d`. */
export function longGcd(n: bigint, d: bigint): bigint {
  const rest = magnitude(n) % d;
  if (rest < SHORT) return gcd(d, rest);
  const kernel = liftKernels.take();
  const common = descend(kernel, d, rest, 0, false)(0);
  liftKernels.give(kernel);
  return common;
}

/** A fraction n / d that is congruent to `residue`, with n below the root of the modulus and d as small as can be. */
export function reconstruct(residue: bigint, modulus: bigint): { n: bigint; d: bigint } {
  const kernel = liftKernels.take();
  const read = descend(kernel, modulus, ((residue % modulus) + modulus) % modulus, bitLength(modulus) >> 1, true);
  const found = { n: kernel.negative.value ? -read(1) : read(1), d: read(2) };
  liftKernels.give(kernel);
  return found;
}
