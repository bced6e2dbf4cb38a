import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { interval as I } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { lift, looseness } from "./support.ts";

const folder = new URL("../../../shared/public/itf1788/", import.meta.url);

const OPERATIONS = {
  ...I,
  convexHull: I.hull,
  intersection: I.intersect,
  disjoint: I.isDisjoint,
  equal: I.isSameSet,
  interior: I.isInterior,
  subset: I.isSubset,
  absRevBin: I.absRev,
  sqrRevBin: I.sqrRev,
  pownRevBin: (c, x, n) => I.pownRev(c, n, x),
};
const NEARLY_TIGHT = /^(pow.*|exp|log|a?(sin|cos|tan)h?)$/;
const ON_PRECISE = /^(pown?|exp|log|a?(sin|cos|tan)h?|add|sub|mul|div|sqrt|abs|neg|min|max)$/;

function read(value) {
  if (value === null) return I.empty;
  return Array.isArray(value) ? { lo: Number(value[0]), hi: Number(value[1]) } : value;
}

function vectors() {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".jsonl"))
    .flatMap((name) => readFileSync(new URL(name, folder), "utf8").trim().split("\n"))
    .map((line) => JSON.parse(line));
}

function passes({ op, args, result }) {
  const actual = OPERATIONS[op](...args.map(read));
  if (op === "mulRevToPair") return actual.every((part, k) => looseness(part, read(result[k])) === 0);
  if (typeof actual === "boolean") return actual === result;
  if (typeof actual === "number") return Object.is(actual, Number(result));
  return looseness(actual, read(result)) <= (NEARLY_TIGHT.test(op) ? 4 : 0);
}

describe.skipIf(!existsSync(folder))("the ITF1788 vectors", () => {
  test("interval holds them all, tightest or within 4 ulps", () => {
    const all = vectors();
    expect(all.length).toBe(4454);
    expect(all.filter((vector) => !passes(vector))).toEqual([]);
  });

  test("precise(96) holds them within 1 ulp", () => {
    const A = precise(96);
    const failures = vectors().filter(({ op, args, result }) => {
      if (!ON_PRECISE.test(op)) return false;
      const value = A[op](...args.map((arg) => (typeof arg === "number" ? arg : lift(read(arg)))));
      return looseness(A.bounds(value), read(result)) > 1;
    });
    expect(failures).toEqual([]);
  });
});
