let listener: (() => void) | undefined;

/** Above this precision one function may take a noticeable time. */
const LONG_BITS = 2048;

/** Called between the steps of a long computation. */
export function checkpoint(bits: number): void {
  if (bits > LONG_BITS) listener?.();
}

/** Runs `work`, calling `check` between the steps of its long computations. `check` ends them by throwing. */
export function interruptible<T>(check: () => void, work: () => T): T {
  const outer = listener;
  listener = check;
  try {
    return work();
  } finally {
    listener = outer;
  }
}
