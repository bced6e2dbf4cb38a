// Which identities to look for: the facts that take a multiplier, and the degree.
import type { Poly } from "../../check/region/ring.ts";
import { termDegree, totalDegree } from "../../model/polynomial.ts";
import { type FactName, type Goal, variablesOf } from "../goal.ts";
import { isNarrow } from "../numbers.ts";
import { boundIn } from "../tidy.ts";

/** A product of facts that is not negative. */
export interface Generator {
  readonly names: readonly FactName[];
  readonly factors: readonly Poly[];
  readonly degree: number;
}

export interface Plan {
  /** The first is the empty product. */
  readonly generators: readonly Generator[];
  readonly equations: readonly number[];
  readonly variables: readonly number[];
  readonly degree: number;
  /** All the facts are forms, so only the terms of the top degree count. */
  readonly homogeneous: boolean;
  /** Grows with the work that the plan takes. */
  readonly size: number;
}

const MAX_GENERATORS = 300;

function generator(goal: Goal, ...names: FactName[]): Generator {
  const factors = names.map((name) => goal.fact(name).p);
  return { names, factors, degree: factors.reduce((sum, p) => sum + totalDegree(p), 0) };
}

/** The claim alone; then with the other facts and the ends that bound a cone; then with the whole box. */
function hypotheses(goal: Goal): Generator[][] {
  const inequalities = [...goal.facts.keys()].filter((k) => goal.facts[k].relation !== "=");
  const bounds = inequalities.map((k) => boundIn(goal, goal.facts[k]));
  const facts = inequalities.filter((_, at) => !bounds[at]).map((k) => generator(goal, k));
  const [cone, box] = [[...facts], [...facts]];
  for (const v of goal.variables) {
    const { lo, hi } = goal.box[v];
    const names = (["lo", "hi"] as const).flatMap((end): FactName[] => {
      const at = goal.box[v][end];
      const open = inequalities[bounds.findIndex((bound) => bound?.v === v && bound.end === end)];
      const isOpen = at && open !== undefined && goal.range(goal.facts[open].p).lo?.equals(0);
      return at && !goal.setting.implied.has(at) ? [isOpen ? open : `${end}${v}`] : [];
    });
    // In floats the two ends of a constant such as sqrt(2) contradict each other. One of them gives its sign.
    const ends = (isNarrow({ lo, hi }) ? names.slice(0, 1) : names).map((name) => generator(goal, name));
    cone.push(...ends.filter(({ factors }) => ends.length === 1 || factors[0].terms.length === 1));
    // A symmetric side is one even fact, which keeps the symmetry that splits the matrices into blocks.
    if (ends.length === 2) box.push(generator(goal, ...names));
    if (ends.length < 2 || !lo || !hi?.neg().equals(lo)) box.push(...ends);
  }
  const sets = [facts.filter(({ names }) => names[0] === goal.claim), cone, box];
  const key = (set: Generator[]): string => set.map(({ names }) => names).join(" ");
  return sets.filter((set, k) => k === 0 || key(set) !== key(sets[k - 1]));
}

/** The products of up to `depth` of `base`, within a degree, in which no fact comes twice. */
function products(base: readonly Generator[], depth: number, degree: number): Generator[] {
  const all = [{ names: [] as FactName[], factors: [] as Poly[], degree: 0, next: 0, depth: 0 }];
  const seen = new Set<string>();
  for (const from of all) {
    for (let k = from.next; from.depth < depth && k < base.length && all.length <= MAX_GENERATORS; k++) {
      const names = [...from.names, ...base[k].names].sort();
      if (from.degree + base[k].degree > degree || new Set(names).size < names.length || seen.has(`${names}`)) continue;
      seen.add(`${names}`);
      const factors = [...from.factors, ...base[k].factors];
      all.push({ names, factors, degree: from.degree + base[k].degree, next: k + 1, depth: from.depth + 1 });
    }
  }
  return all;
}

function monomialCount(variables: number, degree: number, homogeneous: boolean): number {
  if (homogeneous && !Number.isInteger(degree)) return 0;
  let count = 1;
  for (let k = 1; k <= degree; k++) count = (count * (variables - Number(homogeneous) + k)) / k;
  return count;
}

/** The plans for a goal, the smallest first. */
export function plansFor(goal: Goal, extraDegrees: number): Plan[] {
  const equations = [...goal.facts.keys()].filter((k) => goal.facts[k].relation === "=");
  const least = totalDegree(goal.facts[goal.claim].p);
  const most = Math.max(...goal.facts.map(({ p }) => totalDegree(p))) + extraDegrees;
  const plans: Plan[] = [];
  for (const base of hypotheses(goal)) {
    const polynomials = [...base.flatMap(({ factors }) => factors), ...equations.map((k) => goal.facts[k].p)];
    const variables = variablesOf(...polynomials);
    const homogeneous = polynomials.every(({ terms }) =>
      terms.every((term) => termDegree(term) === termDegree(terms[0])),
    );
    for (let degree = least; degree <= Math.min(most, least + 12) && variables.length > 0; degree++) {
      const count = (d: number): number => monomialCount(variables.length, d, homogeneous);
      for (let depth = 1, previous = 0; depth <= 3; depth++) {
        const generators = products(base, depth, degree);
        goal.budget.spend(2 * generators.length);
        if (generators.length === previous || generators.length > MAX_GENERATORS) break;
        previous = generators.length;
        const size = generators.reduce(
          (sum, g) => sum + 3 + count((degree - g.degree) / 2) ** 2,
          count(degree) ** 2 / 8,
        );
        plans.push({ generators, equations, variables, degree, homogeneous, size });
      }
    }
  }
  return plans.sort((a, b) => a.size - b.size);
}
