import type { Kernel } from "../../backends/kernels/load.ts";

/** The memory of a kernel is never given back, so only one this small is kept. */
const KEPT_BYTES = 1 << 25;
const KEPT_KERNELS = 2;

/** Kernels that are not in use. An instance takes longer to make than a small program takes to solve. */
export class KernelPool<K extends Kernel> {
  private readonly spare: K[] = [];
  private readonly create: () => K;

  constructor(create: () => K) {
    this.create = create;
  }

  take(): K {
    return this.spare.pop() ?? this.create();
  }

  /** The caller must not use the kernel again. */
  give(kernel: K): void {
    if (kernel.memory.buffer.byteLength <= KEPT_BYTES && this.spare.length < KEPT_KERNELS) this.spare.push(kernel);
  }
}
