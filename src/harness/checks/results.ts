import { excerpt } from "../base/excerpt.js";
import {
  CouldNotRun,
  DoesNotApply,
  type Lack,
  messageOf,
  Skip,
  Violation,
  type ViolationDetails,
} from "../base/outcomes.js";
import type { CheckInfo, Exchange } from "./check.js";
import { requirement } from "./requirements.js";

export const STATUSES = ["passed", "failed", "warned", "skipped", "error"] as const;
export type Status = (typeof STATUSES)[number];

export interface CheckResult {
  readonly id: string;
  readonly status: Status;
  readonly requirements: readonly string[];
  readonly message: string;
  /** The requirement that was broken. */
  readonly violated?: string;
  readonly expected?: string;
  readonly seen?: string;
  readonly hint?: string;
  /** The hint is a cause that was tested on the target, and not general advice. */
  readonly diagnosed?: true;
  /** Checks that ended for one reason have the same. */
  readonly cause?: string;
  readonly lacks?: Lack;
  /** It was skipped since it is about an option that the target does not take. */
  readonly inapplicable?: true;
  /** The last exchanges before a failure or an error. */
  readonly exchanges?: readonly Exchange[];
  /** The reason that a baseline gives for this failure. */
  readonly known?: string;
  /** In a merged report, the seed of this check's shard if it is not the report's. */
  readonly seed?: string;
}

export const reachedVerdict = ({ status }: CheckResult): boolean => status !== "skipped" && status !== "error";

/** From best to worst. */
export const SEVERITY: readonly Status[] = ["passed", "skipped", "warned", "error", "failed"];

export function worstStatus(results: readonly Pick<CheckResult, "status">[]): Status {
  return SEVERITY.findLast((status) => results.some((result) => result.status === status)) ?? "skipped";
}

export function passedResult({ id, covers }: CheckInfo, note: unknown): CheckResult {
  return { id, status: "passed", requirements: covers, message: typeof note === "string" ? note : "" };
}

const CHARACTERS_KEPT = 16_384;
const cut = (text?: string) => text && excerpt(text, CHARACTERS_KEPT);

function factsOf({ expected, seen, hint, diagnosis, cause }: ViolationDetails): Partial<CheckResult> {
  return {
    expected: cut(expected),
    seen: cut(seen),
    cause: cut(cause),
    ...(diagnosis ? { hint: diagnosis, diagnosed: true } : { hint: hint || undefined }),
  };
}

const adviceOf = ({ covers, hint }: CheckInfo, violated: string) => (covers.includes(violated) ? hint : undefined);

export function thrownResult(info: CheckInfo, error: unknown, trace: readonly Exchange[]): CheckResult {
  const common = { id: info.id, requirements: info.covers, message: excerpt(messageOf(error), CHARACTERS_KEPT) };
  // Requests that are still under way would go on writing to the trace.
  const exchanges = structuredClone(trace);
  if (error instanceof Skip)
    return {
      ...common,
      status: "skipped",
      lacks: error.lacks,
      ...(error instanceof DoesNotApply && { inapplicable: true }),
    };
  if (error instanceof Violation) {
    const { requirement: violated = info.covers[0] } = error.details;
    const facts = factsOf({ ...error.details, hint: error.details.hint ?? adviceOf(info, violated) });
    const status = requirement(violated).level === "MUST" ? "failed" : "warned";
    return { ...common, status, violated, ...facts, exchanges };
  }
  if (error instanceof CouldNotRun) {
    return {
      ...common,
      status: "error",
      ...factsOf(error.cause instanceof Violation ? error.cause.details : {}),
      exchanges,
    };
  }
  return { ...common, status: "error", message: `The check itself broke: ${common.message}`, exchanges };
}
