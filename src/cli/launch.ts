import { readFileSync } from "node:fs";
import { Script } from "node:vm";

type Main = typeof import("./main.ts");

function cachedCode(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/**
 * Loads the bundled command line from `folder`, with the bytecode that the build kept, which spares most of the
 * parsing and compiling. V8 sets the bytecode aside when another version of it made the build.
 */
export function launch(folder: string, require: NodeJS.Require): Main & { script: Script } {
  const filename = `${folder}/command.js`;
  // The bundle is written as one function, so that its source need not be copied to wrap it.
  const source = readFileSync(filename, "utf8");
  const script = new Script(source, { filename, cachedData: cachedCode(`${folder}/command.cache`) });
  const module = { exports: {} as Main };
  script.runInThisContext()(module, require, filename);
  return { main: module.exports.main, script };
}
