// Certificates of format version 1 as users may have stored them. They are never regenerated: every release must
// still accept each of them.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check } from "../../src/check/index.ts";
import { parse } from "../../src/formats/parse.ts";

const folder = new URL("fixtures/v1/", import.meta.url);
const read = (name) => readFileSync(new URL(name, folder), "utf8");
const problems = readdirSync(folder).filter((name) => !name.endsWith(".cert"));
const certificateOf = (name) => read(name.replace(/\.\w+$/, ".cert"));
const replay = (name) =>
  check(parse(read(name), { format: name.endsWith(".smt2") ? "smtlib" : "sb" }), certificateOf(name));

test.each(problems)("the certificate of %s is valid", (name) => {
  expect(replay(name)).toMatchObject({ status: "valid" });
});

test.each([
  ["claim", "proved"],
  ["counterexample", "refuted"],
  ["data", "enclosed", -1, -0.25],
  ["far", "optimal", -1.06874639, -1.06874639],
  ["infeasible", "infeasible"],
  ["polytope", "optimal", 1, 1],
  ["possible", "unknown"],
  ["precision", "optimal", 1, 1],
  ["ray", "unbounded"],
  ["solutions", "solved"],
  ["stationary", "optimal", -3.51390504, -3.51390504],
])("search-%s proves %s", (name, status, least?, greatest?) => {
  const { proves, lower, upper } = replay(`search-${name}.sb`);
  expect(proves).toBe(status);
  if (least !== undefined) expect(Math.max(Math.abs(lower - least), Math.abs(upper - greatest))).toBeLessThan(4e-4);
});

test("every rule that the specification names has a fixture", () => {
  const specification = readFileSync(new URL("../../docs/certificates.md", import.meta.url), "utf8");
  const rules = [...specification.matchAll(/^\| `((?:plane )?[a-z]+)[ `]/gm)].map(([, rule]) => rule);
  const stored = problems.map(certificateOf).join("");
  expect(rules.length).toBeGreaterThan(20);
  const others = ["piece", "combine", "bound", "cutoff", "ray", "point", "exists", "unknown", "unique", "possible"];
  for (const rule of [...rules, ...others]) expect(stored).toMatch(new RegExp(`^${rule}\\b`, "m"));
});
