import { draw } from "../src/plot/draw.ts";
import type { Reply, Request } from "./messages.ts";

/** The title and text of each example, put in by the build. */
declare const EXAMPLES: readonly (readonly [title: string, text: string])[];

/** A worker that has not answered a cancel by then is ended. The checker cannot be asked to stop. */
const PATIENCE_MILLISECONDS = 2000;
const TONES = new Map([
  ["error", "bad"],
  ["refuted", "bad"],
  ["unknown", "open"],
  ["approximate", "open"],
  ["cancelled", "open"],
  ["running", "none"],
]);

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const form = element<HTMLFormElement>("form");
const text = element<HTMLTextAreaElement>("text");
const example = element<HTMLSelectElement>("example");
const download = element<HTMLAnchorElement>("download");

let worker: Worker | undefined;
let patience: ReturnType<typeof setTimeout> | undefined;

function setBusy(busy: boolean): void {
  clearTimeout(patience);
  for (const id of ["run", "check", "example"]) element<HTMLButtonElement>(id).disabled = busy;
  element<HTMLButtonElement>("cancel").disabled = !busy;
}

/** Clears the result, and starts a new one. */
function show(status: string, body: string, aside = ""): void {
  element("status").textContent = status;
  element("status").dataset.tone = TONES.get(status) ?? "good";
  element("result").textContent = body;
  element("result").hidden = body === "";
  element("progress").textContent = aside;
  element("verdict").textContent = "";
  element("certificate").hidden = true;
  element("picture").hidden = true;
}

function size(bytes: number): string {
  if (bytes < 1e3) return `${bytes} bytes`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function receive(reply: Reply): void {
  if (reply.kind !== "progress") setBusy(false);
  switch (reply.kind) {
    case "progress":
      element("result").textContent = reply.text;
      break;
    case "verdict":
      element("verdict").textContent = reply.text;
      break;
    case "error":
      show("error", reply.text);
      if (reply.offset === undefined) break;
      text.focus();
      text.setSelectionRange(reply.offset, reply.offset + 1);
      break;
    case "result":
      show(reply.status, reply.text, reply.stats);
      element("picture").replaceChildren(draw(reply.figure, document, false));
      element("picture").hidden = false;
      if (!reply.certificate) break;
      URL.revokeObjectURL(download.href);
      download.href = URL.createObjectURL(reply.certificate);
      download.textContent = `Download it (${size(reply.certificate.size)})`;
      element("certificate").hidden = false;
  }
}

function discardWorker(status: string, why: string): void {
  worker?.terminate();
  worker = undefined;
  setBusy(false);
  show(status, why);
}

function send(request: Request): void {
  if (!worker) {
    worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => receive(data);
    worker.onerror = (event) => discardWorker("error", `the worker failed: ${event.message ?? "it did not load"}`);
  }
  setBusy(true);
  worker.postMessage(request);
}

function choose(): void {
  text.value = EXAMPLES[example.selectedIndex][1];
  form.requestSubmit();
}

form.onsubmit = (event) => {
  event.preventDefault();
  if (element<HTMLButtonElement>("run").disabled) return;
  show("running", "starting");
  const [tolerance, seconds] = ["tolerance", "seconds"].map((id) => element<HTMLInputElement>(id).value.trim());
  send({ kind: "run", text: text.value, tolerance, timeLimit: Number(seconds) });
};
text.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
};
element("cancel").onclick = () => {
  send({ kind: "cancel" });
  patience = setTimeout(() => discardWorker("cancelled", "Nothing was established."), PATIENCE_MILLISECONDS);
};
element("check").onclick = () => {
  element("verdict").textContent = "Checking";
  send({ kind: "check" });
};
example.onchange = choose;
example.append(...EXAMPLES.map(([title]) => new Option(title)));
choose();
