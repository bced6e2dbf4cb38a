// The pivot kernel, rewritten to import a shared memory in place of its own. Its code stays byte for byte the same.
import code from "../../backends/kernels/generated/pivot.js";

const HEADER_BYTES = 8;
const IMPORT_SECTION = 2;
const MEMORY_SECTION = 5;
const MEMORY_KIND = 2;
const SHARED_WITH_MAXIMUM = 3;
export const MAX_PAGES = 32768;

/** WebAssembly's encoding of a whole number: seven bits a byte, lowest first. */
function encoded(n: number): number[] {
  return n < 128 ? [n] : [128 | (n & 127), ...encoded(n >>> 7)];
}

function decoded(bytes: Uint8Array, start: number): { value: number; end: number } {
  if (bytes[start] < 128) return { value: bytes[start], end: start + 1 };
  const { value, end } = decoded(bytes, start + 1);
  return { value: (bytes[start] & 127) + 128 * value, end };
}

function withMemoryImport(imports: Uint8Array): Uint8Array {
  const { value: count, end } = decoded(imports, 0);
  const name = (text: string) => [text.length, ...Buffer.from(text)];
  const memory = [...name("pivot"), ...name("memory"), MEMORY_KIND, SHARED_WITH_MAXIMUM, 1, ...encoded(MAX_PAGES)];
  return Uint8Array.from([...encoded(count + 1), ...imports.subarray(end), ...memory]);
}

/** It imports `pivot.shareRows` and `pivot.memory`. */
export function sharedPivotModule(): WebAssembly.Module {
  const bytes = Buffer.from(code.wasm, "base64");
  const parts: Uint8Array[] = [bytes.subarray(0, HEADER_BYTES)];
  for (let at = HEADER_BYTES; at < bytes.length; ) {
    const id = bytes[at];
    const { value: length, end } = decoded(bytes, at + 1);
    at = end + length;
    const body = id === IMPORT_SECTION ? withMemoryImport(bytes.subarray(end, at)) : bytes.subarray(end, at);
    if (id !== MEMORY_SECTION) parts.push(Uint8Array.from([id, ...encoded(body.length)]), body);
  }
  return new WebAssembly.Module(Buffer.concat(parts));
}
