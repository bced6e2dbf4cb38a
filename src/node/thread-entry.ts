// What the threads of the pool run.
import { type CheckResult, checkWith } from "../check/certificate.ts";
import { type Job, type Piece, revived } from "../model/crew.ts";
import type { Problem } from "../model/problem.ts";
import { explore } from "../search/explore.ts";
import { withCertificateFile } from "./certificate-text.ts";
import { SharingReader } from "./shared-check.ts";

export function ready(): void {}

export function search(job: Job): Piece {
  return explore({ ...job, question: { ...job.question, system: revived(job.question.system) } });
}

/** `claimed` is one counter in shared memory for all the threads of a check. */
export interface CheckTask {
  readonly problem: Problem;
  readonly path: string;
  readonly claimed: Int32Array;
  readonly primary: boolean;
}

export function check({ problem, path, claimed, primary }: CheckTask): Promise<CheckResult> {
  const share = { claim: () => Atomics.add(claimed, 0, 1), primary, stretchCharacters: 1 << 17 };
  return withCertificateFile(path, (text) => checkWith(revived(problem), new SharingReader(text, share)));
}

export default ready;
