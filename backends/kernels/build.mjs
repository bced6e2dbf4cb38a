// Compiles each folder here that has an index.ts into generated/NAME.js, which holds the kernel twice: as WebAssembly
// with SIMD, and as the JavaScript translation of its scalar build, for hosts that forbid WebAssembly.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const generated = join(here, "generated");

async function compile(name, simd) {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const features = simd ? ["--enable", "simd"] : ["--disable", "simd,nontrapping-f2i,sign-extension,bulk-memory"];
  const flags = ["-O3", "--runtime", "stub", "--noAssert", "--uncheckedBehavior", "always", "--use", "abort="];
  let binary;
  const { error, stderr } = await asc.main(
    ["index.ts", "--baseDir", join(here, name), "-o", "out.wasm", ...flags, ...features],
    {
      writeFile: (_, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`kernel ${name} does not compile:\n${stderr}`);
  const module = binaryen.readBinary(binary);
  const { MutableGlobals, SIMD128, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SignExt } = binaryen.Features;
  module.setFeatures(MutableGlobals | (simd ? SIMD128 | BulkMemory | BulkMemoryOpt | NontrappingFPToInt | SignExt : 0));
  if (!simd) return module.emitAsmjs();
  // V8 does not inline WebAssembly calls, so the small rounding helpers are inlined here. No pass reorders
  // floating-point operations: that would need binaryen's fast-math mode, which stays off.
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(60);
  module.optimize();
  return module.emitBinary();
}

/** wasm2js prints a whole ES module; its one function takes the imports and returns the exports. */
function scalarFunction(source) {
  const body = source.replace(/^import .*$/gm, "").replace(/^var retasmFunc = [\s\S]*$/m, "");
  return `function scalar(imports) {\n${body}\nreturn asmFunc(imports);\n}`;
}

mkdirSync(generated, { recursive: true });
for (const name of readdirSync(here).filter((entry) => existsSync(join(here, entry, "index.ts")))) {
  const hash = createHash("sha256").update(readFileSync(fileURLToPath(import.meta.url)));
  for (const file of readdirSync(join(here, name)).sort()) hash.update(readFileSync(join(here, name, file)));
  const stamp = `// ${hash.digest("hex")}\n`;
  const target = join(generated, `${name}.js`);
  if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) continue;
  const wasm = Buffer.from(await compile(name, true)).toString("base64");
  const scalar = scalarFunction(await compile(name, false));
  writeFileSync(target, `${stamp}${scalar}\nexport default { wasm: "${wasm}", scalar };\n`);
  writeFileSync(
    join(generated, `${name}.d.ts`),
    'declare const code: import("../load.ts").KernelCode;\nexport default code;\n',
  );
}
