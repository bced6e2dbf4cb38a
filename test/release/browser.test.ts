import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { rational } from "../../backends/rational.ts";
import { ENDLESS } from "../node/endless.ts";
import { ROOT, succeed } from "./install.ts";

const packed = inject("packed");
let browser: Browser;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? succeed(ROOT, "sh", "-c", "command -v chromium").trim();
  browser = await chromium.launch({ executablePath });
  copyFileSync(join(ROOT, "test/release/questions.js"), join(packed, "questions.js"));
});
afterAll(() => browser?.close());

describe("the library", () => {
  const PAGE_SCRIPT = `import { answers, exported } from "./questions.js";
    const allowed = (action) => { try { action(); return true; } catch { return false; } };
    const empty = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);
    const host = { eval: allowed(() => new Function("")), wasm: allowed(() => new WebAssembly.Module(empty)) };
    document.body.textContent = JSON.stringify({ host, answers: answers(), exported: exported() });`;

  async function inBrowser(headers: Record<string, string>) {
    const stdin = { contents: PAGE_SCRIPT, resolveDir: packed };
    const [script] = buildSync({ stdin, bundle: true, format: "esm", platform: "browser", write: false }).outputFiles;
    const server = createServer(({ url }, response) => {
      response.writeHead(200, { ...headers, "content-type": url === "/" ? "text/html" : "text/javascript" });
      response.end(url === "/" ? '<!doctype html><script type="module" src="/a.js"></script>' : script.contents);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const page = await browser.newPage();
    const errors: Error[] = [];
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`, { timeout: 300_000 });
    expect(errors).toEqual([]);
    return JSON.parse((await page.textContent("body")) ?? "");
  }

  function expectTruth(answers) {
    const holds = ({ lower, upper }, least: string, most = least) =>
      rational.from(lower).lte(rational.from(least)) && rational.from(upper).gte(rational.from(most));
    const statuses = {
      ...{ minimum: "optimal", constrained: "optimal", elementary: "enclosed", proof: "proved" },
      ...{ counterexample: "refuted", system: "solved", linear: "optimal", margin: "enclosed", formula: "unsat" },
    };
    for (const [name, status] of Object.entries(statuses))
      expect(answers[name]).toMatchObject({ status, proves: status });
    for (const [name, value] of Object.entries({ minimum: "1/4", constrained: "1", linear: "5/4", margin: "2" })) {
      expect(holds(answers[name], value), name).toBe(true);
    }
    expect(holds(answers.elementary, "1", "3")).toBe(true);
    expect(holds(answers.equation.values[0].y, "1/2")).toBe(true);
    expect(answers.counterexample.exactPoint).toEqual({ x: "1/3" });
    expect(answers.system.solutions).toHaveLength(4);
  }

  test("gives the same results as in Node", async () => {
    const script = `import { answers, exported } from "./questions.js";
      console.log(JSON.stringify({ answers: answers(), exported: exported() }));`;
    const inNode = JSON.parse(succeed(packed, process.execPath, "--input-type=module", "-e", script));
    expect(await inBrowser({})).toEqual({ host: { eval: true, wasm: true }, ...inNode });
    expectTruth(inNode.answers);
  });

  test("stays right where eval and WebAssembly are forbidden", async () => {
    const { host, answers } = await inBrowser({ "content-security-policy": "default-src 'none'; script-src 'self'" });
    expect(host).toEqual({ eval: false, wasm: false });
    expectTruth(answers);
  });
});

describe("the playground", () => {
  let page: Page;
  const settled = async () => {
    await page.waitForSelector("#cancel:disabled");
    return page.textContent("#status");
  };
  const run = async (text: string) => {
    await page.fill("#text", text);
    await page.click("#run");
  };

  beforeAll(async () => {
    const server = spawn(process.execPath, ["playground/serve.mjs", "0"], {
      cwd: ROOT,
      stdio: ["ignore", "pipe", "inherit"],
    });
    const [line] = await once(server.stdout, "data");
    page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(/http\S+/.exec(String(line))?.[0] ?? "");
    await settled();
    return () => server.kill();
  });

  test("answers and draws every example, and checks its certificate", async () => {
    const titles = await page.locator("#example option").allTextContents();
    expect(titles.length).toBeGreaterThan(5);
    for (const label of titles.filter((title) => !title.includes("long"))) {
      await page.selectOption("#example", { label });
      const status = await settled();
      expect(status, label).toMatch(/^(optimal|enclosed|proved|refuted|solved)$/);
      expect(await page.locator("#picture path").count(), label).toBeGreaterThan(0);
      if (label.includes("differential")) continue;
      await page.click("#check");
      await settled();
      expect(await page.textContent("#verdict"), label).toContain(`it proves "${status}"`);
    }
  });

  test("shows progress, and a cancelled run keeps its bounds", async () => {
    await run(ENDLESS);
    await page.waitForSelector("#result:has-text('boxes')");
    await page.click("#cancel");
    expect(await settled()).toBe("unknown");
    expect(await page.textContent("#result")).toMatch(/cancelled.*lower +-\d/s);
  });

  test("shows an error as text, with its caret", async () => {
    await run("var x in [0, 1]\nminimize x + <b>y</b>");
    expect(await settled()).toBe("error");
    expect(await page.textContent("#result")).toContain("2 | minimize x + <b>y</b>\n  |              ^");
  });
});
