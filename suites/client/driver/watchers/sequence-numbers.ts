import { ensure } from "../../../../src/harness/base/outcomes.js";
import type { SealedRequest } from "../../../../src/protocol/messages.js";
import type { WatchedOp, Watcher } from "./watcher.js";

export class SequenceNumbers implements Watcher {
  readonly #latest = new Map<string, SealedRequest>();

  see({ calls }: Pick<WatchedOp, "calls">): void {
    for (const { envelope, path } of calls) {
      if (!envelope) continue;
      const before = this.#latest.get(envelope.loginId);
      // The same bytes again reuse no nonce, and are how a request is repeated after an unsealed 429.
      const isFresh = !before || envelope.seq > before.seq || envelope.sealed === before.sealed;
      ensure(isFresh, "The client uses a sequence number, and so a nonce, again.", {
        requirement: "CHAN-7",
        expected: `a seq above ${before?.seq}`,
        seen: `${envelope.seq}, to ${path}`,
        hint: "Keep one counter for the whole login, and count a number as used when the request is sealed.",
      });
      this.#latest.set(envelope.loginId, envelope);
    }
  }
}
