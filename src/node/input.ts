import { closeSync, openSync, readSync } from "node:fs";
import { chooseFormat, type Format } from "../formats/detect.ts";
import { loadParser } from "../formats/load.ts";
import { decode } from "../formats/text.ts";
import { LIMITS, limitError } from "../model/limits.ts";
import type { Problem } from "../model/problem.ts";
import { fileError, onFile } from "./file-error.ts";
import { whenReady } from "./wait.ts";

/** The text of a problem, and its format. */
export interface Source {
  readonly text: string;
  readonly format: Format;
}

/** The bytes of a file, or of stdin for `-`, piece by piece as they arrive. */
export function* fileChunks(path: string, size = 1 << 16): Generator<Buffer> {
  const file = path === "-" ? 0 : onFile("read", path, () => openSync(path, "r"));
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(size);
      const count = onFile("read", path, () => whenReady(() => readSync(file, chunk)));
      if (count === 0) return;
      yield chunk.subarray(0, count);
    }
  } finally {
    if (path !== "-") closeSync(file);
  }
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

async function gunzip(path: string, bytes: Buffer): Promise<Buffer> {
  const { gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.gunzippedBytes });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") throw limitError("gunzippedBytes");
    throw fileError("read", path, error);
  }
}

/** The text of a file, gzipped or not. It stops reading at the limit on size, also when the file has no end. */
export async function readText(path: string, chunks: Iterable<Buffer> = fileChunks(path)): Promise<string> {
  const read: Buffer[] = [];
  let size = 0;
  for (const chunk of chunks) {
    size += chunk.length;
    if (size > LIMITS.fileBytes) throw limitError("fileBytes");
    read.push(chunk);
  }
  const bytes = Buffer.concat(read);
  return decode(isGzip(bytes) ? await gunzip(path, bytes) : bytes);
}

export async function readSource(path: string, format?: string): Promise<Source> {
  const text = await readText(path);
  return { text, format: chooseFormat(text, { format, fileName: path }) };
}

export async function parseSource({ text, format }: Source): Promise<Problem> {
  return (await loadParser(format))(text);
}
