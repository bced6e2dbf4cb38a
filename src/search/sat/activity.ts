const DECAY = 0.95;
const RESCALE = 1e100;

/** The nodes to decide on, those of recent conflicts first: a binary heap in which a node's score can rise. */
export class Activity {
  private readonly heap: number[] = [];
  private readonly places: Int32Array;
  private readonly scores: Float64Array;
  private step = 1;

  constructor(size: number) {
    this.places = new Int32Array(size).fill(-1);
    this.scores = new Float64Array(size);
  }

  offer(node: number): void {
    if (this.places[node] < 0) this.raise(node, this.heap.length);
  }

  bump(node: number): void {
    this.scores[node] += this.step;
    if (this.places[node] >= 0) this.raise(node, this.places[node]);
  }

  decay(): void {
    this.step /= DECAY;
    if (this.step < RESCALE) return;
    this.step /= RESCALE;
    for (let node = 0; node < this.scores.length; node++) this.scores[node] /= RESCALE;
  }

  take(): number | undefined {
    const { heap, scores } = this;
    const best = heap[0];
    const last = heap.pop();
    if (last === undefined) return undefined;
    this.places[best] = -1;
    if (last === best) return best;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && scores[heap[child + 1]] > scores[heap[child]]) child++;
      if (scores[heap[child]] <= scores[last]) break;
      this.put(heap[child], at);
      at = child;
    }
    this.put(last, at);
    return best;
  }

  private raise(node: number, from: number): void {
    const { heap, scores } = this;
    let at = from;
    for (; at > 0 && scores[heap[(at - 1) >> 1]] < scores[node]; at = (at - 1) >> 1) this.put(heap[(at - 1) >> 1], at);
    this.put(node, at);
  }

  private put(node: number, at: number): void {
    this.heap[at] = node;
    this.places[node] = at;
  }
}
