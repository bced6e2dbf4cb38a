import type { Work } from "../../model/work.ts";
import { ansari } from "./methods/control.ts";
import { parand, sriwastav } from "./methods/differential.ts";
import { jafari, saadatmandi, youssri } from "./methods/fractional.ts";
import { kumari, shahni } from "./methods/green.ts";
import { acar, karim, mirzaee, mohamadi } from "./methods/integral.ts";
import { bataineh, kashif } from "./methods/partial.ts";
import type { Description } from "./parameters.ts";
import type { Kind } from "./parts/kinds.ts";
import type { Computed, Setting } from "./parts/setting.ts";

export interface PaperMethod extends Description {
  readonly takes: Kind;
  readonly run: <T>(setting: Setting<T>) => Work<Computed<T>>;
}

const INTEGRAL: Kind = { allows: ["integral"], needs: ["integral"] };
const FRACTIONAL: Kind = { allows: ["derivative", "caputo"], needs: ["derivative", "caputo"] };
const SECOND_ORDER = {
  kind: "a differential equation of the second order",
  takes: { allows: ["derivative"], order: 2 },
} as const;

/** Each method is named after the first author of its paper. */
export const METHODS: readonly PaperMethod[] = [
  { name: "acar", run: acar, keys: ["iterations"], kind: "an integral equation of the second kind", takes: INTEGRAL },
  {
    name: "ansari",
    run: ansari,
    keys: ["nodes"],
    kind: "optimal control of one state by one control",
    takes: { ...FRACTIONAL, control: true },
  },
  {
    name: "bataineh",
    run: bataineh,
    keys: ["n", "s", "p", "sides"],
    kind: "a partial differential equation with all its data on one side",
    takes: { allows: ["derivative"], needs: ["derivative"], variables: 2 },
  },
  {
    name: "jafari",
    run: jafari,
    keys: ["nodes"],
    kind: "an integro-differential initial value problem",
    takes: { ...FRACTIONAL, allows: ["derivative", "caputo", "integral"], initial: true },
  },
  {
    name: "karim",
    run: karim,
    keys: ["eps"],
    kind: "linear Volterra integral equations",
    takes: { ...INTEGRAL, volterra: true, systems: true },
  },
  {
    name: "kashif",
    run: kashif,
    keys: [],
    kind: "differential equations in two variables",
    takes: { ...FRACTIONAL, variables: 2, systems: true },
  },
  { name: "kumari", run: kumari, keys: [], ...SECOND_ORDER },
  {
    name: "mirzaee",
    run: mirzaee,
    keys: [],
    kind: "a Hammerstein integral equation of the second kind",
    takes: INTEGRAL,
  },
  {
    name: "mohamadi",
    run: mohamadi,
    keys: [],
    kind: "a Volterra integral equation of the first kind",
    takes: { ...INTEGRAL, volterra: true },
  },
  {
    name: "parand",
    run: parand,
    keys: [],
    kind: "an initial value problem of whole order",
    takes: { allows: ["derivative", "integral"], needs: ["derivative"], initial: true },
  },
  {
    name: "saadatmandi",
    run: saadatmandi,
    keys: ["variant"],
    kind: "an initial value problem of constant orders",
    takes: { ...FRACTIONAL, initial: true },
  },
  { name: "shahni", run: shahni, keys: [], ...SECOND_ORDER },
  { name: "sriwastav", run: sriwastav, keys: ["omit"], ...SECOND_ORDER },
  {
    name: "youssri",
    run: youssri,
    keys: ["a", "nodes"],
    kind: "an initial value problem of the second order",
    takes: { allows: ["derivative", "fractal_fractional", "caputo"], initial: true, order: 2 },
  },
];
