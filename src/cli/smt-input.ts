// Tells a script on stdin from a problem, without waiting for more input than a tool has written.
import { chooseFormat } from "../formats/detect.ts";
import { decode } from "../formats/text.ts";
import { fileChunks, readSource, readText, type Source } from "../node/input.ts";

/** A whole text, or the pieces of a script as they arrive. */
export type Input = Source | { readonly format: "smtlib"; readonly pieces: Iterable<string> };

/** Decoded text. The bytes of a character or a line end that may be unfinished wait for the next chunk. */
function* decoded(chunks: Iterable<Buffer>): Generator<string> {
  let held: Buffer[] = [];
  for (const chunk of chunks) {
    const end = chunk.findLastIndex((byte) => byte < 0x80 && byte !== 0x0d) + 1;
    // What goes on without any ASCII is passed on, to be refused for its length.
    if (end > 0 || held.length > 1000) {
      yield decode(Buffer.concat([...held, chunk.subarray(0, end)]));
      held = [];
    }
    held.push(chunk.subarray(end));
  }
  yield decode(Buffer.concat(held));
}

export async function readInput(path: string, format?: string): Promise<Input> {
  if (path !== "-") return readSource(path, format);
  const rest = fileChunks(path);
  const first: Buffer[] = [];
  let head = "";
  for (let blank = true; blank && first.length < 1000; blank = head === "") {
    const { done, value } = rest.next();
    if (done) break;
    first.push(value);
    head = value.toString("utf8", 0, 256).trim();
  }
  const chunks = (function* () {
    yield* first;
    yield* rest;
  })();
  // Gzip and UTF-16 have zero bytes or start with no character, and are read whole.
  if (/^[ -~]/.test(head) && !head.includes("\0") && chooseFormat(head, { format }) === "smtlib") {
    return { format: "smtlib", pieces: decoded(chunks) };
  }
  const text = await readText(path, chunks);
  return { text, format: chooseFormat(text, { format }) };
}
