// What a thread or a worker of a queue does with a job.
import type { Job, Leaf, Piece } from "../model/crew.ts";
import type { Proof } from "../model/work.ts";
import { Engine } from "./engine.ts";
import type { Task } from "./frontier.ts";
import { Incumbent } from "./incumbent.ts";
import { Isolation } from "./isolation.ts";
import { piecesOf } from "./record.ts";
import { Search, SLICE } from "./search.ts";

/** The search of the last job, since the next is mostly about the same question and its contractors have learnt. */
let last: { key: string; search: Search } | undefined;

function searchFor({ key, question, method, attained, certify, audited, aim }: Job): Search {
  if (last?.key === key) return last.search;
  last?.search.engine.release();
  last = undefined;
  const engine = new Engine(question, { dataGiven: aim.goal === "solutions" });
  if (attained) engine.assumeAttained();
  const isolation = aim.goal === "solutions" ? new Isolation(engine, aim.tolerance) : undefined;
  const pursuit = isolation ?? new Incumbent(engine, aim.goal === "minimum" ? aim.tolerance : undefined);
  const search = new Search(engine, pursuit, {
    tolerance: aim.tolerance,
    method,
    certify,
    audited,
    counts: {},
    stopped: () => undefined,
  });
  if (isolation) isolation.regions = search.regions;
  last = { key, search };
  return search;
}

/** Searches the job's boxes for its slice of time. Nothing that an earlier job found is relied on. */
export function explore(job: Job): Piece {
  const start = performance.now();
  const search = searchFor(job);
  const { pursuit, boxes, work } = search;
  pursuit.follow(job.aim);
  search.clear();
  search.regions.splice(0, Infinity, ...job.regions);
  const slots = job.leaves.map((): Proof[] => []);
  for (const [k, leaf] of job.leaves.entries())
    search.graft([{ ...leaf, box: leaf.box.slice() }], job.certify ? slots[k] : undefined);
  if (job.depthFirst) search.dive();
  do search.advance(SLICE / 4);
  while (!search.finished && performance.now() - start < job.milliseconds);
  search.dropOvertaken();

  const stuck = new Set(search.stuck);
  const leafOf = (task: Task): Leaf => ({ box: task.box, depth: task.depth, stuck: stuck.has(task) });
  const open = new Map<Proof | undefined, Task>(search.tasks().map((task) => [task.slot, task]));
  const treeOf = (slot: Proof[]): (string | Leaf)[] => {
    const tree: (string | Leaf)[] = [];
    for (const piece of piecesOf(slot, open)) {
      const task = open.get(piece);
      const previous = tree.at(-1);
      if (task) tree.push(leafOf(task));
      else if (typeof previous === "string") tree[tree.length - 1] = previous + piece;
      else tree.push(`${piece}`);
    }
    return tree;
  };
  // With no certificate it does not matter which leaf a box came from.
  const trees = slots.map((slot, k) => (job.certify ? treeOf(slot) : k === 0 ? search.tasks().map(leafOf) : []));
  return {
    trees,
    findings: pursuit.findings(),
    cutoff: pursuit.cutoff,
    boxes: search.boxes - boxes,
    work: search.work - work,
  };
}
