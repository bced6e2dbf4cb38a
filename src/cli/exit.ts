import type { Details } from "../model/result.ts";

export const EXIT = { proved: 0, refuted: 1, input: 2, open: 3, internal: 4 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

const WORST_FIRST = [EXIT.internal, EXIT.input, EXIT.refuted, EXIT.open];

export function worst(codes: readonly ExitCode[]): ExitCode {
  return WORST_FIRST.find((code) => codes.includes(code)) ?? EXIT.proved;
}

/** The exit code of a result. A valid certificate exits as the status that it proves. */
export function exitCodeOf(result: Pick<Details, "claim"> & { status: string; proves?: string }): ExitCode {
  const status = result.proves ?? result.status;
  if (status === "refuted" || status === "rejected" || result.claim === "wrong") return EXIT.refuted;
  if (status === "unknown" || status === "approximate" || result.claim === "undecided") return EXIT.open;
  return EXIT.proved;
}
