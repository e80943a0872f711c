import { isDeepStrictEqual } from "node:util";
import { CouldNotRun, TargetLost } from "../../../src/harness/base/outcomes.js";
import type { Exchange } from "../../../src/harness/checks/check.js";
import { type Fields, type LibraryOp, requestIn, resultIn, type VectorCase } from "../../../src/vectors/format.js";
import type { LibraryContext } from "./session.js";

/** The fields of the op's result, or a refusal. */
export type Answer = Fields | "refused";

/** What an adapter made of one case. */
export interface Attempt {
  readonly vector: VectorCase;
  readonly exchange: Exchange;
  readonly answer: Answer | CouldNotRun;
  readonly right: boolean;
  /** The end of the adapter's standard error just after a wrong answer, as lines to add to a message. */
  readonly log: string;
}

export const expectedAnswer = (op: LibraryOp, vector: VectorCase): Answer =>
  vector.result === "valid" ? resultIn(op, vector) : "refused";

/** Keeps the exchange out of the check's trace, which would otherwise end with a later case than the one that failed. */
export async function attempt({ adapter, scope }: LibraryContext, op: LibraryOp, vector: VectorCase): Promise<Attempt> {
  const exchange: Exchange = { sent: "" };
  const untraced = { signal: scope.signal, record: (sent: string) => Object.assign(exchange, { sent }) };
  try {
    const { result } = await adapter.call(untraced, op, requestIn(op, vector));
    const answer = result ? resultIn(op, result) : "refused";
    const right = isDeepStrictEqual(answer, expectedAnswer(op, vector));
    return { vector, exchange, answer, right, log: right ? "" : await adapter.withLog("") };
  } catch (error) {
    if (error instanceof CouldNotRun && !(error instanceof TargetLost))
      return { vector, exchange, answer: error, right: false, log: "" };
    scope.record(exchange.sent);
    throw error;
  }
}
