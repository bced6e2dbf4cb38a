// The one unit of work that threads and the workers of a queue are given, and what they hand back. Both are data.
import { reducedFraction } from "../../backends/fraction.ts";
import type { Ranges } from "./contractor.ts";
import type { Node } from "./expression.ts";
import type { Question } from "./questions.ts";
import type { Method } from "./work.ts";

/** An open leaf. A `stuck` one is not worth splitting further. */
export interface Leaf {
  readonly box: Ranges;
  readonly depth: number;
  readonly stuck?: boolean;
}

/** A partial tree in preorder: certificate text, with a leaf in the place of each `open` line. */
export type Tree = readonly (string | Leaf)[];

/** What is sought, and how low the best point known is. */
export interface Aim {
  readonly goal: "minimum" | "point" | "solutions";
  readonly tolerance: number;
  readonly cutoff: number;
  readonly upper: number;
}

/** The certificate lines of each point or solution that was found. */
export type Findings = readonly string[];

export interface Job {
  /** Jobs with one key differ only in `aim`'s bounds, `regions`, `leaves` and `depthFirst`. */
  readonly key: string;
  readonly question: Question;
  readonly method?: Method;
  readonly attained: boolean;
  readonly certify: boolean;
  /** The piece will be replayed before it counts. */
  readonly audited?: boolean;
  readonly aim: Aim;
  readonly regions: readonly Ranges[];
  readonly leaves: readonly Leaf[];
  readonly depthFirst: boolean;
  /** After this long the worker hands back what is still open. */
  readonly milliseconds: number;
}

export interface Piece {
  /** A tree for each leaf of the job. */
  readonly trees: readonly Tree[];
  readonly findings: Findings;
  /** The lowest cutoff that the trees rely on. */
  readonly cutoff: number;
  readonly boxes: number;
  /** On the search's own clock, by which it decides when to try exact arguments. */
  readonly work: number;
}

export interface Crew {
  /** False makes the search replay each piece before it counts; jobs then always ask for certificate text. */
  readonly trusted: boolean;
  /** The search only hands boxes out, and leaves searching them to the crew. */
  readonly exclusive: boolean;
  readonly milliseconds: number;
  /** How many threads of this process search, for the result's `stats`. */
  readonly threads?: number;
  /** How many more jobs it would take now. A search asks once it has proved long. */
  vacancies(): number;
  /** If this rejects, or the piece fails its replay, the job's boxes are open again. */
  submit(job: Job): Promise<Piece>;
  /** Told of each piece that failed its replay. */
  rejected?(job: Job, reason: string): void;
}

/** A problem or a system after a structured clone, which keeps the fields of a fraction but not its class. */
export function revived<T extends { readonly nodes: readonly Node[] }>(cloned: T): T {
  const revive = (node: Node): Node =>
    node.op === "const" ? { op: "const", value: reducedFraction(node.value.s * node.value.n, node.value.d) } : node;
  return { ...cloned, nodes: cloned.nodes.map(revive) };
}
