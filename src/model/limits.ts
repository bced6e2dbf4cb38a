import { type Position, SureboundError } from "../../backends/error.ts";

/** The largest input that is accepted. docs/limits.md states each of these. */
export const LIMITS = {
  fileBytes: 64 << 20,
  gunzippedBytes: 64 << 20,
  nesting: 10_000,
  nestedIntegrals: 16,
  operations: 1_000_000,
  variables: 250_000,
  constraints: 250_000,
  names: 300_000,
  coefficients: 1_000_000,
  jsonNesting: 64,
  digits: 10_000,
  decimalExponent: 10_000,
  power: 1_000_000,
  derivativeOrder: 64,
  lyapunovDegree: 64,
  unrolled: 4_000_000,
  nestedCalls: 100,
} as const;

export type Limit = keyof typeof LIMITS;

const SUBJECTS: Record<Limit, string> = {
  fileBytes: "the file size, in bytes,",
  gunzippedBytes: "the size after gunzip, in bytes,",
  nesting: "the nesting depth",
  nestedIntegrals: "the nesting depth of integrals",
  operations: "the number of operations",
  variables: "the number of variables",
  constraints: "the number of constraints",
  names: "the number of declared names",
  coefficients: "the number of coefficients and bounds",
  jsonNesting: "the nesting depth of JSON",
  digits: "the number of digits in a literal",
  decimalExponent: "the exponent of a literal",
  power: "the whole exponent of a power",
  derivativeOrder: "the order of a derivative",
  lyapunovDegree: "the degree of a Lyapunov function",
  unrolled: "the number of tokens and entries, with loops, sums and calls written out,",
  nestedCalls: "the nesting depth of loops, sums and calls",
};

/** The refusal of an input that is past `limit`. */
export function limitError(limit: Limit, position?: Position): SureboundError {
  return new SureboundError("limit", `${SUBJECTS[limit]} is over the limit of ${LIMITS[limit]}`, position);
}
