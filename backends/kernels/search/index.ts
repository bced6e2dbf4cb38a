// The search's inner loops on one circuit. src/search/engine.ts loads the circuit and drives them.
import { prepareBranching } from "./branch.ts";
import { CONSTANT, floats, Gate, Ints, ints, model, Row, SUM, Variable } from "./circuit.ts";
import { prepareContraction } from "./contract.ts";
import { objective, point, prepareLocal, violation } from "./local.ts";
import { prepareLog } from "./log.ts";
import { prepareNewton } from "./newton.ts";
import { hasRelaxedPoint, preparePolytope, relaxedPoint } from "./polytope.ts";
import { preparePropagation } from "./propagate.ts";
import { INF, out } from "./rounding.ts";
import { lp } from "./simplex.ts";
import { forward, prepareSweeps } from "./sweeps.ts";

export { bestVariable, isNoisy, scoreVariables } from "./branch";
export { contract } from "./contract";
export { descend, pointObjectiveSize, probe, restore } from "./local";
export { logAddress, mark as logLength, startLog } from "./log";
export { preferenceAddress, testNewton } from "./newton";
export { isAlive, prepareReplay, replaySteps, reserveText } from "./replay";
export { give } from "./rounding";

let input = changetype<StaticArray<f64>>(0);
let position = 0;

/** Forgets the last circuit, and returns where the host is to write the next one. */
export function reserve(length: i32): usize {
  heap.reset();
  input = floats(length);
  position = 0;
  return changetype<usize>(input);
}

function number(): f64 {
  return input[position++];
}

function whole(): i32 {
  return <i32>number();
}

function readGate(gate: Gate): void {
  gate.op = whole();
  gate.n = whole();
  if (gate.op === CONSTANT) {
    gate.plainLo = number();
    gate.plainHi = number();
  } else if (gate.op === SUM) {
    gate.constant = number();
    gate.terms = new StaticArray<Gate>(gate.n);
    gate.factors = floats(gate.n);
    for (let k = 0; k < gate.n; k++) {
      gate.terms[k] = model.gates[whole()];
      gate.factors[k] = number();
    }
  } else {
    gate.a = model.gates[whole()];
    gate.b = model.gates[whole()];
  }
}

function readRow(index: i32): Row {
  const row = new Row();
  row.index = index;
  row.kind = whole();
  row.root = model.gates[whole()];
  row.variables = ints(whole());
  for (let k = 0; k < row.variables.length; k++) row.variables[k] = whole();
  row.slopes = floats(2 * row.variables.length);
  row.gates = new StaticArray<Gate>(whole());
  row.cost = 2 + row.variables.length / 2;
  for (let k = 0; k < row.gates.length; k++) {
    const gate = model.gates[whole()];
    row.gates[k] = gate;
    row.cost += gate.op === SUM ? 1 + gate.n / 2 : 1;
  }
  return row;
}

function linkVariables(): void {
  const counts: Ints = ints(model.size);
  for (let j = 0; j < model.rows.length; j++) {
    for (let k = 0; k < model.rows[j].variables.length; k++) counts[model.rows[j].variables[k]]++;
  }
  for (let i = 0; i < model.size; i++) model.variables[i].rows = new StaticArray<Row>(counts[i]);
  for (let j = model.rows.length - 1; j >= 0; j--) {
    const row = model.rows[j];
    for (let k = 0; k < row.variables.length; k++)
      model.variables[row.variables[k]].rows[--counts[row.variables[k]]] = row;
  }
}

/** Reads the circuit that the host wrote, in the order of `encode` in src/search/encode.ts. */
export function loadCircuit(): void {
  model.size = whole();
  model.objectiveRow = whole();
  model.inclusive = whole() !== 0;
  model.attained = false;
  model.work = 0;
  model.gates = new StaticArray<Gate>(whole());
  model.rows = new StaticArray<Row>(whole());
  model.variables = new StaticArray<Variable>(model.size);
  model.box = floats(2 * model.size + 2);
  for (let i = 0; i < model.size; i++) {
    const variable = new Variable();
    variable.integer = whole() !== 0;
    variable.given = whole() !== 0;
    variable.outerLo = number();
    variable.innerLo = number();
    variable.innerHi = number();
    variable.outerHi = number();
    model.variables[i] = variable;
  }
  let longestSum = 0;
  for (let g = 0; g < model.gates.length; g++) {
    const gate = new Gate();
    gate.index = g;
    model.gates[g] = gate;
    if (g >= model.size) readGate(gate);
    if (gate.op === SUM) longestSum = max(longestSum, gate.n);
  }
  for (let j = 0; j < model.rows.length; j++) model.rows[j] = readRow(j);
  model.whole = readRow(-1);
  linkVariables();
  prepareLog();
  prepareSweeps(longestSum);
  preparePropagation();
  prepareNewton();
  preparePolytope();
  prepareLocal();
  prepareBranching();
  prepareContraction();
}

export function setAttained(): void {
  model.attained = true;
}

/** Encloses row j on the box, or every row for j = -1, and returns the regularity; -1 if it is defined nowhere. */
export function enclose(j: i32): i32 {
  const row = j < 0 ? model.whole : model.rows[j];
  const defined = forward(row, model.box);
  out.lo = defined ? row.root.lo : INF;
  out.hi = defined ? row.root.hi : -INF;
  return defined ? model.regularity : -1;
}

export function isSolved(j: i32): bool {
  return model.rows[j].solved;
}

export function boxAddress(): usize {
  return changetype<usize>(model.box);
}

export function pointAddress(): usize {
  return changetype<usize>(point);
}

/** 0 if the last contraction left no such point. */
export function relaxedPointAddress(): usize {
  return hasRelaxedPoint ? changetype<usize>(relaxedPoint) : 0;
}

export function enclosureLo(): f64 {
  return out.lo;
}

export function enclosureHi(): f64 {
  return out.hi;
}

export function pointObjective(): f64 {
  return objective;
}

export function pointViolation(): f64 {
  return violation;
}

export function work(): f64 {
  return model.work;
}

export function pivots(): f64 {
  return lp.pivots;
}
