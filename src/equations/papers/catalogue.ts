import type { Work } from "../../model/work.ts";
import { ansari } from "./methods/control.ts";
import { parand, sriwastav } from "./methods/differential.ts";
import { jafari, saadatmandi, youssri } from "./methods/fractional.ts";
import { kumari, shahni } from "./methods/green.ts";
import { acar, karim, mirzaee, mohamadi } from "./methods/integral.ts";
import { bataineh, kashif } from "./methods/partial.ts";
import type { Description } from "./parameters.ts";
import type { Computed, Setting } from "./parts/setting.ts";

export interface PaperMethod extends Description {
  readonly run: <T>(setting: Setting<T>) => Work<Computed<T>>;
}

const SECOND_ORDER = "a differential equation of the second order";

/** Each method is named after the first author of its paper. */
export const METHODS: readonly PaperMethod[] = [
  { name: "acar", run: acar, keys: ["iterations"], kind: "an integral equation of the second kind" },
  { name: "ansari", run: ansari, keys: ["nodes"], kind: "optimal control of one state by one control" },
  {
    name: "bataineh",
    run: bataineh,
    keys: ["n", "s", "p", "sides"],
    kind: "a partial differential equation with all its data on one side",
  },
  { name: "jafari", run: jafari, keys: ["nodes"], kind: "an integro-differential initial value problem" },
  { name: "karim", run: karim, keys: ["eps"], kind: "linear Volterra integral equations" },
  { name: "kashif", run: kashif, keys: [], kind: "differential equations in two variables" },
  { name: "kumari", run: kumari, keys: [], kind: SECOND_ORDER },
  { name: "mirzaee", run: mirzaee, keys: [], kind: "a Hammerstein integral equation of the second kind" },
  { name: "mohamadi", run: mohamadi, keys: [], kind: "a Volterra integral equation of the first kind" },
  { name: "parand", run: parand, keys: [], kind: "an initial value problem of whole order" },
  { name: "saadatmandi", run: saadatmandi, keys: ["variant"], kind: "an initial value problem of constant orders" },
  { name: "shahni", run: shahni, keys: [], kind: SECOND_ORDER },
  { name: "sriwastav", run: sriwastav, keys: ["omit"], kind: SECOND_ORDER },
  { name: "youssri", run: youssri, keys: ["a", "nodes"], kind: "an initial value problem of the second order" },
];
