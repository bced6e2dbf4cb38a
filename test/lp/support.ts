import fc from "fast-check";
import { expect } from "vitest";
import { rational as Q } from "../../backends/rational.ts";
import { checkLinear } from "../../src/check/linear/index.ts";
import { Reader } from "../../src/check/reader.ts";
import { parse } from "../../src/formats/parse.ts";
import { solveLinear } from "../../src/lp/goal.ts";
import { finish, proofText } from "../../src/model/work.ts";

export function replay(problem, body) {
  const reader = new Reader([body]);
  reader.next("linear");
  const answer = checkLinear(problem, reader);
  expect(reader.peek()).toBeUndefined();
  return answer;
}

/** Solves a problem or its text, and demands that the certificate prove the same status and bounds. */
export function solved(input, context = {}) {
  const problem = typeof input === "string" ? parse(input) : input;
  const counts = {};
  const work = solveLinear(problem, { tolerance: 1e-8, certify: true, counts, stopped: () => undefined, ...context });
  const { answer, proof } = finish(work);
  const body = [...proofText(proof)].join("");
  const checked = replay(problem, body);
  expect(checked.status).toBe(answer.status);
  if (answer.lower !== undefined) {
    expect(checked.lower).toBeGreaterThanOrEqual(answer.lower);
    expect(checked.upper).toBeLessThanOrEqual(answer.upper);
  }
  return { ...answer, body, counts };
}

export const dot = (a, b) => a.reduce((sum, entry, j) => Q.add(sum, Q.mul(Q.from(entry), Q.from(b[j]))), Q.zero);

/** A repeatable stream of numbers in [0, 1). */
export function randomStream(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

function solveSquare(planes) {
  const rows = planes.map(({ normal, side }) => [...normal, side].map(Q.from));
  for (let c = 0; c < rows.length; c++) {
    const r = rows.findIndex((row, i) => i >= c && row[c].n !== 0n);
    if (r < 0) return undefined;
    [rows[c], rows[r]] = [rows[r], rows[c]];
    rows[c] = rows[c].map((entry) => Q.div(entry, rows[c][c]));
    for (const [i, row] of rows.entries()) {
      if (i !== c) rows[i] = row.map((entry, k) => Q.sub(entry, Q.mul(row[c], rows[c][k])));
    }
  }
  return rows.map((row) => row.at(-1));
}

function* subsets(items, size, from = 0) {
  if (size === 0) yield [];
  else
    for (let k = from; k < items.length; k++)
      for (const rest of subsets(items, size - 1, k + 1)) yield [items[k], ...rest];
}

const isEnd = (end) => end !== undefined && end !== Infinity && end !== -Infinity;

function minimumInBox({ objective, constraints, variables }, reach) {
  const unit = (j) => objective.map((_, k) => Number(j === k));
  const bounds = variables.map(({ lower, upper }, j) => ({
    coefficients: unit(j),
    lower: isEnd(lower) ? lower : -reach,
    upper: isEnd(upper) ? upper : reach,
  }));
  const rows = [...constraints, ...bounds];
  const planes = rows.flatMap((row) =>
    [row.lower, row.upper].filter(isEnd).map((side) => ({ normal: row.coefficients, side })),
  );
  const values = [];
  for (const chosen of subsets(planes, objective.length)) {
    const point = solveSquare(chosen);
    if (point && satisfies(rows, point)) values.push(dot(objective, point));
  }
  return values.length > 0 ? values.reduce(Q.min) : undefined;
}

export function satisfies(rows, point) {
  return rows.every(({ coefficients, lower, upper }) => {
    const value = dot(coefficients, point);
    return !(isEnd(lower) && value.lt(Q.from(lower))) && !(isEnd(upper) && value.gt(Q.from(upper)));
  });
}

/** The minimum by enumerating vertices, within two boxes that are far larger than any vertex of the test data. */
export function enumerated(program) {
  const [near, far] = [10n ** 200n, 10n ** 201n].map((reach) => minimumInBox(program, reach));
  return !near
    ? { status: "infeasible" }
    : near.equals(far)
      ? { status: "optimal", value: near }
      : { status: "unbounded" };
}

/** Small programs with many zeros and ties. With `spread`, entries differ by up to that many powers of ten each way. */
export function programs({ spread = 0, boxed = false } = {}) {
  const digit = fc.integer({ min: -3, max: 3 });
  const number = fc.tuple(digit, fc.integer({ min: -spread, max: spread })).map(([d, e]) => Q.from(`${d}e${e}`));
  const range = (kinds) =>
    fc.tuple(number, number, fc.constantFrom(...kinds)).map(([a, b, kind]) => ({
      lower: kind === "free" || kind === "below" ? -Infinity : kind === "fixed" ? a : Q.min(a, b),
      upper: kind === "free" || kind === "above" ? Infinity : kind === "fixed" ? a : Q.max(a, b),
    }));
  return fc.integer({ min: 1, max: 3 }).chain((width) => {
    const vector = fc.array(number, { minLength: width, maxLength: width });
    const row = fc.tuple(vector, range(["below", "below", "above", "above", "both", "fixed"]));
    const variable = range(boxed ? ["both"] : ["free", "free", "below", "above", "above", "both", "fixed"]);
    return fc.record({
      objective: vector,
      constraints: fc.array(
        row.map(([coefficients, sides]) => ({ coefficients, ...sides })),
        { maxLength: 4 },
      ),
      variables: fc.array(variable, { minLength: width, maxLength: width }),
    });
  });
}
