import type { Ranges } from "../model/contractor.ts";
import type { Proof } from "../model/work.ts";

/** A box that is still to be searched. */
export interface Task {
  readonly box: Ranges;
  readonly depth: number;
  /** Its place in the certificate, which reads `open` until the box is searched. */
  slot?: Proof[];
}

/** The objective's lower bound on a task's box. */
export const lowerOf = ({ box }: Task): number => box[box.length - 2];

/** Open boxes in a binary heap. */
export class Frontier {
  readonly tasks: Task[] = [];

  /** `precedes` says whether the first task is to be searched before the second. */
  constructor(private readonly precedes: (a: Task, b: Task) => boolean) {}

  push(task: Task): void {
    const { tasks } = this;
    let at = tasks.length;
    for (; at > 0 && this.precedes(task, tasks[(at - 1) >> 1]); at = (at - 1) >> 1) tasks[at] = tasks[(at - 1) >> 1];
    tasks[at] = task;
  }

  /** Takes out a task that would have waited long. */
  popLate(): Task | undefined {
    return this.tasks.pop();
  }

  pop(): Task | undefined {
    const { tasks } = this;
    const first = tasks[0];
    const last = tasks.pop();
    if (last === undefined || tasks.length === 0) return last;
    let at = 0;
    for (let child = 1; child < tasks.length; child = 2 * at + 1) {
      if (child + 1 < tasks.length && this.precedes(tasks[child + 1], tasks[child])) child++;
      if (!this.precedes(tasks[child], last)) break;
      tasks[at] = tasks[child];
      at = child;
    }
    tasks[at] = last;
    return first;
  }
}

export const lowestFirst = (a: Task, b: Task): boolean =>
  lowerOf(a) === lowerOf(b) ? a.depth < b.depth : lowerOf(a) < lowerOf(b);
export const deepestFirst = (a: Task, b: Task): boolean => a.depth > b.depth;
