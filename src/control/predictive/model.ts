// A predictive controller's optimisation over its horizon, as one system. The states follow from the moves.
import { SureboundError } from "../../../backends/error.ts";
import { addConstraints, type Constraints, type Domains, entriesOf } from "../../formats/arguments.ts";
import type { Operand } from "../../formats/builder.ts";
import { ConstraintNames } from "../../formats/sb/constraints.ts";
import { didYouMean, quote } from "../../formats/suggest.ts";
import { refuseOption } from "../../model/call.ts";
import { Terms } from "../../model/control/terms.ts";
import { exactValue } from "../../model/evaluate.ts";
import { type Expr, type Node, reachable } from "../../model/expression.ts";
import type { Comparison, Variable } from "../../model/problem.ts";
import { conditionOf } from "../../model/questions.ts";
import type { Condition, System } from "../../model/system.ts";
import { type Rates, Statement } from "../problems.ts";

const MAX_HORIZON = 200;

/** A plant, a cost and constraints. Expressions are in the names of the states, the inputs and the parameters. */
export interface PredictiveModel {
  /** The next value of each state. Give either this, or `rates` and `samplingTime`. */
  readonly next?: Readonly<Record<string, Operand>>;
  /** The derivative of each state. It is followed by one Euler step for each sample. */
  readonly rates?: Rates;
  readonly samplingTime?: Operand;
  /** The bounds of each input. */
  readonly inputs: Domains;
  /** The inputs that take whole values only. */
  readonly integers?: readonly string[];
  /** Names whose values each step is given, such as a set point. They are constant over the horizon. */
  readonly parameters?: readonly string[];
  /** The number of moves in a plan. */
  readonly horizon: number;
  /** The cost of a state and the move made in it. A plan's cost is its sum over the horizon, from the present state on. */
  readonly cost: Operand;
  /** The cost of the state after the last move. */
  readonly terminalCost?: Operand;
  /** One that holds an input binds each move. Any other binds each state after the present one. */
  readonly subjectTo?: Constraints;
  /** Constraints on the state after the last move. */
  readonly terminalSubjectTo?: Constraints;
}

export const MODEL_FIELDS = [
  "next",
  "rates",
  "samplingTime",
  "inputs",
  "integers",
  "parameters",
  "horizon",
  "cost",
  "terminalCost",
  "subjectTo",
  "terminalSubjectTo",
];

export interface Unrolled {
  /** Its variables are the inputs of each move in turn, and then `given`, as interval data without bounds. */
  readonly system: System;
  readonly inputs: readonly string[];
  /** The states, then the parameters. */
  readonly given: readonly string[];
}

function namesOf(model: PredictiveModel): { inputs: string[]; states: string[]; given: string[] } {
  const { next, rates, samplingTime, parameters = [] } = model;
  if ((next === undefined) === (rates === undefined) || (rates === undefined) !== (samplingTime === undefined)) {
    throw new SureboundError("usage", "a controller needs either next, or rates and samplingTime");
  }
  if (!Array.isArray(parameters) || !parameters.every((name) => typeof name === "string"))
    refuseOption("parameters", "a list of names", parameters);
  const inputs = entriesOf(model.inputs, "inputs", "{ u: [-1, 1] }").map(([name]) => name);
  const states = entriesOf((next ?? rates) as Rates, next ? "next" : "rates", `{ x: "x + u" }`).map(([name]) => name);
  if (inputs.length === 0 || states.length === 0)
    throw new SureboundError("usage", "a controller needs a state and an input");
  const names = [...inputs, ...states, ...parameters];
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice !== undefined)
    throw new SureboundError("name", `${quote(twice)} is named twice among the states, inputs and parameters`);
  const stray = Array.isArray(model.integers) ? model.integers.find((name) => !inputs.includes(name)) : undefined;
  if (stray !== undefined)
    throw new SureboundError(
      "name",
      `in integers: ${quote(String(stray))} is no input${didYouMean(String(stray), inputs)}`,
    );
  return { inputs, states, given: [...states, ...parameters] };
}

/** The model's expressions for one stage, in the inputs and then the given names. */
function stageOf(model: PredictiveModel, states: readonly string[], given: readonly string[]) {
  const free = given.map((name) => [name, [-Infinity, Infinity]]);
  const statement = new Statement(Object.fromEntries([...Object.entries(model.inputs), ...free]), {
    integers: model.integers,
  });
  const { lowering } = statement;
  const { draft } = lowering;
  const step = model.samplingTime === undefined ? undefined : statement.expression("samplingTime", model.samplingTime);
  if (step !== undefined && !exactValue(draft.nodes, step)?.gt(0))
    refuseOption("samplingTime", "a positive number", model.samplingTime);
  const next = states.map((name) => {
    const value = statement.expression(
      `the ${model.next ? "next value" : "rate"} of ${quote(name)}`,
      (model.next ?? (model.rates as Rates))[name],
    );
    return step === undefined
      ? value
      : draft.combine("+", lowering.variable(name), draft.combine("*", step, value, 0), 0);
  });
  const [cost, terminalCost] = [
    statement.expression("cost", model.cost),
    statement.expression("terminalCost", model.terminalCost ?? 0),
  ];
  const [running, terminal] = (["subjectTo", "terminalSubjectTo"] as const).map((field) => {
    addConstraints(lowering, new ConstraintNames(draft), field, model[field] ?? []);
    return draft.constraints.splice(0);
  });
  if (draft.variables.some(({ kind }) => kind === "data")) {
    throw new SureboundError(
      "unsupported",
      "a controller's model cannot hold an interval literal; make it a parameter",
    );
  }
  return { nodes: draft.nodes, variables: draft.variables, next, cost, terminalCost, running, terminal };
}

const PARTIAL = new Set(["div", "pow", "sqrt", "log", "tan", "asin", "acos", "gamma"]);

/** The operations under `states` that may be undefined, and that nothing under `used` shows to be defined. */
function unguarded(nodes: readonly Node[], states: readonly Expr[], used: readonly Expr[]): Expr[] {
  const guarded = new Set(reachable(nodes, used));
  const isPartial = (node: Node): boolean => PARTIAL.has(node.op) || (node.op === "pown" && node.n < 0);
  return reachable(nodes, states).filter((at) => !guarded.has(at) && isPartial(nodes[at]));
}

export function unroll(model: PredictiveModel): Unrolled {
  const { horizon } = model;
  if (!Number.isInteger(horizon) || horizon < 1 || horizon > MAX_HORIZON)
    refuseOption("the horizon", `a whole number from 1 to ${MAX_HORIZON}`, horizon);
  const { inputs, states, given } = namesOf(model);
  const { nodes, variables: own, next, cost, terminalCost, running, terminal } = stageOf(model, states, given);
  const sidesOf = ({ left, right }: Comparison): Expr[] => [left, right];
  const holdsInput = (roots: Expr[]): boolean =>
    reachable(nodes, roots).some((at) => nodes[at].op === "var" && nodes[at].index < inputs.length);
  if (holdsInput([terminalCost, ...terminal.flatMap(sidesOf)])) {
    throw new SureboundError(
      "value",
      "terminalCost and terminalSubjectTo are about the last state, so they cannot hold an input",
    );
  }
  const terms = new Terms(nodes);
  const { graph } = terms;
  const moves = Array.from({ length: horizon }, (_, k) =>
    own.slice(0, inputs.length).map((input) => ({ ...input, name: `${input.name}(${k})` })),
  ).flat();
  const variables: Variable[] = [...moves, ...given.map((name) => ({ name, kind: "data" as const }))];
  const comparisons: Comparison[] = [];
  let present = given.map((_, i) => graph.variable(moves.length + i));
  const visited: Expr[] = [];
  let objective = terms.zero;
  for (let k = 0; k <= horizon; k++) {
    const values = [
      ...inputs.map((_, i) => (k < horizon ? graph.variable(k * inputs.length + i) : undefined)),
      ...present,
    ];
    const now = (root: Expr): Expr => terms.copy(nodes, root, values);
    const binding = [
      ...running.filter((c) => (holdsInput(sidesOf(c)) ? k < horizon : k > 0)),
      ...(k === horizon ? terminal : []),
    ];
    comparisons.push(...binding.map(({ left, relation, right }) => ({ left: now(left), relation, right: now(right) })));
    objective = graph.add(objective, now(k < horizon ? cost : terminalCost));
    if (k < horizon) present = [...next.map(now), ...present.slice(states.length)];
    visited.push(...present);
  }
  // A plan is feasible only if all its states exist, even those that no cost reads. 0 * x is defined where x is.
  for (const at of unguarded(terms.nodes, visited, [objective, ...comparisons.flatMap(sidesOf)]))
    objective = graph.add(objective, graph.mul(terms.zero, at));
  const all = [...terms.nodes];
  const conditions: Condition[] = comparisons.map((comparison) => conditionOf(all, comparison));
  return { system: { nodes: all, variables, conditions, objective }, inputs, given };
}
