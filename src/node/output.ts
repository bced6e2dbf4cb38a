import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { onFile } from "./file-error.ts";

const CHUNK_CHARACTERS = 1 << 20;

/** The same text in pieces of about a megabyte. */
function* chunks(pieces: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length >= CHUNK_CHARACTERS) {
      yield chunk;
      chunk = "";
    }
  }
  yield chunk;
}

/** Where `path` is drafted and what the draft then replaces. A pipe or a device is written in place. */
function draftOf(path: string): { draft: string; target?: string } {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return { draft: path };
  const target = existing ? realpathSync(path) : path;
  return { draft: `${target}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`, target };
}

/** Fails now if `path` could not be written, so that a long run is not lost at its end. */
export function demandWritable(path: string): void {
  onFile("write", path, () => {
    const { draft, target } = draftOf(path);
    if (target === undefined && !statSync(path).isDirectory()) return;
    closeSync(openSync(draft, "w"));
    rmSync(draft);
  });
}

/** Streams `pieces` to `path`, gzipped if its name ends in `.gz`. The file appears whole or not at all. */
export async function writeWhole(path: string, pieces: Iterable<string>): Promise<void> {
  const zlib = /\.gz$/i.test(path) ? await import("node:zlib") : undefined;
  onFile("write", path, () => {
    const { draft, target } = draftOf(path);
    const file = openSync(draft, target ? "wx" : "w");
    try {
      try {
        // Gzip members in a row are one gzip file.
        for (const chunk of chunks(pieces)) writeFileSync(file, zlib ? zlib.gzipSync(chunk, { level: 3 }) : chunk);
        if (target) fsyncSync(file);
      } finally {
        closeSync(file);
      }
      if (target) renameSync(draft, target);
    } catch (error) {
      if (target) rmSync(draft, { force: true });
      throw error;
    }
  });
}
