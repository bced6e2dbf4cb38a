import { writeSync } from "node:fs";
import { whenReady } from "../node/wait.ts";

/** Writes straight to the descriptor: setting up `process.stdout` takes longer than many problems do. */
function write(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  try {
    for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(descriptor, bytes, done));
  } catch (error) {
    // The reader has left, as `head` does.
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}

/** Windows consoles need the translation from UTF-8 that only the streams do. */
export function stdout(text: string): void {
  if (process.platform === "win32") process.stdout.write(text);
  else write(1, text);
}

export function stderr(text: string): void {
  if (process.platform === "win32") process.stderr.write(text);
  else write(2, text);
}

/** A line with its control characters replaced, so that a name from a file cannot steer the terminal. */
export function harmless(line: string): string {
  return line.replace(/[^\P{Cc}\t]/gu, "\ufffd");
}
