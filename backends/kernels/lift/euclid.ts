// Euclid's algorithm with Lehmer's speed-up: quotients are found from the leading bits, and applied in batches.
// Numbers are arrays of 32-bit limbs, lowest first, with zeros above them. They come and go as hexadecimal text.

type Limbs = StaticArray<u32>;

const LEADING_BITS = 60;

/** The remainders a > b, and the sizes of their cofactors: a remainder is its cofactor times the first b, modulo the first a. */
let a = changetype<Limbs>(0);
let b = changetype<Limbs>(0);
let cofactorA = changetype<Limbs>(0);
let cofactorB = changetype<Limbs>(0);
let text = changetype<StaticArray<u8>>(0);
/** At least the number of limbs in a. */
let length = 0;
/** At least the number of limbs in a cofactor; 0 if they are not wanted. */
let cofactorLength = 0;
/** Whether the cofactor of b is negative. The signs alternate. */
export let negative = 0;

/** Frees all memory, and makes room for numbers of this many digits. Returns the address of the text. */
export function reserveDigits(digits: i32): usize {
  heap.reset();
  length = (digits + 7) >> 3;
  a = new StaticArray<u32>(length + 4);
  b = new StaticArray<u32>(length + 4);
  cofactorA = new StaticArray<u32>(length + 4);
  cofactorB = new StaticArray<u32>(length + 4);
  text = new StaticArray<u8>(8 * length + 8);
  return changetype<usize>(text);
}

/** Reads the first `digits` characters of the text into a, or with `second` into b. */
export function readNumber(second: bool, digits: i32): void {
  const target = second ? b : a;
  for (let k = 0; k < digits; k++) {
    const code = text[digits - 1 - k] as u32;
    target[k >> 3] |= (code > 57 ? code - 87 : code - 48) << (((k & 7) << 2) as u32);
  }
}

/** Writes a, b or the size of b's cofactor, for `which` of 0, 1 or 2. Returns the number of digits. */
export function writeNumber(which: i32): i32 {
  const source = which === 0 ? a : which === 1 ? b : cofactorB;
  const digits = max((bitsOf(source, which === 2 ? cofactorLength : length) + 3) >> 2, 1);
  for (let k = 0; k < digits; k++) {
    const digit = (source[k >> 3] >> (((k & 7) << 2) as u32)) & 15;
    text[digits - 1 - k] = (digit > 9 ? digit + 87 : digit + 48) as u8;
  }
  return digits;
}

function bitsOf(x: Limbs, limbs: i32): i32 {
  while (limbs > 0 && x[limbs - 1] === 0) limbs--;
  return limbs === 0 ? 0 : 32 * limbs - (clz(x[limbs - 1]) as i32);
}

/** The floor of x / 2^shift, which must be below 2^63. */
function shifted(x: Limbs, shift: i32): i64 {
  const k = shift >> 5;
  const rest = (shift & 31) as u64;
  const low = (((x[k + 1] as u64) << 32) | (x[k] as u64)) >> rest;
  return (rest === 0 ? low : low | ((x[k + 2] as u64) << (64 - rest))) as i64;
}

/** Adds `factor`, of size below 2^31, times `source` and 2^(32 offset) to `target`. The sum must fit, and not be negative. */
function addShifted(target: Limbs, factor: i64, source: Limbs, offset: i32, limbs: i32): void {
  let carry: i64 = 0;
  for (let k = offset; k < limbs; k++) {
    carry += (target[k] as i64) + factor * (source[k - offset] as i64);
    target[k] = carry as u32;
    carry >>= 32;
  }
}

function isBelow(x: Limbs, y: Limbs): bool {
  let k = length - 1;
  while (k > 0 && x[k] === y[k]) k--;
  return x[k] < y[k];
}

function swap(): void {
  const remainder = a;
  const cofactor = cofactorA;
  a = b;
  b = remainder;
  cofactorA = cofactorB;
  cofactorB = cofactor;
  negative ^= 1;
}

/** One step of Euclid's, for a quotient of any size: multiples of b that surely fit are taken from a until none does. */
function divide(bitsB: i32): void {
  const shiftB = max(bitsB - 31, 0);
  const leadingB = shifted(b, shiftB) + (shiftB > 0 ? 1 : 0);
  while (!isBelow(a, b)) {
    // The quotient is below 2^excess. A part of it is factor * 2^(32 offset), with 0 < factor < 2^31.
    const excess = bitsOf(a, length) - bitsB + 1;
    const offset = max(excess - 2, 0) >> 5;
    const factor = min(max(shifted(a, shiftB + 32 * offset) / leadingB, 1), 0x7fffffff);
    addShifted(a, -factor, b, offset, length);
    if (cofactorLength === 0) continue;
    cofactorLength = min(max(cofactorLength, ((bitsOf(cofactorB, cofactorLength) + 31) >> 5) + offset + 2), a.length);
    addShifted(cofactorA, factor, cofactorB, offset, cofactorLength);
  }
  swap();
}

/** As many steps as the leading bits settle, by Jebelean's test. False if they settle none. */
function batch(bitsA: i32): bool {
  let x = shifted(a, bitsA - LEADING_BITS);
  let y = shifted(b, bitsA - LEADING_BITS);
  let p: i64 = 1;
  let q: i64 = 0;
  let r: i64 = 0;
  let s: i64 = 1;
  let steps = 0;
  for (; y !== r; steps++) {
    const quotient = (x + p - 1) / (y - r);
    const nextR = q + quotient * s;
    const nextY = x - quotient * y;
    if (nextR > nextY) break;
    const nextS = p + quotient * r;
    x = y;
    y = nextY;
    p = s;
    q = r;
    r = nextR;
    s = nextS;
  }
  if (steps === 0) return false;
  if (steps & 1) swap();
  combine(a, b, length, p, -q, -r, s);
  if (cofactorLength === 0) return true;
  cofactorLength = min(((bitsOf(steps & 1 ? cofactorA : cofactorB, cofactorLength) + 31) >> 5) + 1, a.length);
  combine(cofactorA, cofactorB, cofactorLength, p, q, r, s);
  return true;
}

/** x, y = p x + q y, r x + s y. The factors are below 2^30 in size, so no sum overflows. */
function combine(x: Limbs, y: Limbs, limbs: i32, p: i64, q: i64, r: i64, s: i64): void {
  let carryX: i64 = 0;
  let carryY: i64 = 0;
  for (let k = 0; k < limbs; k++) {
    const oldX = x[k] as i64;
    const oldY = y[k] as i64;
    carryX += p * oldX + q * oldY;
    carryY += r * oldX + s * oldY;
    x[k] = carryX as u32;
    y[k] = carryY as u32;
    carryX >>= 32;
    carryY >>= 32;
  }
}

/** Steps on from a > b until b has at most `bits` bits. With `track`, b is then the first such remainder. */
export function descend(bits: i32, track: bool): void {
  cofactorB[0] = 1;
  cofactorLength = track ? 1 : 0;
  negative = 0;
  for (let bitsB = bitsOf(b, length); bitsB > bits; bitsB = bitsOf(b, length)) {
    const bitsA = bitsOf(a, length);
    length = (bitsA + 31) >> 5;
    // After a batch, a is above 2^(bitsA - LEADING_BITS): so the target is not passed.
    if (bitsA <= bits + LEADING_BITS || !batch(bitsA)) divide(bitsB);
  }
}
