// Linear programs of any size, from a seed.
import type { FloatProgram } from "../src/lp/basis.ts";

/** A repeatable stream of numbers in [0, 1). */
export function randomStream(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Minimise over the box [-10, 10] and rows `a x <= 1`, with every entry drawn from [-1, 1]. */
export function denseProgram(rows: number, columns: number, seed = 1): FloatProgram {
  const random = randomStream(seed);
  const draw = (length: number) => Float64Array.from({ length }, () => 2 * random() - 1);
  return {
    columnCount: columns,
    starts: Int32Array.from({ length: rows + 1 }, (_, i) => i * columns),
    columns: Int32Array.from({ length: rows * columns }, (_, at) => at % columns),
    coefficients: draw(rows * columns),
    cost: draw(columns),
    lower: new Float64Array(columns + rows).fill(-10).fill(-Infinity, columns),
    upper: new Float64Array(columns + rows).fill(10).fill(1, columns),
  };
}

/** A covering problem in MPS: three-digit decimals, and `entries` of them in each column. */
export function coveringMps(rows: number, columns: number, entries: number): string {
  const random = randomStream(rows);
  const number = () => (0.1 + 9.89 * random()).toFixed(2);
  const names = Array.from({ length: rows }, (_, i) => `r${i}`);
  const lines = ["NAME covering", "ROWS", " N cost", ...names.map((name) => ` G ${name}`), "COLUMNS"];
  for (let j = 0; j < columns; j++) {
    const chosen = new Set([j % rows]);
    while (chosen.size < entries) chosen.add(Math.floor(rows * random()));
    lines.push(` x${j} cost ${number()}`, ...[...chosen].map((i) => ` x${j} ${names[i]} ${number()}`));
  }
  return [...lines, "RHS", ...names.map((name) => ` side ${name} ${number()}`), "ENDATA", ""].join("\n");
}
