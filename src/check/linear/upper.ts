import { rational } from "../../../backends/rational.ts";
import type { ExactRange, LinearModel, WholeForm } from "../../model/linear-model.ts";
import { demand, type Line, type Reader, unknownRule } from "../reader.ts";
import { halves } from "./lower.ts";
import { greatest, INFINITY, less, MINUS_INFINITY, type Ratio, ratioOf } from "./ratio.ts";
import { type Change, readDenominator, readVector, walk } from "./tree.ts";
import { formValues, type Policy } from "./values.ts";

export function isFixed({ lower, upper }: ExactRange): boolean {
  return lower !== undefined && upper !== undefined && rational.certainlyEqual(lower, upper);
}

/** The data and the variables that stand in a product. */
export function multiplied(model: LinearModel): Set<number> {
  const products = [model.objective, ...model.rows].flatMap((form) => form.products ?? []);
  return new Set(products.flatMap(({ datum, column }) => [datum, column]));
}

/** The first variable or row that `policy` takes out of its range for some data, or -1. A ray must not move towards an end. */
export function firstViolated(
  model: LinearModel,
  ranges: readonly ExactRange[],
  policy: Policy,
  isRay = false,
): number {
  return ranges.findIndex(({ lower, upper }, v) => {
    if (model.variables[v]?.kind === "data" || (!lower && !upper)) return false;
    const form: WholeForm = model.rows[v - model.columnCount] ?? { columns: [v], coefficients: [1n] };
    const [low, high] = formValues(model, ranges, form, policy, isRay);
    if (isRay) return (lower && low.n < 0n) || (upper && high.n > 0n);
    return (lower && less(low, ratioOf(lower))) || (upper && less(ratioOf(upper), high));
  });
}

/** Replays a tree of points. For every choice of the data, the optimum is at most the result. */
export function checkUpperBound(model: LinearModel, reader: Reader): Ratio {
  const { variables, columnCount, objective } = model;
  const ranges = [...model.ranges];
  const inProducts = multiplied(model);
  const integers = [...variables.keys()].filter((j) => variables[j].kind === "integer");
  let value = MINUS_INFINITY;

  const readDatum = (line: Line): number => {
    const k = line.index(columnCount);
    demand(variables[k].kind === "data", "that variable is not a datum");
    return k;
  };

  const readSlope = (line: Line): [number, bigint[]] => {
    const datum = readDatum(line);
    const slope = readVector(reader, line, columnCount);
    const mayFollow = (j: number) => variables[j].kind === "real" && !inProducts.has(j);
    demand(
      slope.every((entry, j) => entry === 0n || mayFollow(j)),
      "a variable that is whole, or that stands in a product, follows a datum",
    );
    return [datum, slope];
  };

  const checkPoint = (line: Line): Ratio => {
    const denominator = readDenominator(line);
    const numerators = readVector(reader, line, columnCount);
    const slopes = new Map<number, bigint[]>();
    while (reader.peek() === "slope") slopes.set(...readSlope(reader.next()));
    const policy = { numerators, denominator, slopes };
    demand(
      integers.every((j) => numerators[j] % denominator === 0n),
      "an integer variable is not whole",
    );
    const violated = firstViolated(model, ranges, policy);
    demand(violated < 0, `the point violates ${(variables[violated] ?? model.rows[violated - columnCount])?.name}`);
    if (reader.peek() !== "ray") return formValues(model, ranges, objective, policy)[1];
    const ray = { numerators: readVector(reader, reader.next(), columnCount), denominator: 1n, slopes: new Map() };
    demand(firstViolated(model, ranges, ray, true) < 0, "the ray leaves the feasible set");
    demand(formValues(model, ranges, objective, ray, true)[1].n < 0n, "the objective does not improve along the ray");
    return MINUS_INFINITY;
  };

  /** Two children whose points are to be mixed. That keeps whole numbers whole only if they are the same in both. */
  const mixed = (variable: number, parts: readonly ExactRange[]): Change[] => {
    demand(
      integers.every((j) => isFixed(ranges[j])),
      "points are mixed while an integer variable is not fixed",
    );
    return parts.map((part) => [[variable, part]]);
  };

  const fixed = (j: number, line: Line): Change[number] => {
    const at = line.rational();
    const { lower, upper } = ranges[j];
    demand(!lower?.gt(at) && !upper?.lt(at), "a variable is fixed outside its range");
    return [j, { lower: at, upper: at }];
  };

  walk(reader, ranges, (line): Change[] => {
    switch (line.rule) {
      case "none":
        value = INFINITY;
        return [];
      case "point":
        value = greatest(value, checkPoint(line));
        return [];
      case "divide": {
        const k = readDatum(line);
        const at = line.rational();
        demand(ranges[k].lower?.lte(at) && ranges[k].upper?.gte(at), "a datum is divided outside its range");
        return halves(ranges[k], at, false).map((half) => [[k, half]]);
      }
      case "fix":
        return [integers.map((j) => fixed(j, line))];
      case "corners": {
        const k = readDatum(line);
        demand(!inProducts.has(k), "that datum multiplies a variable");
        const ends = [ranges[k].lower, ranges[k].upper].map((end) => ({ lower: end, upper: end }));
        return mixed(k, ends);
      }
      case "sides": {
        const v = columnCount + line.index(model.rows.length);
        const { lower, upper } = ranges[v];
        demand(lower && upper && lower.lte(upper), "that row does not have two sides in order");
        return mixed(v, [{ lower }, { upper }]);
      }
      default:
        throw unknownRule(line);
    }
  });
  return value;
}
