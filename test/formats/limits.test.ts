import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { parseLiteral } from "../../backends/literal.ts";
import { parse } from "../../src/formats/parse.ts";
import { LIMITS, limitError } from "../../src/model/limits.ts";
import { COMMAND, folderWith, ROOT } from "../cli/command.ts";
import { valueAt } from "./support.ts";

const REPORT = `process.on("exit", () => require("node:fs").writeSync(3, String(process.cpuUsage().user / 1e6)));`;

/** Runs the command under a 512 MB heap. The time is of one busy thread, so other load on the machine does not count. */
function runSmall(contents, prepare = () => {}) {
  const cwd = folderWith({ problem: contents, "report.cjs": REPORT });
  prepare(join(cwd, "problem"));
  const flags = ["--max-old-space-size=512", "--single-threaded-gc", "--require", "./report.cjs"];
  const { status, output } = spawnSync(
    process.execPath,
    [...flags, COMMAND, "run", "problem", "--json", "--threads", "1"],
    {
      cwd,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      timeout: 50_000,
    },
  );
  expect(Number(output[3])).toBeGreaterThan(0);
  expect(Number(output[3])).toBeLessThan(2);
  return { status, result: JSON.parse(output[1]) };
}

const numbered = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const GOAL = "var x in [0, 1]\nminimize ";
const EQUATION = "var x in [0, 1]\nunknown y(x)\nsolve\nsubject to\n";

/** For each limit, an input of size `n` in its terms. */
const INPUTS = {
  nesting: (n) => `${GOAL}${"(".repeat(n)}x${")".repeat(n)}`,
  nestedIntegrals: (n) => `${EQUATION}${"integral(".repeat(n)}1${numbered(n, (k) => `, s${k}, 0, 1)`).join("")} = y(x)`,
  nestedCalls: (n) => `variables x; minimize ${numbered(n, (k) => `sum(i${k}=1:1, `).join("")}x${")".repeat(n)};`,
  jsonNesting: (n) =>
    `{"optimize": "x", "constraints": {}, "variables": {"x": {}}, "name": ${"[".repeat(n - 1)}${"]".repeat(n - 1)}}`,
  digits: (n) => `${GOAL}x*.${"7".repeat(n)}`,
  decimalExponent: (n) => `${GOAL}x*1e-${n}`,
  power: (n) => `${GOAL}x^${n}`,
  derivativeOrder: (n) => `${EQUATION}diff(y(x), x, ${n}) = 0`,
  lyapunovDegree: (n) => `var x\node x' = -x\nfind lyapunov(${n})`,
};

/** Inputs that are past a limit which is too large to try from below as well. */
const LARGE_INPUTS = {
  gunzippedBytes: () => Buffer.concat(new Array(1000).fill(gzipSync(Buffer.alloc(1 << 20, " ")))),
  operations: () => `${GOAL}x${"+x".repeat(LIMITS.operations)}`,
  variables: () => `variables x[${LIMITS.variables + 1}]; minimize x(1);`,
  constraints: () => `${GOAL}x\nsubject to\n${"x<1\n".repeat(LIMITS.constraints + 1)}`,
  names: () => numbered(LIMITS.names + 1, (k) => `let a${k}=1\n`).join(""),
  coefficients: () => `min\n${"+x".repeat(LIMITS.coefficients + 1)}\nend`,
  unrolled: () => "constants A[300][300] = 1; variables x; constraints A*A = x; end",
};

function expectRefusal({ status, result }, limit) {
  expect(status).toBe(2);
  expect(result.error.code).toBe("limit");
  expect(result.error.message).toContain(limitError(limit).message);
}

test.each(Object.keys(INPUTS))("%s: the limit is read, and one more is refused at once", (limit) => {
  expect(parse(INPUTS[limit](LIMITS[limit])).nodes.length).toBeGreaterThan(0);
  expectRefusal(runSmall(INPUTS[limit](LIMITS[limit] + 1)), limit);
});

// The best of three counts, since a shared host can slow any one run down.
test.each(Object.keys(LARGE_INPUTS))("%s: past the limit the refusal is quick", { retry: 2 }, (limit) => {
  expectRefusal(runSmall(LARGE_INPUTS[limit]()), limit);
});

test("fileBytes: past the limit the refusal is quick", () => {
  expectRefusal(
    runSmall("", (path) => truncateSync(path, LIMITS.fileBytes + 1)),
    "fileBytes",
  );
  expect(() => parse(new Uint8Array(LIMITS.fileBytes + 1))).toThrow(limitError("fileBytes").message);
});

test.each([
  ["power", `${GOAL}x^9^9^9^9`],
  ["power", `${GOAL}x^exp(exp(exp(10)))`],
  ["nesting", `${GOAL}${"-".repeat(20_000)}x`],
  ["nesting", `${GOAL}${"x^".repeat(20_000)}x`],
  ["unrolled", "variables x; constraints for i=1:1e12; x = i; end end"],
  ["coefficients", `{"a": [${numbered(9000, (k) => `${k}e9999`)}]}`],
])("%s is not got round: %#", (limit, text) => {
  expect(() => parse(text)).toThrow(limitError(limit).message);
});

test("a sum of 100,000 terms is read whole", () => {
  const problem = parse(`${GOAL}${numbered(100_000, (k) => k + 1).join(" + ")}`);
  expect(valueAt(problem, problem.goal.objective)).toBe("5000050000");
});

test("a power with 6e16 terms is bounded without being expanded", () => {
  const names = numbered(30, (k) => `x${k + 1}`);
  const { result } = runSmall(`var ${names} in [1, 2]\nrange (${names.join(" + ")})^30`);
  expect(result.status).toBe("enclosed");
  const [lower, upper] = [parseLiteral(result.lower).div(30n ** 30n), parseLiteral(result.upper).div(60n ** 30n)];
  expect([lower.lte(1), lower.gte("0.999999"), upper.gte(1), upper.lte("1.000001")]).toEqual([true, true, true, true]);
});

test("docs/limits.md states every limit, and every one has a test here", () => {
  const page = readFileSync(join(ROOT, "docs/limits.md"), "utf8");
  for (const [limit, value] of Object.entries(LIMITS)) {
    const subject = limitError(limit).message.replace(/^the |,? is over .*/g, "");
    expect(page.toLowerCase()).toContain(`| ${subject.toLowerCase()} | ${value.toLocaleString("en")} `);
  }
  expect(["fileBytes", ...Object.keys({ ...INPUTS, ...LARGE_INPUTS })].sort()).toEqual(Object.keys(LIMITS).sort());
});
