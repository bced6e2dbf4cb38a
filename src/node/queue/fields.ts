// Readers of JSON that came over the queue. Each returns the value with its type, or throws `Malformed`.

export class Malformed extends Error {}

export function expect(holds: unknown, what: string, expected: string): asserts holds {
  if (!holds) throw new Malformed(`${what} is not ${expected}`);
}

export function record(value: unknown, what: string): Readonly<Record<string, unknown>> {
  expect(typeof value === "object" && value !== null && !Array.isArray(value), what, "an object");
  return value as Record<string, unknown>;
}

export function list(value: unknown, what: string, most: number): readonly unknown[] {
  expect(Array.isArray(value) && value.length <= most, what, `a list of at most ${most} entries`);
  return value;
}

export function text(value: unknown, what: string, most: number): string {
  expect(typeof value === "string" && value.length <= most, what, `a text of at most ${most} characters`);
  return value;
}

export function flag(value: unknown, what: string): boolean {
  expect(typeof value === "boolean", what, "true or false");
  return value;
}

export function oneOf<const T>(value: unknown, what: string, choices: readonly T[]): T {
  expect(choices.includes(value as T), what, "one that is known");
  return value as T;
}

export function between(value: unknown, what: string, least: number, most: number): number {
  expect(typeof value === "number" && least <= value && value <= most, what, `a number from ${least} to ${most}`);
  return value;
}

export function whole(value: unknown, what: string, least: number, most: number): number {
  expect(Number.isInteger(value), what, "a whole number");
  return between(value, what, least, most);
}

/** JSON keeps every finite double exactly, but has no infinity. */
export function encodeDouble(x: number): number | string {
  return Number.isFinite(x) ? x : String(x);
}

export function double(value: unknown, what: string): number {
  expect(Number.isFinite(value) || value === "Infinity" || value === "-Infinity", what, "a number");
  return Number(value);
}
