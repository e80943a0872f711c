import type { Plan } from "../../../src/harness/runs/plan.js";

/** An implementation with one realistic fault, made by wrapping or replacing a part of the reference. */
export interface Mutant {
  /** A stable path that starts with what is broken: `server/`, `client/`, `library/`, `system/` or `srp/`. */
  readonly id: string;
  /** What it does wrong, in a sentence. */
  readonly fault: string;
  /** The requirements that it breaks. The checks that cover one of them are run against it. */
  readonly breaks: readonly [string, ...string[]];
  /** Set when the fault is that ordinary use fails. Otherwise ordinary use has to work, or the kill proves little. */
  readonly breaksHonestPath?: boolean;
  /** A suite aimed at it, through the same path as at a user's target. */
  plan(): Plan;
}
