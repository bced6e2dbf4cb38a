// Going on from a partial certificate. All of it is replayed first, so a damaged file cannot cause a wrong result.
import { precise } from "../../backends/precise.ts";
import { type Line, Reader } from "../check/reader.ts";
import { Steps } from "../check/steps.ts";
import { replayLemmas } from "../check/tree.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Work } from "../model/work.ts";
import { Auditor } from "./audit.ts";
import { intersection } from "./boxes.ts";
import { innerDoubles, rangeOf } from "./exact-boxes.ts";
import type { Lemmas } from "./lemmas.ts";
import type { Search } from "./search.ts";

const NODES_PER_PAUSE = 32;

/** The run was stopped before the earlier certificate was read whole. */
export class CutShort extends Error {}

/** A reader that can say what it has read. */
export class Transcript extends Reader {
  private lines: string[] | undefined;

  override next(rule?: string): Line {
    const line = super.next(rule);
    this.lines?.push(`${line.text}\n`);
    return line;
  }

  /** What `read` returns, and the lines that it took. */
  recording<T>(read: () => T): [T, string] {
    const lines: string[] = [];
    this.lines = lines;
    const result = read();
    this.lines = undefined;
    return [result, lines.join("")];
  }
}

/**
 * Gives `search` the lemmas and the tree that `reader` is at. Returns the box before the tree's first step, and the
 * root's steps if they show that the minimum is attained.
 */
export function* resumeSearch(
  search: Search,
  lemmas: Lemmas,
  reader: Transcript,
): Work<{ root: Ranges; attained?: string }> {
  const { engine, pursuit, record } = search;
  const { question } = engine;
  const { cutoff } = pursuit;
  const steps = new Steps(precise, question, cutoff < Infinity ? rangeOf(cutoff, cutoff) : undefined);
  const [{ root: state, regions }, text] = reader.recording(() => replayLemmas(question, steps, reader));
  lemmas.proof.push(text);
  search.regions.push(...regions.map(innerDoubles));
  const ends = state.box?.map((range) => precise(state.bits).bounds(range)).flatMap(({ lo, hi }) => [lo, hi]);
  const root = intersection(engine.outerBox(), Float64Array.from(ends ?? []));

  const auditor = new Auditor(question);
  auditor.assume(cutoff, [...pursuit.exactRegions(), ...regions], false);
  search.clear();
  let first: string | undefined;
  let count = 0;
  for (const part of auditor.replay(reader, { box: root, depth: 0 }, true)) {
    if (typeof part === "string") first ??= part;
    const slot = record && [];
    if (slot) record?.root.push(slot);
    search.graft([part], slot);
    if (++count % NODES_PER_PAUSE > 0) continue;
    if (record?.isCluttered) record.compact(search.tasks());
    yield {};
    const reason = search.context.stopped();
    if (reason) throw new CutShort(`${reason} while the earlier certificate was replayed; it is left as it was`);
  }
  return {
    root,
    attained: auditor.attained ? first?.slice(0, first.indexOf("compact") + "compact".length) : undefined,
  };
}
