import type { Call } from "../call.js";
import type { EndedOp, Settings } from "../device.js";
import type { Claim } from "../records.js";

/** An op, with all that the server got since the one before it. */
export interface WatchedOp extends EndedOp {
  readonly calls: readonly Call[];
  readonly settings: Partial<Settings>;
  /** What it was given, if that is an account ID and a secret that the text rules allow. */
  readonly claim?: Claim;
}

/** A rule that holds in every check. It throws a `Violation`. */
export interface Watcher {
  see(op: WatchedOp): void;
}
