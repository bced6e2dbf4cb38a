type Imports = Record<string, Record<string, (...args: number[]) => unknown>>;

/** One kernel as the build writes it. */
export interface KernelCode {
  /** WebAssembly with SIMD, in base 64. */
  readonly wasm: string;
  /** The same source without SIMD, translated to JavaScript. */
  scalar(imports: Imports): unknown;
}

/** What every kernel exports. Views of the buffer go stale when the memory grows. */
export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
}

const modules = new Map<KernelCode, WebAssembly.Module | undefined>();

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node's decoder takes microseconds; the portable loop takes a millisecond that a short script would notice.
  return globalThis.Buffer?.from(base64, "base64") ?? Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
}

function compiled(code: KernelCode): WebAssembly.Module | undefined {
  if (!modules.has(code)) {
    try {
      modules.set(code, new WebAssembly.Module(decode(code.wasm)));
    } catch {
      // No WebAssembly, no SIMD, or a content security policy that forbids it.
      modules.set(code, undefined);
    }
  }
  return modules.get(code);
}

/** A fresh instance with a memory of its own: WebAssembly where the host allows it and `simd` is set, else JavaScript. */
export function instantiate<K extends Kernel>(code: KernelCode, imports: Imports = {}, simd = true): K {
  const module = simd ? compiled(code) : undefined;
  try {
    if (module) return new WebAssembly.Instance(module, imports).exports as unknown as K;
  } catch (error) {
    // A memory reserves gigabytes of addresses, which `ulimit -v` refuses. Verification tools set that limit.
    if (!(error instanceof RangeError)) throw error;
    modules.set(code, undefined);
  }
  return code.scalar(imports) as K;
}
