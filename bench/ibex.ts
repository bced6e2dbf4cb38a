// Timing Ibex and the command on the same problem. Both times are of solving alone, as each program reports it.
import { copyFileSync } from "node:fs";
import { basename } from "node:path";
import { type Expr, reachable } from "../src/model/expression.ts";
import type { Problem } from "../src/model/problem.ts";
import { execute, median, peer, scratch, surebound } from "./support.ts";

export interface Timing {
  readonly seconds: number;
  readonly boxes: number;
  readonly finished: boolean;
  readonly megabytes?: number;
}

export interface Limits {
  readonly tolerance?: number;
  readonly limit?: number;
  readonly memory?: boolean;
}

export type Ibex = (file: string, limits?: Limits) => Timing;

/** The median of three runs, or the first if that one is long. */
function steadied(run: () => Timing): Timing {
  const first = run();
  return first.seconds > 1 ? first : { ...first, seconds: median([first, run(), run()].map(({ seconds }) => seconds)) };
}

/** Each run is a new process, so the time includes compiling and warming up. */
export function timeOurs(file: string, args: readonly string[], { limit = 120, memory }: Limits = {}): Timing {
  return steadied(() => {
    const { result, megabytes } = surebound(["run", file, "--threads", "1", "--time-limit", `${limit}`, ...args], {
      memory,
    });
    return {
      seconds: result.stats.seconds,
      boxes: result.stats.boxes,
      finished: result.status !== "unknown",
      megabytes,
    };
  });
}

export function ibexOf(program: "ibexopt" | "ibexsolve"): Ibex | undefined {
  const path = peer(program);
  if (!path) return undefined;
  return (file, { tolerance = 1e-6, limit = 120, memory } = {}) => {
    // Ibex writes its result beside its input.
    const copy = scratch(`ibex-${basename(file)}`);
    copyFileSync(file, copy);
    const accuracy = program === "ibexopt" ? ["--rigor", "-r", `${tolerance}`, "-a", `${tolerance}`] : [];
    return steadied(() => {
      const { stdout, megabytes, seconds } = execute(path, [...accuracy, "-t", `${limit}`, copy], {
        timeout: 2 * limit,
        memory,
      });
      const figure = (label: string): number => Number(new RegExp(`${label}:\\s*([\\d.e+-]+)`).exec(stdout)?.[1]);
      const reported = figure("cpu time used");
      return {
        seconds: Number.isNaN(reported) ? seconds : reported,
        boxes: figure("number of cells"),
        finished: stdout.includes("successful"),
        megabytes,
      };
    });
  };
}

/** A polynomial `minimize` or `solve` as a Minibex file. */
export function minibexOf({ nodes, variables, goal, constraints }: Problem): string {
  const SIGNS: Record<string, string> = { add: "+", sub: "-", mul: "*", div: "/" };
  const text = (root: Expr | undefined): string => {
    const texts = new Map<Expr, string>();
    for (const at of reachable(nodes, root === undefined ? [] : [root])) {
      const node = nodes[at];
      if (node.op === "const")
        texts.set(at, node.value.d === 1n ? `(${node.value.toFraction()})` : `(${node.value.valueOf()})`);
      else if (node.op === "var") texts.set(at, variables[node.index].name);
      else if (node.op === "pown") texts.set(at, `(${texts.get(node.a)}^${node.n})`);
      else if (node.op === "neg") texts.set(at, `(-${texts.get(node.a)})`);
      else if (node.op in SIGNS && "b" in node)
        texts.set(at, `(${texts.get(node.a)}${SIGNS[node.op]}${texts.get(node.b)})`);
      else if ("a" in node) texts.set(at, `${node.op}(${texts.get(node.a)})`);
    }
    return texts.get(root ?? -1) ?? "oo";
  };
  return [
    "variables",
    ...variables.map(({ name, lower, upper }) => `${name} in [${text(lower)}, ${text(upper)}];`),
    ...("objective" in goal ? [`minimize ${text(goal.objective)};`] : []),
    ...(constraints.length > 0
      ? ["constraints", ...constraints.map((c) => `${text(c.left)} ${c.relation} ${text(c.right)};`), "end"]
      : []),
    "",
  ].join("\n");
}
