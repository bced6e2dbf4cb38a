import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { type ExactRange, intersection, type LinearModel } from "../../model/linear-model.ts";
import { demand, type Reader, unknownRule } from "../reader.ts";
import { INFINITY, least, type Ratio } from "./ratio.ts";
import { readDenominator, readVector, walk } from "./tree.ts";
import { dualBound, objectiveBound } from "./values.ts";

export function isCrossed({ lower, upper }: ExactRange): boolean {
  return lower !== undefined && upper !== undefined && rational.certainlyLess(upper, lower);
}

/** The two parts of a range on either side of `at`. Those of an integer variable leave out the gap between them. */
export function halves(range: ExactRange, at: Fraction, integer: boolean): [ExactRange, ExactRange] {
  const upper = integer ? at.floor() : at;
  const lower = integer ? rational.add(upper, rational.one) : at;
  return [intersection(range, { upper }), intersection(range, { lower })];
}

/**
 * Replays a tree of branches. No feasible point, for any data, has an objective below `value`, which is infinite if
 * none is feasible. `open` says that the search had not finished.
 */
export function checkLowerBound(model: LinearModel, reader: Reader): { value: Ratio; open: boolean } {
  const ranges = [...model.ranges];
  let value = INFINITY;
  let open = false;
  walk(reader, ranges, (line) => {
    switch (line.rule) {
      case "branch": {
        const j = line.index(model.columnCount);
        return halves(ranges[j], line.rational(), model.variables[j].kind === "integer").map((half) => [[j, half]]);
      }
      case "crossed":
        demand(isCrossed(ranges[line.index(ranges.length)]), "the ends of that range do not cross");
        return [];
      case "farkas": {
        const multipliers = { numerators: readVector(reader, line, model.rows.length), denominator: 1n };
        demand(dualBound(model, ranges, multipliers).n > 0n, "the multipliers give no contradiction");
        return [];
      }
      case "open":
      case "bound": {
        const denominator = readDenominator(line);
        const multipliers = { numerators: readVector(reader, line, model.rows.length), denominator };
        value = least(value, objectiveBound(model, ranges, multipliers));
        open ||= line.rule === "open";
        return [];
      }
      default:
        throw unknownRule(line);
    }
  });
  return { value, open };
}
