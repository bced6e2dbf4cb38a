import fc from "fast-check";
import { expect, test } from "vitest";
import { rational } from "../../backends/rational.ts";
import { toJson } from "../../src/run/json.ts";
import { progressText } from "../../src/run/progress.ts";
import { toText } from "../../src/run/text.ts";

const stats = { seconds: 0 };
const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const compare = (text, x) => rational.from(text).compare(rational.from(x));

test("every bound is written outwards, and within one double", () => {
  fc.assert(
    fc.property(finite, (x) => {
      const value = { approximate: x, lower: x, upper: x };
      const bounds = { lower: x, upper: x, level: x, errorBound: x, residualBound: x, values: [{ y: value }] };
      const json = toJson({ status: "enclosed", ...bounds, stats });
      const { lower, upper } = json.values[0].y;
      for (const below of [json.lower, json.level, lower]) expect(compare(below, x)).toBeLessThanOrEqual(0);
      for (const above of [json.upper, json.errorBound, json.residualBound, upper]) {
        expect(compare(above, x)).toBeGreaterThanOrEqual(0);
      }
      const width = rational.from(json.upper).sub(rational.from(json.lower));
      expect(width.lte(rational.from(x).abs().mul(rational.from("1e-16")))).toBe(true);
    }),
  );
});

test("the shortest form of a double is not passed off as a bound", () => {
  expect(toJson({ status: "optimal", lower: 0.3, upper: 0.1 + 0.2, stats })).toMatchObject({
    lower: "0.29999999999999998",
    upper: "0.30000000000000005",
  });
  expect(toJson({ status: "unknown", lower: -Infinity, upper: Infinity, stats })).toMatchObject({
    lower: "-inf",
    upper: "inf",
  });
  expect(progressText({ seconds: 1, lower: 0.3, upper: 1 / 3, boxes: 7 })).toBe(
    "1.0 s  [0.299999999, 0.333333334]  gap 3.3e-2  7 boxes",
  );
});

test("a point and a unique box are written digit for digit", () => {
  fc.assert(
    fc.property(finite, finite, (a, b) => {
      const box = { x: [Math.min(a, b), Math.max(a, b)] };
      const json = toJson({ status: "solved", point: { x: [a, a] }, solutions: [{ status: "unique", box }], stats });
      expect(json.point.x.map((end) => compare(end, a))).toEqual([0, 0]);
      expect(json.solutions[0].box.x.map((end, k) => compare(end, box.x[k]))).toEqual([0, 0]);
    }),
  );
});

test("an exact point that no double holds has lo = hi", () => {
  const point = { x: [0.333, 0.334] };
  expect(toJson({ status: "refuted", point, exactPoint: { x: rational.from("1/3") }, stats }).point).toEqual({
    x: ["1/3", "1/3"],
  });
});

test("names of Object's own members are ordinary names", () => {
  const point = JSON.parse('{"__proto__": [1, 2], "constructor": [3, 4]}');
  const result = { status: "refuted", point, stats };
  expect(JSON.stringify(toJson(result).point)).toBe('{"__proto__":["1","2"],"constructor":["3","4"]}');
  expect(toText(result)).toEqual(["refuted", "counterexample", "  __proto__ in [1, 2]", "  constructor in [3, 4]"]);
});
