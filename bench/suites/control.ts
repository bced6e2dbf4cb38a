// Margins and the city bus beside their papers and z3, and the predictive controller against its sampling time.
import { readFileSync } from "node:fs";
import { linearModel, nonlinearModel, SAMPLE, SCENARIOS, simulate } from "../../examples/power-system/plant.mjs";
import { type ControlStep, predictiveController } from "../../src/control/index.ts";
import { determinantByTransform } from "../../src/control/roots/transform.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { type Determinant, determinantByMinors, type Exact } from "../../src/model/control/expansion.ts";
import { coefficientsOf, Family } from "../../src/model/control/roots.ts";
import { Terms } from "../../src/model/control/terms.ts";
import { exactValue } from "../../src/model/evaluate.ts";
import type { Expr } from "../../src/model/expression.ts";
import type { Problem } from "../../src/model/problem.ts";
import { execute, median, peer, scratch, shared, sum, surebound, table } from "../support.ts";

const ROUNDS = 5;
const Z3_SECONDS = 60;
/** What the papers report, on their machines. */
const [MARGIN_SECONDS, STEP_MILLISECONDS] = [73.5, 15];

function timed(file: string, ...args: string[]) {
  const runs = Array.from({ length: ROUNDS }, () => surebound(["run", file, ...args]));
  const [solving, whole] = [runs.map(({ result }) => result.stats.seconds), runs.map(({ seconds }) => seconds)].map(
    median,
  );
  return { ...runs[0].result, solving, whole };
}

function margins(folder: string): void {
  const rows = [
    ["piazzi-visioli"],
    ["piazzi-visioli", "--method", "shells:form=baumann"],
    ["piazzi-visioli", "--method", "shells:form=natural", "--tolerance", "1e-2"],
    ["schwenk-tibken"],
    ["schwenk-tibken", "--method", "relaxation"],
  ].map(([name, ...args]) => {
    const { status, lower, upper, solving } = timed(`${folder}/${name}.sb`, ...args);
    return [
      [name, ...args].join(" "),
      status,
      lower,
      upper,
      solving,
      name === "piazzi-visioli" ? MARGIN_SECONDS / solving : undefined,
    ];
  });
  table(["Margin", "status", "lower", "upper", "seconds", `the paper's ${MARGIN_SECONDS} s for 1e-2, over ours`], rows);
}

/** The largest Hurwitz determinant of a problem, and the median milliseconds that `determinant` takes for it. */
function largestDeterminant({ nodes, variables, goal }: Problem, determinant: Determinant): [Exact, number] {
  if (!("property" in goal && "polynomial" in goal.property)) throw new Error("the case has no polynomial");
  const terms = new Terms(nodes);
  let measured: [Exact, number] | undefined;
  const family = new Family(
    terms,
    variables.length,
    "hurwitz",
    coefficientsOf(terms, goal.property.polynomial),
    (matrix) => {
      const times = Array.from({ length: ROUNDS }, () => {
        const start = performance.now();
        determinant(matrix);
        return performance.now() - start;
      });
      measured = [determinant(matrix) as Exact, median(times)];
      return measured[0];
    },
  );
  family.tests(family.degree).at(-1)?.in("expanded");
  return measured as [Exact, number];
}

function cityBus(file: string): void {
  const problem = parseSb(readFileSync(file, "utf8"));
  const dense = parseSb("var a, b in [0, 1]\nprove hurwitz((s + 1 + a + b/3)^5*(s + 2 + a*b)^5 + a, s)");
  const rows = Object.entries({ "city bus, order 7": problem, "dense entries, order 9": dense }).map(([name, each]) => {
    const [[{ terms }, byTransform], [, byMinors]] = [determinantByTransform, determinantByMinors].map((way) =>
      largestDeterminant(each, way),
    );
    return [name, terms.length, byTransform, byMinors, byMinors / byTransform];
  });
  table(["Determinant", "terms", "ms by transform", "ms by minors", "ratio"], rows);

  const [p] = largestDeterminant(problem, determinantByMinors);
  const ours = timed(file);
  const z3 = peer("z3");
  const monomials = p.terms.map(({ exponents, coefficient: { s, n, d } }) => {
    const factors = exponents.flatMap((e, i) => new Array<string>(e).fill(`x${i}`));
    return `(* (/ ${s < 0n ? `(- ${n})` : n} ${d}) ${factors.join(" ")} 1)`;
  });
  const script = problem.variables.map(({ lower, upper }, i) => {
    const [lo, hi] = [lower, upper].map((end) => exactValue(problem.nodes, end as Expr));
    return `(declare-const x${i} Real)(assert (<= ${lo} x${i} ${hi}))\n`;
  });
  const query = scratch(
    "bus.smt2",
    `(set-logic QF_NRA)\n${script.join("")}(assert (<= (+ ${monomials.join(" ")}) 0))\n(check-sat)\n`,
  );
  const theirs = z3 === undefined ? undefined : execute(z3, [query], { timeout: Z3_SECONDS });
  const [same, answer] = [timed(query), theirs?.timedOut ? `over ${Z3_SECONDS} s` : theirs?.stdout.trim()];
  table(
    ["City bus", "status", "seconds solving", "seconds in all", "z3 on the determinant", "z3 seconds", "z3 over ours"],
    [["the whole proof", ours] as const, ["z3's own file", same] as const].map(([name, { status, solving, whole }]) => [
      name,
      status,
      solving,
      whole,
      answer,
      theirs?.seconds,
      theirs && theirs.seconds / whole,
    ]),
  );
}

function controller(): void {
  const stepsOf = (model: Parameters<typeof predictiveController>[0]): ControlStep[] => {
    const built = predictiveController(model, { timeLimit: SAMPLE });
    return Object.values(SCENARIOS).flatMap((scenario) =>
      simulate(built, scenario).map(({ step }: { step: ControlStep }) => step),
    );
  };
  const milliseconds = (steps: ControlStep[]): number[] => steps.map(({ stats }) => 1000 * stats.seconds);
  const rows = [3, 4, 5, 6, 7].map((horizon) => {
    const steps = stepsOf(nonlinearModel(horizon));
    const [mean, linear] = [steps, stepsOf(linearModel(horizon))].map((list) => sum(milliseconds(list)) / list.length);
    const worst = Math.max(...milliseconds(steps));
    const optimal = `${steps.filter(({ status }) => status === "optimal").length} of ${steps.length}`;
    return [
      horizon,
      optimal,
      mean,
      worst,
      worst / (1000 * SAMPLE),
      linear,
      horizon === 3 ? STEP_MILLISECONDS / mean : undefined,
    ];
  });
  const head = [
    "Horizon",
    "optimal to 1e-8",
    "mean ms",
    "worst ms",
    "worst over the 30 ms sample",
    "linear MPC, mean ms",
  ];
  table([...head, `the paper's mean of ${STEP_MILLISECONDS} ms for 1e-3, over ours`], rows);
}

export default async function control(): Promise<void> {
  // The controller goes first, so that its worst step includes the compiler's warm-up.
  controller();
  const folder = shared("cases/control");
  if (folder === undefined) return;
  margins(folder);
  cityBus(`${folder}/city-bus.sb`);
}
