/** The time since a run began, against its limit in seconds. */
export class Clock {
  private readonly start = performance.now();

  constructor(private readonly limit = Infinity) {}

  /** To the microsecond. */
  seconds(): number {
    return Math.round(1000 * (performance.now() - this.start)) / 1e6;
  }

  /** The reason to stop, once the limit has passed. */
  expired(): string | undefined {
    const passed = this.limit !== Infinity && performance.now() - this.start >= 1000 * this.limit;
    return passed ? `the time limit of ${this.limit} s was reached` : undefined;
  }
}
