import type { Highs } from "highs";
import type { BasisProposer } from "../lp/context.ts";
import { highsProposer } from "../lp/highs.ts";

/** Starts the optional package `highs`. Undefined if it is not installed, or cannot start on this host. */
export async function loadHighs(): Promise<BasisProposer | undefined> {
  try {
    // The package types its ES module as if it were CommonJS, which puts the loader one level too deep.
    const start = (await import("highs")).default as unknown as () => Promise<Highs>;
    return highsProposer(await start());
  } catch {
    return undefined;
  }
}
