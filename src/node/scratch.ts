import { closeSync, openSync, readSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onFile } from "./file-error.ts";

/** A file without a name, which the system frees however the process ends. It is made when first written to. */
export class ScratchFile {
  private readonly path: string;
  private descriptor: number | undefined;
  /** The bytes written so far. */
  size = 0;

  /** The file goes beside `neighbour`: in its folder, with its name as a prefix. */
  constructor(neighbour: string) {
    this.path = `${neighbour}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  }

  append(bytes: Uint8Array): void {
    onFile("write", this.path, () => {
      if (this.descriptor === undefined) {
        this.descriptor = openSync(this.path, "ax+", 0o600);
        rmSync(this.path);
      }
      writeFileSync(this.descriptor, bytes);
    });
    this.size += bytes.length;
  }

  read(start: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      const count =
        this.descriptor === undefined ? 0 : readSync(this.descriptor, bytes, done, length - done, start + done);
      if (count === 0) throw new RangeError("a read goes past the end of a scratch file");
      done += count;
    }
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** A scratch file in the system's temporary folder. */
export async function temporaryScratch(): Promise<ScratchFile> {
  const { tmpdir } = await import("node:os");
  return new ScratchFile(join(tmpdir(), "surebound"));
}

/** A scratch file on the disk that `path` will be written to, since the temporary folder is often held in memory. */
export async function scratchBeside(path: string): Promise<ScratchFile> {
  const existing = statSync(path, { throwIfNoEntry: false });
  return existing && !existing.isFile() ? temporaryScratch() : new ScratchFile(path);
}
