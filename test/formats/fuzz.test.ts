import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SureboundError } from "../../backends/error.ts";
import { problemFrom } from "../../src/formats/arguments.ts";
import { expr } from "../../src/formats/builder.ts";
import { parse } from "../../src/formats/parse.ts";
import { print } from "../../src/formats/sb/print.ts";
import { decode } from "../../src/formats/text.ts";
import { operands } from "../../src/model/expression.ts";
import { SAMPLES } from "./samples.ts";
import { content, withFoldedConstants } from "./support.ts";

const numRuns = Number(process.env.FUZZ_RUNS ?? 150);

/** The problem, or nothing if the input is refused as it should be: by a clean message about a place in the text. */
function attempt(input, format) {
  try {
    return parse(input, { format });
  } catch (error) {
    if (!(error instanceof SureboundError)) throw error;
    if (error.code === "file") return undefined;
    const line = decode(input).split("\n")[error.line - 1];
    expect(error.column, error.message).toBeGreaterThanOrEqual(1);
    expect(error.column, error.message).toBeLessThanOrEqual((line?.length ?? -1) + (/^[ -~]*$/.test(line) ? 1 : 20));
    expect(error.message).not.toMatch(/\p{Cc}|\[object /u);
    return undefined;
  }
}

/** Whether the input is accepted. If so, the problem must be well formed and survive printing. */
function exercise(input, format) {
  const problem = attempt(input, format);
  if (problem === undefined) return false;
  problem.nodes.forEach((node, k) => {
    for (const operand of operands(node))
      if (!(operand >= 0 && operand < k)) expect.fail(`node ${k} has the operand ${operand}`);
    if (node.op === "var") expect(problem.variables[node.index]).toBeDefined();
  });
  // The .sb language has no formulas, and no empty names, which JSON allows.
  const nameless = [...problem.variables, ...problem.constraints].some(({ name }) => name === "");
  if (problem.goal.kind === "satisfy" || (format === "json" && nameless)) return true;
  const again = parse(print(problem), { format: "sb" });
  if (format === "sb" || format === "minibex") expect(content(again)).toBe(content(problem));
  else expect(withFoldedConstants(again)).toEqual(withFoldedConstants(problem));
  return true;
}

const ODD = [
  "",
  "\n",
  " ",
  "0",
  "-1",
  "1e400",
  "1e-9999",
  "99999999999",
  "0.5",
  ",",
  ";",
  ":",
  "(",
  ")",
  "[",
  "]",
  "{",
  "}",
];
const ODDER = [
  '"',
  "'",
  "^",
  "=",
  "<",
  "inf",
  "NaN",
  "null",
  "__proto__",
  "constructor",
  "π",
  "²",
  "−",
  "\0",
  "\ud800",
];

describe.each(SAMPLES)("$fileName", ({ text, format }) => {
  test("with its tokens dropped, repeated, moved and replaced", () => {
    const tokens = text.match(/[\w.]+|\s+|./g);
    const place = fc.nat(tokens.length - 1);
    const filling = fc.oneof(fc.constantFrom(...tokens), fc.constantFrom(...ODD, ...ODDER));
    const edits = fc.array(fc.tuple(fc.noBias(place), fc.constantFrom(0, 1, 1, 1, 2, 5), filling), { maxLength: 3 });
    let accepted = 0;
    fc.assert(
      fc.property(edits, (list) => {
        const edited = [...tokens];
        for (const [at, removed, added] of list) edited.splice(at, removed, added);
        if (exercise(edited.join(""), format) && list.length > 0) accepted++;
      }),
      { numRuns },
    );
    expect(accepted).toBeGreaterThan(0);
  });

  test("cut off at any point", () => {
    for (let length = 0; length < text.length; length += 3) exercise(text.slice(0, length), format);
    expect(exercise(text, format)).toBe(true);
  });
});

test.each([...new Set(SAMPLES.map(({ format }) => format))])("any bytes as %s", (format) => {
  const marked = fc.tuple(fc.constantFrom([], [], [0xff, 0xfe], [0xef, 0xbb, 0xbf]), fc.uint8Array({ maxLength: 40 }));
  const input = fc.oneof(
    marked.map(([mark, bytes]) => Uint8Array.of(...mark, ...bytes)),
    fc.string({ unit: "binary" }),
    fc.string(),
  );
  fc.assert(
    fc.property(input, (given) => void exercise(given, format)),
    { numRuns: numRuns / 2 },
  );
});

test("any built problem prints as itself, whatever its names and numbers", () => {
  const name = fc.oneof(
    fc.constantFrom("sin", "pi", "inf", "w", "k", "subject", "c1", "at", "data1", "x(1)", "θ"),
    fc.string({ minLength: 1 }),
  );
  const number = fc.oneof(
    fc.integer({ min: -3, max: 3 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.constantFrom("1/3", "-1e-30", "12.5e20"),
  );
  const steps = ["add", "sub", "mul", "div", "pow", "neg", "sin", "max", "interval", "pi", "number"];
  const step = fc.tuple(fc.constantFrom(...steps), fc.nat(), fc.nat(), number);
  fc.assert(
    fc.property(
      fc.uniqueArray(name, { minLength: 1, maxLength: 4 }),
      fc.array(step, { maxLength: 25, size: "max" }),
      name,
      (names, list, label) => {
        const made = names.map(expr.variable);
        for (const [op, i, j, value] of list) {
          const [a, b] = [made.at(-1 - (i % Math.min(made.length, 3))), made[j % made.length]];
          if (op === "pow") made.push(a.pow(j % 2 ? (j % 7) - 3 : made[0].add(b)));
          else if (op === "sin" || op === "max") made.push(expr[op](a, b));
          else if (op in a) made.push(a[op](b));
          else
            made.push(op === "pi" ? expr.pi : op === "number" ? expr.constant(value) : expr.interval(value, Infinity));
        }
        const domains = Object.fromEntries(names.map((key, k) => [key, [k % 2 ? -Infinity : -k, 1]]));
        const subjectTo = Object.fromEntries([[label, made.at(-1).between(made[0], made[made.length >> 1])]]);
        const problem = problemFrom("prove", made.at(-1).gt(made.at(-2) ?? 0), domains, { subjectTo });
        expect(content(parse(print(problem), { format: "sb" }))).toBe(content(problem));
      },
    ),
    { numRuns },
  );
});

test("the text of a deep or much shared expression is short and can be read", () => {
  let [deep, shared] = [expr.variable("x"), expr.variable("x")];
  for (let k = 0; k < 12_000; k++) deep = expr.constant(1).sub(deep);
  for (let k = 0; k < 100; k++) shared = shared.mul(shared);
  const problem = problemFrom("range", deep.add(shared), { x: [0, 1] });
  const text = print(problem);
  expect(text.length).toBeLessThan(100_000);
  expect(content(parse(text))).toBe(content(problem));
});

test("an integral that is used twice keeps one variable", () => {
  const head = "var x\nunknown y(x)\nlet I = integral(y(s), s, 0, 1)\nsolve\nsubject to\n";
  expect(exercise(`${head}integral(t*I + t*I, t, 0, x) = I + integral(y(s), s, 0, 1)`, "sb")).toBe(true);
});
