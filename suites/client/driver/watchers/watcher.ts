import type { Claim } from "../belongings.js";
import type { Call } from "../call.js";
import type { EndedOp, Settings } from "../device.js";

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
