import { Rejection } from "../check/reader.ts";
import { fileChunks, isGzip } from "./input.ts";

/** Deflate packs at most 1,032 bytes into one, so no piece grows beyond 17 MB. */
const CHUNK_BYTES = 1 << 14;

function* gunzipped(chunks: Iterable<Uint8Array>, fflate: typeof import("fflate")): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const stream = new fflate.Gunzip((bytes) => ready.push(bytes));
  const push = (bytes: Uint8Array, last: boolean): Uint8Array[] => {
    try {
      stream.push(bytes, last);
    } catch (error) {
      throw new Rejection(`the gzip data is damaged (${(error as Error).message})`);
    }
    return ready.splice(0);
  };
  for (const chunk of chunks) yield* push(chunk, false);
  yield* push(new Uint8Array(0), true);
}

function* decoded(chunks: Iterable<Uint8Array>): Generator<string> {
  const decoder = new TextDecoder();
  for (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/**
 * Gives `use` the text of a certificate file, gzipped or not, piece by piece and once. Memory does not grow with the
 * size of the file. The pieces come synchronously, as the checker reads them, which Node's own gunzip cannot do.
 */
export async function withCertificateFile<T>(
  path: string,
  use: (text: Iterable<string>) => T | Promise<T>,
): Promise<T> {
  const rest = fileChunks(path, CHUNK_BYTES);
  try {
    const first: Uint8Array = rest.next().value ?? new Uint8Array(0);
    const chunks = (function* () {
      yield first;
      yield* rest;
    })();
    const bytes = isGzip(first) ? gunzipped(chunks, await import("fflate")) : chunks;
    return await use(decoded(bytes));
  } finally {
    rest.return(undefined);
  }
}
