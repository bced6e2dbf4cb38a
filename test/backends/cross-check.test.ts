import fc from "fast-check";
import { expect, test } from "vitest";
import { crossCheck } from "../../backends/cross-check.ts";
import { doubles } from "./support.ts";

test("one correctly rounded operation errs by at most half an ulp", () => {
  fc.assert(
    fc.property(doubles, doubles, fc.constantFrom("add", "mul", "div"), (x, y, op) => {
      const report = crossCheck((A, a, b) => A[op](a, b), [x, y]);
      if (op === "div" && y === 0) return report.status === "unknown";
      return Number.isFinite(report.float) ? report.ulps <= 0.5 + 1e-6 : report.ulps === Infinity;
    }),
  );
});

test("reports the true error", () => {
  expect(crossCheck((A, a, b) => A.add(a, b), [1, 2])).toMatchObject({ float: 3, lower: 3, upper: 3, ulps: 0 });
  // The float is 0.3 + 0.8 * 2^-54.
  const sum = crossCheck((A, a, b) => A.add(a, b), ["0.1", "0.2"]);
  expect(sum.ulps).toBeCloseTo(0.8, 9);
  expect(sum.exact.toFraction()).toBe("3/10");
  // The true value is 1/2 - x^2 / 24, and floats give 0.
  const cancelled = crossCheck((A, x) => A.div(A.sub(A.one, A.cos(x)), A.mul(x, x)), [1e-30]);
  expect(cancelled).toMatchObject({ status: "enclosed", float: 0, lower: 0.49999999999999994 });
  expect(cancelled.ulps / 2 ** 53).toBeCloseTo(1, 9);
});

test("follows Muller's recurrence to 6 while floats go to 100", () => {
  const report = crossCheck(
    (A, first, second) => {
      let [a, b] = [first, second];
      for (let k = 0; k < 300; k++) {
        [a, b] = [b, A.sub(A.from(111), A.div(A.sub(A.from(1130), A.div(A.from(3000), a)), b))];
      }
      return b;
    },
    [2, -4],
  );
  expect(report).toMatchObject({ float: 100, lower: 6, upper: 6.000000000000001 });
});

test("goes on in high precision where exact numbers would grow without end", () => {
  const logistic = (A, start) => {
    let x = start;
    for (let k = 0; k < 400; k++) x = A.mul(A.from(4), A.mul(x, A.sub(A.one, x)));
    return x;
  };
  // With x = sin(t)^2, each step doubles t.
  const closed = crossCheck((A, x) => A.pown(A.sin(A.mul(A.from(2 ** 400), A.asin(A.sqrt(x)))), 2), ["0.3"]);
  const report = crossCheck(logistic, ["0.3"]);
  expect(report).toMatchObject({ status: "enclosed", lower: closed.lower, upper: closed.upper });
  expect(report.exact).toBeUndefined();
});

test("lists the comparisons that went the other way, and takes the true branch for the true value", () => {
  const report = crossCheck(
    (A, step) => {
      let count = A.zero;
      for (let x = A.zero; A.certainlyLess(x, A.one); x = A.add(x, step)) count = A.add(count, A.one);
      return count;
    },
    ["0.1"],
  );
  expect(report).toMatchObject({ float: 11, lower: 10, upper: 10, undecidedComparisons: 0 });
  expect(report.wrongComparisons).toEqual([
    { index: 10, relation: "<", left: 0.9999999999999999, right: 1, answer: true },
  ]);
  expect(report.interval).toBeUndefined();
});

test("says so when there is no true value to compare with", () => {
  const tie = (A, x) => (A.certainlyEqual(A.pown(A.sqrt(x), 2), x) ? A.one : A.zero);
  expect(crossCheck(tie, [2], { maxBits: 256 })).toMatchObject({ status: "unknown", undecidedComparisons: 1 });
  const swallowing = (A, x) => {
    try {
      return tie(A, x);
    } catch {
      return A.one;
    }
  };
  expect(crossCheck(swallowing, [2], { maxBits: 256 }).status).toBe("unknown");
  const pole = (A, a, b, c) => A.div(A.one, A.sub(A.add(a, b), c));
  expect(crossCheck(pole, ["0.1", "0.2", "0.3"])).toMatchObject({ reason: "the true value is undefined" });
  const halving = (A) => {
    let x = A.one;
    while (A.certainlyLess(A.one, A.add(A.one, x))) x = A.div(x, A.from(2));
    return x;
  };
  expect(crossCheck(halving, [], { maxBits: 128 }).status).toBe("unknown");
});

test("refuses bad input, and passes on the function's own errors", () => {
  expect(() => crossCheck(() => 1)).toThrow("A.from");
  expect(() => crossCheck((A, x) => A.mul(x, 2), [1])).toThrow("A.from");
  expect(() => crossCheck((_, x) => x, [Number.NaN])).toThrow("not a real number");
  expect(() => crossCheck((_, x) => x, 1)).toThrow("array");
  expect(() => crossCheck(() => JSON.parse("{"))).toThrow(SyntaxError);
});
