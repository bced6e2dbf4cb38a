import type Fraction from "fraction.js";
import type { System } from "../../model/system.ts";
import { type Reader, unknownRule } from "../reader.ts";

/** A closed box. A missing end is infinite. */
export type ExactBox = readonly { readonly lo?: Fraction; readonly hi?: Fraction }[];

/** Replays the proof of a region, and returns the box in which it has established that `system` has no point. */
export function checkRegion(_system: System, reader: Reader): ExactBox {
  throw unknownRule(reader.next());
}
