import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check } from "../../src/check/index.ts";
import { certificateOf } from "../../src/model/fingerprint.ts";
import { proofText } from "../../src/model/work.ts";
import { constant, holds, problemOf, RUNS, solved } from "../search/support.ts";

/** Checks a body, with `;` between its lines, under the right header for the problem. */
function verdict(text, body) {
  const problem = problemOf(text);
  return check(problem, proofText(certificateOf(problem, `${body.replaceAll(";", "\n")}\n`)));
}

describe("a forged step is rejected", () => {
  const cubic = "var x in [-3, 3];minimize x^3 - 3*x";
  test.each([
    ["a leaf that is not empty", cubic, "optimum;cutoff -2;empty", /not shown to be empty/],
    ["a leaf in no region", cubic, "optimum;cutoff -2;inside", /in no region/],
    ["a derivative before it is freed", cubic, "optimum;cutoff -2;compact;revise 1;open", /below 1 is expected/],
    ["stationary without compact", cubic, "optimum;cutoff -2;stationary;open", /attained/],
    ["compact on the whole line", "var x;minimize x^3 - 3*x", "optimum;cutoff -2;compact;open", /unbounded/],
    [
      "compact below a split",
      "var x;minimize x^3 - 3*x",
      "optimum;cutoff -2;split 0 0;open;split 0 9;compact;open;open",
      /at the root/,
    ],
    ["compact with a strict condition", `${cubic} st x > -3`, "optimum;cutoff -2;compact;open", /strict/],
    ["compact across a pole", "var x in [-1, 1];minimize 1/x", "optimum;cutoff 0;compact;open", /continuous/],
    ["stationary at a kink", "var x in [-1, 2];minimize abs(x)", "optimum;cutoff 1;compact;stationary;open", /smooth/],
    [
      "a derivative beside an active condition",
      `${cubic} st x >= -2.5`,
      "optimum;cutoff -2;compact;stationary;revise 2;open",
      /need not be stationary/,
    ],
    [
      "a mean-value form across a pole",
      "var x in [1, 2];solve st tan(x) = 0",
      "solutions;centre 1;combine 0 0 1;empty",
      /not continuous/,
    ],
    [
      "a corner inside a range",
      "var x, y in [0, 2];minimize x*y",
      "optimum;cutoff 1;polytope;plane corner 2 0 0 1 0;open",
      /corner/,
    ],
    [
      "a line that is too short",
      "var x in [0, 2];minimize exp(x)",
      "optimum;cutoff 9;polytope;plane line 1 0 1 0 1;open",
      /span/,
    ],
    [
      "a negative multiplier",
      "var x in [0, 2];minimize x^2",
      "optimum;cutoff 9;polytope;plane range 0 0;bound 0 1 0 -1;open",
      /negative/,
    ],
    [
      "a plane on an infinite end",
      "var x;minimize x^3",
      "optimum;cutoff inf;polytope;plane range 0 0;open",
      /infinite/,
    ],
    ["a lemma below the cutoff", "var x;minimize x^4 - x", "optimum;cutoff 5;far 1 4 1;open", /below the cutoff/],
    ["an infeasible point", `${cubic} st x >= 0`, "optimum;cutoff -99;revise 0 1;empty;point -1", /feasible/],
    [
      "a point where the objective is undefined",
      "var x in [0, 1];minimize x/x",
      "optimum;cutoff 0;open;point 0",
      /feasible/,
    ],
    [
      "a fractional integer",
      "int n in [0, 3];minimize n^2",
      "optimum;cutoff 0;empty;exists 96 1p-1 1p-1;centre 1p-1",
      /./,
    ],
    [
      "one combination for two equations",
      "var x in [0, 3];minimize x^2 st x^2 = 1;x^2 = 2",
      "optimum;cutoff 0;open;exists 96 1 3p-1;centre 5p-2;unknown 0 0 1 1 1",
      /as many/,
    ],
    [
      "a region with two roots",
      "var x in [-2, 2];solve st x^2 = 1",
      "solutions;unique 96 -2 2;centre 1;unknown 0 0 1;point 1;inside",
      /Newton/,
    ],
    [
      "a region with a free variable",
      "var x, y in [0, 2];solve st x = 1",
      "solutions;unique 96 0 2 0 2;centre 1 1;unknown 0 0 1;point 1 1;inside",
      /left free/,
    ],
    [
      "an open leaf outside the possible boxes",
      "var x in [-2, 2];solve st x^2 = 1",
      "solutions;possible 0 2;open",
      /no possible box/,
    ],
    [
      "one point for all the data",
      "var x in [0, 3];minimize x^2 st x >= [1, 2]",
      "optimum;cutoff 0;open;point 1 1",
      /interval data/,
    ],
    ["a ray that rises", "var x;minimize x^3", "optimum;ray 1;point 0", /ray/],
    ["a ray through a bound", "var x in [-5, inf];minimize x^3", "optimum;ray -1;point 0", /ray/],
    [
      "a claim without its domain",
      "var x in [-1, 1];prove sqrt(x) >= -1",
      "claim;revise 0;empty;revise 0;empty",
      /not shown to be empty/,
    ],
    [
      "a logarithm that is joined to two factors",
      "var x in [3, 4];prove x*log(log(x))*log(x) >= 0.32",
      "claim;revise 0;empty;revise 0;empty;revise 0;empty",
      /not shown to be empty/,
    ],
    ["a tie for a strict claim", "var x in [0, 1];prove x > 0", "claim;revise 0;empty", /not shown to be empty/],
    ["the body of another goal", cubic, "claim;empty", /no claim/],
    ["an unknown rule", cubic, "optimum;cutoff -2;trust me;empty", /no rule "trust"/],
    ["an extra argument", cubic, "optimum;cutoff -99;revise 0;empty 1", /too many/],
  ])("%s", (_, text, body, reason) => {
    expect(verdict(text, body)).toMatchObject({ status: "rejected", reason: expect.stringMatching(reason) });
  });

  test("and the honest form of such a proof is accepted", () => {
    expect(verdict("var x in [0, 1];prove x >= 0", "claim;revise 0;empty").proves).toBe("proved");
    expect(verdict(cubic, "optimum;cutoff -99;revise 0;empty;point -3")).toMatchObject({
      proves: "optimal",
      lower: -99,
      upper: -18,
    });
  });

  test.each([
    ["a long number", `optimum;cutoff ${"9".repeat(1e6)};open`, /characters/],
    ["a huge exponent", "optimum;cutoff 1p999999999;open", /exponent/],
    ["a huge precision", "optimum;cutoff 0;precision 999999;open", /below 4097/],
    ["deep nesting", `optimum;cutoff -99;revise 0;${"split 0 0;".repeat(200_000)}empty`, /too deep/],
  ])("%s", (_, body, reason) => expect(verdict(cubic, body).reason).toMatch(reason));
});

test("two solutions beyond the doubles share a printed box, so neither is unique", () => {
  const body = [
    "solutions;unique 96 7p1097 9p1097;centre 1p1100;unknown 0 0 1;point 1p1100",
    "unique 96 7p1099 9p1099;centre 1p1102;unknown 0 0 1;point 1p1102",
    "possible -inf 7p1097;possible 9p1097 7p1099;possible 9p1099 inf",
    "split 0 7p1097;open;split 0 9p1097;inside;split 0 7p1099;open;split 0 9p1099;inside;open",
  ].join(";");
  const { solutions } = verdict("var x;solve st (x - 2^1100)*(x - 2^1102) = 0", body);
  const beyond = { status: "possible", box: { x: [Number.MAX_VALUE, Infinity] } };
  expect(solutions.slice(0, 2)).toEqual([beyond, beyond]);
});

describe("a damaged certificate", () => {
  // Each has a false twin, which differs in one number, and a test of what a valid replay may say about either.
  const encloses = (truth) => (result) => holds(result.lower, result.upper, constant(truth));
  const lists =
    (...roots) =>
    (result) =>
      roots.every((root) => result.solutions.some(({ box }) => holds(...box.x, constant(root)))) &&
      result.solutions.filter(({ status }) => status === "unique").length <= roots.length;
  const isNot = (status) => (result) => result.proves !== status;
  const SAMPLES = [
    [
      "var x, y in [-2, 2];minimize x^4 - 2*x^2*y + y^2 + (y - K)^2 + cos(0*x)",
      ["1", encloses("1")],
      ["3", encloses("2")],
    ],
    ["var x, y in [-3, 3];minimize x*y st x^2 + y^2 = K", ["2", encloses("-1")], ["2.1", encloses("-1.05")]],
    [
      "var x, y in [-2, 2];prove x^3 - 2*x*y^2 + y > K st x^2 + y^2 <= 2;y >= x^2 - 1/4",
      ["-0.5433", isNot("refuted")],
      ["-0.54", isNot("proved")],
    ],
    [
      "var x, y in [-3, 3];solve st x^2 + y^2 = K;x*y = 2",
      ["5", lists("-2", "-1", "1", "2")],
      ["4", lists("-sqrt(2)", "sqrt(2)")],
    ],
    ["var x in [-1, 2];prove exp(x) >= K + x", ["1", isNot("refuted")], ["1.000001", isNot("proved")]],
  ];

  const damage = fc.record({
    kind: fc.nat(6),
    line: fc.nat(),
    other: fc.nat(),
    word: fc.nat(),
    value: fc.constantFrom("0", "1", "-1", "2", "3p-1", "inf", "1p60"),
  });
  function damaged(lines, { kind, line, other, word, value }) {
    const at = 2 + (line % (lines.length - 2));
    const words = lines[at].split(" ");
    const k = words.length > 1 ? 1 + (word % (words.length - 1)) : 0;
    if (kind === 0) return lines.toSpliced(at, 1);
    if (kind === 1) return lines.with(at, ["empty", "inside", "open", "compact", "stationary"][other % 5]);
    if (kind === 2) return lines.with(at, words.with(k, value).join(" "));
    if (kind === 3)
      return lines.with(at, words.with(k, words[k].startsWith("-") ? words[k].slice(1) : `-${words[k]}`).join(" "));
    if (kind === 4) return lines.toSpliced(at, 0, lines[2 + (other % (lines.length - 2))]);
    if (kind === 5)
      return lines.map((text) =>
        text.startsWith("split") && other % 2
          ? text.replace(/\S+$/, value)
          : text.startsWith("cutoff")
            ? `cutoff ${value}`
            : text,
      );
    return [...lines.slice(0, at), "empty", "end"];
  }

  test.each(SAMPLES)("never establishes a falsehood about %s", (template, [own, isTrue], [twin, isTrueOfTwin]) => {
    const { problem, certificate, replay } = solved(template.replace("K", own));
    expect(isTrue(replay())).toBe(true);
    const lines = certificate.trimEnd().split("\n");
    const other = problemOf(template.replace("K", twin));
    const otherHeader = [...proofText(certificateOf(other, ""))].join("").split("\n").slice(0, 2);
    expect(check(other, certificate).reason).toMatch(/another problem/);
    let rejected = 0;
    fc.assert(
      fc.property(fc.array(damage, { maxLength: 2 }), (damages) => {
        const body = damages.reduce(damaged, lines).slice(2);
        const results = [
          check(problem, [...lines.slice(0, 2), ...body].join("\n")),
          check(other, [...otherHeader, ...body].join("\n")),
        ];
        rejected += results.filter(({ status }) => status === "rejected").length;
        return (
          (results[0].status === "rejected" || isTrue(results[0])) &&
          (results[1].status === "rejected" || isTrueOfTwin(results[1]))
        );
      }),
      { numRuns: 25 * RUNS },
    );
    expect(rejected).toBeGreaterThan(8);
  });

  test("is rejected when it is cut short, goes on after its end, or has another version", () => {
    const { problem, certificate } = solved("var x in [-2, 2];prove x^4 - x + 1/2 > 0");
    const lines = certificate.split("\n");
    for (let k = 0; k < lines.length - 1; k++)
      expect(check(problem, lines.slice(0, k).join("\n")).status).toBe("rejected");
    expect(check(problem, `${certificate}end\n`).reason).toMatch(/follows the end/);
    expect(check(problem, certificate.replace(" 1\n", " 2\n")).reason).toMatch(/version 1 only/);
  });

  test("is not one that has CRLF line ends or comes in odd pieces", () => {
    const { problem, certificate } = solved("var x in [-2, 2];prove x^4 - x + 1/2 > 0");
    expect(check(problem, certificate.replaceAll("\n", "\r\n").match(/.{1,7}/gs)).proves).toBe("proved");
  });
});
