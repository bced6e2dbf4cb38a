import { SureboundError } from "../../backends/error.ts";
import { didYouMean, quote } from "./suggest.ts";

/** Refuses an option that is not one of `known`: a misspelt `subjectTo` would answer another question in silence. */
export function refuseUnknownOptions(options: object, known: readonly string[]): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || known.includes(name)) continue;
    throw new SureboundError("usage", `there is no option ${quote(name)} here${didYouMean(name, known)}`);
  }
}
