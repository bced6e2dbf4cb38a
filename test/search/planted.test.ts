import fc from "fast-check";
import { expect, test } from "vitest";
import { at, constant, expressions, holds, isDefinedAt, NAMES, P, plantedPoints, RUNS, solved } from "./support.ts";

const sized = (build) => fc.integer({ min: 1, max: 3 }).chain(build);
const anyKind = (size) => fc.oneof(expressions(size), expressions(size, { polynomial: true }));

test("a planted root is never lost, by the search or by its certificate", () => {
  const systems = sized((size) =>
    fc.tuple(plantedPoints(size), fc.array(anyKind(size), { minLength: size, maxLength: size })),
  );
  let finished = 0;
  fc.assert(
    fc.property(systems, ([{ point, exact, declarations }, rows]) => {
      // The linear term keeps most systems regular.
      const sides = rows.map((row, i) => `${row} + ${NAMES[i]}/7`);
      fc.pre(sides.every((side) => isDefinedAt(side, point)));
      const { answer, replay } = solved(
        `${declarations};solve st ${sides.map((side) => `${side} = ${at(side, point)}`).join(";")}`,
        { pauses: 2 },
      );
      const replayed = replay();
      expect(replayed).toMatchObject({ status: "valid", proves: answer.status });
      for (const { solutions } of [answer, replayed]) {
        expect(solutions.some(({ box }) => exact.every((x, i) => holds(...box[NAMES[i]], P.from(x))))).toBe(true);
      }
      if (answer.status === "solved") finished++;
    }),
    { numRuns: 30 * RUNS },
  );
  expect(finished).toBeGreaterThan(15 * RUNS);
});

test("a planted minimum is enclosed, and the certificate is at least as tight", () => {
  const problems = sized((size) =>
    fc.tuple(plantedPoints(size), anyKind(size), anyKind(size), fc.array(anyKind(size), { maxLength: 2 })),
  );
  let finished = 0;
  fc.assert(
    fc.property(problems, ([{ point, declarations }, first, second, rows]) => {
      fc.pre([first, second, ...rows].every((e) => isDefinedAt(e, point)));
      // A square written out, so that its sign does not show, and an absolute value: both are 0 at the point.
      const [a, b] = [at(first, point), at(second, point)];
      const objective = `(${first})^2 - 2*(${first})*${a} + (${a})^2 + abs(${second} - ${b}) + 1/3`;
      const constraints = rows.map((row) => `${row} <= ${at(row, point)} + 1/100`);
      const text = `${declarations};minimize ${objective}${rows.length > 0 ? ` st ${constraints.join(";")}` : ""}`;
      const { answer, replay } = solved(text, { pauses: 4, tolerance: 1e-4 });
      expect(holds(answer.lower, answer.upper, constant("1/3"))).toBe(true);
      const replayed = replay();
      expect(replayed.status).toBe("valid");
      expect(holds(replayed.lower, replayed.upper, constant("1/3"))).toBe(true);
      expect(replayed.lower >= answer.lower && replayed.upper <= answer.upper).toBe(true);
      if (answer.status === "optimal") finished++;
    }),
    { numRuns: 30 * RUNS },
  );
  expect(finished).toBeGreaterThan(15 * RUNS);
});

test("a range holds the value at any point, and a claim that fails at a point is never proved", () => {
  fc.assert(
    fc.property(
      sized((size) => fc.tuple(plantedPoints(size), anyKind(size))),
      ([{ point, declarations }, expression]) => {
        fc.pre(isDefinedAt(expression, point));
        const value = at(expression, point);
        const range = solved(`${declarations};range ${expression}`, { pauses: 4, tolerance: 1e-6 });
        const replayed = range.replay();
        expect(replayed.status).toBe("valid");
        for (const { lower, upper } of [range.answer, replayed])
          expect(holds(lower, upper, constant(value))).toBe(true);
        const claim = solved(`${declarations};prove ${expression} > ${value}`, { pauses: 4 });
        expect(claim.answer.status).not.toBe("proved");
        expect(claim.replay()).toMatchObject({ status: "valid", proves: claim.answer.status });
      },
    ),
    { numRuns: 30 * RUNS },
  );
});
