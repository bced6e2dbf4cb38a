import type { Proof } from "../model/work.ts";
import type { ScratchFile } from "./scratch.ts";

/** So much text stays in memory, so that a short run never touches the disk. */
const RESIDENT_CHARACTERS = 1 << 22;

class Spooled implements Iterable<string> {
  constructor(
    private readonly file: ScratchFile,
    private readonly start: number,
    private readonly length: number,
  ) {}

  *[Symbol.iterator](): Iterator<string> {
    yield this.file.read(this.start, this.length).toString();
  }
}

/** A `Context.spool` that keeps finished certificate text in `file`. What it returns can be read again and again. */
export function spoolTo(file: ScratchFile, resident = RESIDENT_CHARACTERS): (text: string) => Proof {
  let room = resident;
  return (text) => {
    room -= text.length;
    if (room >= 0) return text;
    const start = file.size;
    file.append(Buffer.from(text));
    return new Spooled(file, start, file.size - start);
  };
}
