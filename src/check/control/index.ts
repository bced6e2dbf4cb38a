// Certificates of the control goals. docs/certificates/control.md has each rule with its soundness argument.
import type Fraction from "fraction.js";
import { Dynamics } from "../../model/control/dynamics.ts";
import { determinantByMinors } from "../../model/control/expansion.ts";
import { matrixText } from "../../model/control/forms.ts";
import { StateMatrix } from "../../model/control/matrix.ts";
import { coefficientsOf, Family } from "../../model/control/roots.ts";
import { marginAnswer, Scaling } from "../../model/control/scaling.ts";
import { Terms } from "../../model/control/terms.ts";
import { witnessDetails } from "../../model/ends.ts";
import type { Problem } from "../../model/problem.ts";
import { systemOf } from "../../model/questions.ts";
import type { Answer } from "../../model/result.ts";
import type { System } from "../../model/system.ts";
import { worstMinimum } from "../optimum.ts";
import { demand, type Line, type Reader, unknownRule } from "../reader.ts";
import { checkFound, checkLyapunov, lyapunovFailures } from "./lyapunov.ts";
import { checkFails, checkHolds, failuresOf, type Property } from "./property.ts";
import { checkCommon, checkDual } from "./quadratic.ts";
import { checkStable, unstableMembers } from "./roots.ts";

function ofDynamics(problem: Problem): [Terms, System, Property] {
  const { goal } = problem;
  const dynamics = new Dynamics(problem);
  const { terms, domain, rates } = dynamics;
  if (goal.kind === "lyapunov") {
    const V = goal.candidate;
    const holds: Property["holds"] = (_, reader) => checkLyapunov(dynamics, V, reader);
    return [
      terms,
      domain,
      { expressions: [V, ...rates], holds, failures: (_, line) => lyapunovFailures(dynamics, V, line) },
    ];
  }
  const degree = goal.kind === "find_lyapunov" ? goal.degree : undefined;
  return [terms, domain, { expressions: rates, holds: (_, reader) => checkFound(dynamics, degree, reader) }];
}

function propertyOf(problem: Problem): [Terms, System, Property] {
  const { goal, variables } = problem;
  if (goal.kind === "lyapunov" || goal.kind === "find_lyapunov") return ofDynamics(problem);
  demand("property" in goal, "the problem has no control goal");
  const { property } = goal;
  const system = systemOf(problem);
  const terms = new Terms(system.nodes);
  if (property.kind !== "quadratically_stable") {
    const family = new Family(
      terms,
      variables.length,
      property.kind,
      coefficientsOf(terms, property.polynomial),
      determinantByMinors,
    );
    const holds: Property["holds"] = (domain, reader) => {
      checkStable(family, domain, reader);
      return {};
    };
    return [
      terms,
      terms.where(system),
      { expressions: [property.polynomial], holds, failures: (domain, line) => unstableMembers(family, domain, line) },
    ];
  }
  if (!property.matrix) return ofDynamics(problem);
  const matrix = new StateMatrix(terms, variables.length, property.matrix, determinantByMinors);
  const rules: Property = {
    expressions: property.matrix.flat(),
    holds: (domain, reader) => ({ lyapunov: matrixText(checkCommon(matrix, domain, reader), variables) }),
    failures: (domain, line) => unstableMembers(matrix.characteristic(), domain, line),
    dual: (domain, line, reader) => checkDual(matrix, domain, line, reader),
  };
  return [terms, terms.where(system), rules];
}

function readFactor(line: Line): Fraction {
  const factor = line.rational();
  demand(factor.gte(0), "the factor is negative");
  return factor;
}

function checkMargin(terms: Terms, domain: System, property: Property, reader: Reader): Answer {
  const scaling = new Scaling(terms, domain);
  const optional = (rule: string): Line | undefined => (reader.peek() === rule ? reader.next() : undefined);
  const first = optional("lower");
  const inner = first && (first.takes("inf") ? undefined : readFactor(first));
  const details = first && checkHolds(property, scaling.by(inner), reader);
  const known = { lower: first && (inner ?? Infinity), details };
  let end = {};
  if (reader.peek() === "upper") {
    const upper = readFactor(reader.next());
    demand(
      upper.n === 0n || domain.variables.every(({ kind }) => kind !== "data"),
      "one failure does not cover the interval data",
    );
    end = { upper, witness: checkFails(property, scaling.by(upper), reader) };
  } else if (reader.peek() === "worst") {
    const most = readFactor(reader.next());
    end = { upper: worstMinimum(scaling.radial(failuresOf(property, domain, reader.next()), most), reader) };
  }
  const reason = optional("open") && "the certificate leaves the ends of the margin apart";
  return marginAnswer(domain, { ...known, ...end, reason });
}

export function checkControl(problem: Problem, reader: Reader): Answer {
  const [terms, domain, property] = propertyOf(problem);
  if (problem.goal.kind === "margin") return checkMargin(terms, domain, property, reader);
  const line = reader.next();
  if (line.rule === "holds") return { status: "proved", ...checkHolds(property, domain, reader) };
  if (line.rule !== "fails") throw unknownRule(line);
  return { status: "refuted", ...witnessDetails(domain.variables, checkFails(property, domain, reader)) };
}
