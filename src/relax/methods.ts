// The named methods of `--method`. With one, the search uses only its contractors, bisection and existence tests.
import { SureboundError } from "../../backends/error.ts";
import type { System } from "../model/system.ts";
import type { Context, Method } from "../model/work.ts";
import { curveContractor } from "./methods/curves.ts";
import { InequalityContractor } from "./methods/inequalities.ts";
import { polytopeContractor, rltContractor } from "./methods/products.ts";
import { type MethodContractor, Setting } from "./methods/setting.ts";
import { termContractor } from "./methods/terms.ts";
import type { Relaxation } from "./weights.ts";

export type { MethodContractor };

/** A switch with its default, or a whole number with its default and its largest value. */
type Parameter = boolean | readonly [number, number];

interface Definition {
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** Switches arrive as 0 or 1. */
  contractors(setting: Setting, values: Readonly<Record<string, number>>): MethodContractor[];
}

const RAISE: Parameter = [0, 32];

const METHODS: Readonly<Record<string, Definition>> = {
  tensor: {
    parameters: { subdivide: true, monotonicity: true },
    contractors: (setting, { subdivide }) => [setting.tensor(subdivide === 1)],
  },
  polytope: {
    parameters: { sqrt: false, monotonicity: false },
    contractors: (setting, { sqrt }) => [polytopeContractor(setting, sqrt === 1)],
  },
  "mourrain-pavone": {
    parameters: { precondition: true, monotonicity: false },
    contractors: (setting, { precondition }) => [
      curveContractor(setting, precondition === 1),
      setting.tensor(false, (index) => !setting.equations.includes(index)),
    ],
  },
  rlt: {
    parameters: { raise: RAISE, monotonicity: true },
    contractors: (setting, { raise }) => [rltContractor(setting, raise)],
  },
  bernstein: {
    parameters: { relaxation: [1, 2], raise: RAISE, monotonicity: true },
    contractors: (setting, { relaxation, raise }) => [
      new InequalityContractor(setting, relaxation as Relaxation, raise),
    ],
  },
  "hull-pruning": {
    parameters: { monotonicity: false },
    contractors: (setting) => [termContractor(setting), setting.tensor(false)],
  },
};

export const METHOD_NAMES: readonly string[] = Object.keys(METHODS);

function readParameter(key: string, parameter: Parameter, text: string | undefined): number {
  const isSwitch = typeof parameter === "boolean";
  if (text === undefined) return isSwitch ? Number(parameter) : parameter[0];
  const value = isSwitch
    ? ["false", "true"].indexOf(text)
    : /^\d+$/.test(text) && Number(text) <= parameter[1]
      ? Number(text)
      : -1;
  if (value >= 0) return value;
  const expected = isSwitch ? "true or false" : `a whole number from 0 to ${parameter[1]}`;
  throw new SureboundError("usage", `the parameter ${key} must be ${expected}, not ${JSON.stringify(text)}`);
}

/**
 * The contractors of a method, to be run in order; undefined if its name is not in `METHOD_NAMES`. One box can take
 * long, so they return early once `context` has stopped.
 */
export function methodContractors(
  system: System,
  { name, parameters }: Method,
  context?: Pick<Context, "stopped">,
): MethodContractor[] | undefined {
  if (!Object.hasOwn(METHODS, name)) return undefined;
  const definition = METHODS[name];
  for (const key of parameters.keys()) {
    if (Object.hasOwn(definition.parameters, key)) continue;
    const known = Object.keys(definition.parameters).join(", ");
    throw new SureboundError("usage", `the method ${name} has no parameter ${JSON.stringify(key)}; it has ${known}`);
  }
  const values = Object.fromEntries(
    Object.entries(definition.parameters).map(([key, parameter]) => [
      key,
      readParameter(key, parameter, parameters.get(key)),
    ]),
  );
  const setting = new Setting(system, name, () => context?.stopped() !== undefined);
  return definition.contractors(setting, values).map((inner) => setting.adapt(inner, values.monotonicity === 1));
}
