import { appendFileSync, closeSync, openSync, readSync } from "node:fs";
import { Script } from "node:vm";

/**
 * Loads the parts that bundle.mjs wrote under `folder`. A part is the source of one function, in ASCII, then a zero
 * byte and the bytecode that the build kept for it, which spares most of the parsing and compiling. V8 sets the
 * bytecode aside when another version of it made the build.
 */
export class Parts {
  private readonly loaded = new Map<string, { script?: Script; exports: unknown }>();
  /** Fresh memory costs more than the reading does, so every part is read into the same buffer. */
  private buffer = Buffer.allocUnsafeSlow(1 << 20);

  constructor(
    private readonly folder: string,
    readonly require: NodeJS.Require,
  ) {}

  /** The exports of a part such as `./main.part`, or of a package. */
  load(name: string): unknown {
    if (!name.startsWith("./")) return this.require(name);
    const filename = `${this.folder}/command/${name.slice(2)}`;
    let part = this.loaded.get(filename);
    if (!part) {
      const bytes = this.read(filename);
      const end = bytes.indexOf(0);
      const cachedData = end + 1 < bytes.length ? bytes.subarray(end + 1) : undefined;
      const script = new Script(bytes.toString("latin1", 0, end), { filename, cachedData });
      part = { script, exports: script.runInThisContext()(this, this.require) };
      this.loaded.set(filename, part);
    }
    return part.exports;
  }

  /** What `import()` gives: a CommonJS package is its own default export, unless it was compiled from a module. */
  async import(name: string): Promise<unknown> {
    const exports = this.load(name) as object;
    return name.startsWith("./") || "default" in exports ? exports : { ...exports, default: exports };
  }

  /** Stands in for `performance.now`, whose first use loads eleven of Node's modules. */
  now(): number {
    return 1000 * process.uptime();
  }

  /** Stands in for `import.meta.url`: the folder that the same code is in when it runs as part of the library. */
  get chunkUrl(): string {
    return this.require("node:url").pathToFileURL(`${this.folder}/lib/chunks/`).href;
  }

  main(args: readonly string[]): Promise<number> {
    return (this.load("./main.part") as typeof import("./main.ts")).main(args);
  }

  /** Keeps the bytecode of every function that has run so far, in the parts that have none kept yet. */
  keepBytecode(): void {
    for (const [filename, part] of this.loaded) {
      if (part.script) appendFileSync(filename, part.script.createCachedData());
      part.script = undefined;
    }
  }

  private read(filename: string): Buffer {
    const file = openSync(filename, "r");
    try {
      for (let size = 0; ; ) {
        if (size === this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * size);
        const count = readSync(file, this.buffer, size, this.buffer.length - size, null);
        if (count === 0) return this.buffer.subarray(0, size);
        size += count;
      }
    } finally {
      closeSync(file);
    }
  }
}
