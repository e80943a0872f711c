export interface ViolationDetails {
  /** The requirement that was broken, if it is not the check's first. */
  readonly requirement?: string;
  readonly expected?: string;
  readonly seen?: string;
  /** Advice that fits this failure better than the check's own `hint`, or `false` if none does. It was not tested. */
  readonly hint?: string | false;
  /** A cause that was tested: the target did exactly what this mistake predicts. It replaces any hint. */
  readonly diagnosis?: string;
  /** The same for all failures that have one reason, so that a report tells it once. Default: the message. */
  readonly cause?: string;
}

/** The target broke a requirement: `failed`, or `warned` for a SHOULD. Nothing else gives those. */
export class Violation extends Error {
  readonly details: ViolationDetails;

  constructor(message: string, details: ViolationDetails = {}) {
    super(message);
    // Callers put the name of their case before the message, and a history after it.
    this.details = { ...details, cause: details.cause ?? message.split("\n", 1)[0] };
  }
}

/** What a skipped check lacks. Only a missing `required-op` changes the exit status without `--strict`. */
export type Lack = "feature" | "hook" | "required-op";

/** The check cannot run on this target. The message gives the reason and how to enable it. */
export class Skip extends Error {
  constructor(
    readonly lacks: Lack,
    message: string,
  ) {
    super(message);
  }
}

/** The check is about an option that the specification leaves open and the target does not take. It leaves no gap. */
export class DoesNotApply extends Skip {
  constructor(message: string) {
    super("feature", message);
  }
}

/** The check reached no verdict: `error`. */
export class CouldNotRun extends Error {}

/** No further check of this suite can reach a verdict, so none is started. */
export class TargetLost extends CouldNotRun {}

/** Wrong usage, or no target: one line, and exit status 2. */
export class UsageError extends Error {}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function ensure(holds: unknown, message: string, details?: ViolationDetails): asserts holds {
  if (!holds) throw new Violation(message, details);
}

/** Compares JSON values. Key order counts, so build both sides alike. */
export function ensureEqual(seen: unknown, expected: unknown, message: string, details?: ViolationDetails): void {
  const shown = { expected: JSON.stringify(expected), seen: JSON.stringify(seen) };
  ensure(shown.seen === shown.expected, message, { ...shown, ...details });
}

/** Runs what a check only builds on. A fault there is another check's to report, and leaves this one without a verdict. */
export async function setUp<Result>(what: string, steps: () => Promise<Result>): Promise<Result> {
  try {
    return await steps();
  } catch (error) {
    if (error instanceof Violation) throw new CouldNotRun(`Could not ${what}. ${error.message}`, { cause: error });
    throw error;
  }
}
