import type { Witness } from "../../model/ends.ts";
import type { Expr } from "../../model/expression.ts";
import { undefinedPoints } from "../../model/questions.ts";
import type { Details } from "../../model/result.ts";
import type { System } from "../../model/system.ts";
import { demand, type Line, type Reader } from "../reader.ts";
import { checkEmpty } from "../tree.ts";
import { checkWitness, witnessOf } from "../witness.ts";

/** The rules of one property. */
export interface Property {
  /** The property fails wherever one of these is undefined. */
  readonly expressions: readonly Expr[];
  /** Replays a proof that it holds on `domain`, where the expressions are defined. */
  holds(domain: System, reader: Reader): Details;
  /** The points of `domain` at which it fails in the way that `line` names. A goal that cannot be refuted has none. */
  failures?(domain: System, line: Line): System;
  /** Replays a refutation that no single point gives. */
  dual?(domain: System, line: Line, reader: Reader): void;
}

export function checkDefined(domain: System, expressions: readonly Expr[], reader: Reader): void {
  for (const system of undefinedPoints(domain, expressions)) checkEmpty(system, reader);
}

export function checkHolds(property: Property, domain: System, reader: Reader): Details {
  checkDefined(domain, property.expressions, reader);
  return property.holds(domain, reader);
}

export function failuresOf(property: Property, domain: System, line: Line): System {
  demand(property.failures, "this goal cannot be refuted");
  if (line.rule !== "undefined") return property.failures(domain, line);
  const systems = undefinedPoints(domain, property.expressions);
  return systems[line.index(systems.length)];
}

export function checkFails(property: Property, domain: System, reader: Reader): Witness | undefined {
  const line = reader.next();
  if (line.rule !== "dual" || !property.dual)
    return witnessOf(checkWitness(failuresOf(property, domain, line), reader));
  property.dual(domain, line, reader);
  return undefined;
}
