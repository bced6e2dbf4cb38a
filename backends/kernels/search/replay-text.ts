// Certificate text in ASCII, read from left to right. It takes only a part of what src/check/reader.ts does, with
// the same meaning. Anything else sets `failed`, after which no result counts.
import { unset } from "./circuit.ts";

const SPACE = 32;
const NEWLINE = 10;
const MINUS = 45;
const ZERO = 48;
const POWER = 112;

let text = unset<StaticArray<u8>>();
export let position = 0;
export let failed = false;

export function prepareText(): void {
  text = new StaticArray<u8>(1 << 14);
}

/** Where the host is to write whole lines of this length. A zero byte follows them. */
export function reserveText(length: i32): usize {
  if (length >= text.length) text = new StaticArray<u8>(2 * length);
  text[length] = 0;
  return changetype<usize>(text);
}

export function startReading(at: i32): void {
  position = at;
  failed = false;
}

/** Fails unless `holds`, and says whether all is well so far. */
export function demand(holds: bool): bool {
  if (!holds) failed = true;
  return !failed;
}

function endsWord(at: i32): bool {
  return text[at] === SPACE || text[at] === NEWLINE;
}

/** Reads `word` if it comes next, and a space or the end of the line after it. */
export function takes(word: string): bool {
  const length = word.length;
  for (let k = 0; k < length; k++) if (<i32>text[position + k] !== word.charCodeAt(k)) return false;
  if (!endsWord(position + length)) return false;
  position += length;
  return true;
}

export function hasMore(): bool {
  return !failed && text[position] === SPACE;
}

/** The number of arguments that are left in the line. */
export function argumentsLeft(): i32 {
  let count = 0;
  for (let at = position; text[at] !== NEWLINE; at++) count += <i32>(text[at] === SPACE);
  return count;
}

export function skipArguments(): void {
  while (text[position] !== NEWLINE) position++;
}

export function endLine(): bool {
  if (demand(text[position] === NEWLINE)) position++;
  return !failed;
}

function takesByte(byte: i32): bool {
  const found = <i32>text[position] === byte;
  position += <i32>found;
  return found;
}

/** From 1 to `most` digits. Below 2^53 the value is exact, and rounding cannot bring a larger one below that. */
function digits(most: i32): f64 {
  const start = position;
  let at = start;
  let value: f64 = 0;
  for (let digit = <u32>text[at] - ZERO; digit < 10; digit = <u32>text[++at] - ZERO) value = 10 * value + <f64>digit;
  position = at;
  return demand(at > start && at - start <= most && value <= f64.MAX_SAFE_INTEGER) ? value : 0;
}

/** The next argument, a whole number below `limit`. After a failure it is 0. */
export function index(limit: i32): i32 {
  demand(takesByte(SPACE));
  const value = <i32>digits(9);
  return demand(value < limit && endsWord(position)) ? value : 0;
}

/** The next argument, a double. Within these exponents a whole number below 2^53 is scaled exactly. */
export function numeral(): f64 {
  demand(takesByte(SPACE));
  const whole = takesByte(MINUS) ? 0 - digits(16) : digits(16);
  const exponent = takesByte(POWER) ? <i32>(takesByte(MINUS) ? -digits(4) : digits(4)) : 0;
  if (!demand(exponent >= -1022 && exponent <= 970 && endsWord(position))) return 0;
  return whole * reinterpret<f64>((<u64>(exponent + 1023)) << 52);
}

/** Reads the next argument if it is `word`. */
export function takesArgument(word: string): bool {
  if (!takesByte(SPACE)) return false;
  if (takes(word)) return true;
  position--;
  return false;
}
