import type Fraction from "fraction.js";
import { exactValue } from "../../model/evaluate.ts";
import type { Expr } from "../../model/expression.ts";
import type { System } from "../../model/system.ts";
import { finish, type Work } from "../../model/work.ts";
import { demand, Line, type Reader } from "../reader.ts";
import { Atoms, type Expansion, type Limits, MAX_ORDER, MAX_VARIABLES } from "./atoms.ts";
import { type Meter, Ring } from "./ring.ts";
import { type State, step } from "./rules.ts";
import type { ExactBox, Fact, Side } from "./signs.ts";

export type { ExactBox };

/** The most that one step may cost, in the units of `Meter`. */
const STEP_LIMIT = 8e6;
const MAX_TERMS = 20_000;
const MAX_PENDING = 4096;
/** A term has an exponent for every variable, and its other parts take about as much room as this many. */
const TERM_WORDS = 24;
const MAX_HELD_WORDS = 1 << 25;
export const RELATION = { "<": ">", "<=": ">=", "=": "=" } as const;

/** What the first lines of a region say. */
export interface Opening {
  readonly box: ExactBox;
  /** The conditions that the proof uses. */
  readonly conditions: readonly number[];
  readonly expansions: Map<number, Expansion>;
}

/** A state that has a point above each point of `system` in the opening's box. */
export function openRegion(system: System, opening: Opening, widen: (enclosure: Side) => Side, limits: Limits) {
  const atoms = new Atoms(system, [...opening.box], widen, limits);
  const { graph, box } = atoms;
  const conditions: [Expr, Fact["relation"]][] = [];
  system.variables.forEach(({ lower, upper }, v) => {
    const [lo, hi] = [lower, upper].map((end) => (end === undefined ? end : exactValue(system.nodes, end)));
    box[v] = { lo: lo && !box[v].lo?.gt(lo) ? lo : box[v].lo, hi: hi && !box[v].hi?.lt(hi) ? hi : box[v].hi };
    demand(!box[v].hi || !box[v].lo?.gt(box[v].hi), "the box misses the bounds of a variable");
    if (lower !== undefined && !lo) conditions.push([graph.sub(graph.variable(v), lower), ">="]);
    if (upper !== undefined && !hi) conditions.push([graph.sub(upper, graph.variable(v)), ">="]);
  });
  const used = opening.conditions.map((k) => system.conditions[k]);
  const lifted = atoms.lift(
    used.map(({ expression }) => expression),
    opening.expansions,
  );
  atoms.lift(
    conditions.map(([bound]) => bound),
    undefined,
    lifted,
  );
  const liftedAt = (at: Expr): Expr => lifted.get(at) as Expr;
  const facts = atoms.facts([
    ...conditions.map(([bound]): [Expr, ">="] => [liftedAt(bound), ">="]),
    ...used.map((c): [Expr, Fact["relation"]] => [graph.call("neg", liftedAt(c.expression)), RELATION[c.relation]]),
  ]);
  return { atoms, state: { box, facts } as State };
}

function readSide(line: Line): Side {
  const end = (infinite: string): Fraction | undefined => {
    const word = line.word();
    return word === infinite ? undefined : new Line(`end ${word}`).rational();
  };
  return { lo: end("-inf"), hi: end("inf") };
}

/** The number of terms in the different facts of `states`. */
function termsHeld(states: readonly State[]): number {
  const polynomials = new Set(states.flatMap(({ facts }) => facts.map(({ p }) => p)));
  return [...polynomials].reduce((sum, p) => sum + p.terms.length, 0);
}

/** `checkRegion`, with a pause after each step. */
export function* replayRegion(system: System, reader: Reader): Work<ExactBox> {
  let spent = 0;
  const meter: Meter = (cost) => {
    spent += cost;
    demand(spent <= STEP_LIMIT, "the step takes too much work");
  };
  demand(system.variables.length <= MAX_VARIABLES, `there are more than ${MAX_VARIABLES} variables`);
  const first = reader.next("box");
  const box = system.variables.map(() => readSide(first));
  const conditions = new Set<number>();
  for (const line = reader.next("using"); line.more; ) conditions.add(line.index(system.conditions.length));
  const expansions = new Map<number, Expansion>();
  while (reader.peek() === "taylor" || reader.peek() === "inverse") {
    const line = reader.next();
    const [position, order] = [line.index(system.nodes.length), line.index(MAX_ORDER + 1)];
    expansions.set(position, {
      inverse: line.rule === "inverse",
      order,
      centre: new Ring(box.length + 1, meter).read(line),
    });
  }
  const widen = (enclosure: Side): Side => {
    const { lo, hi } = readSide(reader.next("atom"));
    demand((!lo || enclosure.lo?.gte(lo)) && (!hi || enclosure.hi?.lte(hi)), "the atom may leave its side");
    return { lo, hi };
  };
  const pending = [
    openRegion(system, { box, conditions: [...conditions], expansions }, widen, { meter, maxTerms: MAX_TERMS }).state,
  ];
  const size = pending[0].box.length;
  const ring = new Ring(size, (cost) => meter(cost * Math.max(1, size / TERM_WORDS)));
  for (let state = pending.pop(); state; state = pending.pop()) {
    spent = 0;
    pending.push(...step(ring, state, reader).reverse());
    demand(pending.length <= MAX_PENDING, "the proof is nested too deeply");
    if (spent <= 1000) continue;
    demand(termsHeld(pending) * (size + TERM_WORDS) <= MAX_HELD_WORDS, "the facts take too much room");
    yield {};
  }
  return box;
}

/** Replays the proof of a region, and returns the box in which it has established that `system` has no point. */
export function checkRegion(system: System, reader: Reader): ExactBox {
  return finish(replayRegion(system, reader));
}
