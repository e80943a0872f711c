import { ensure } from "../../../../src/harness/base/outcomes.js";
import type { WatchedOp, Watcher } from "./watcher.js";

export class Pins implements Watcher {
  /** Of all devices: a request can arrive after its op has ended. */
  readonly #pins = new Set<string>();

  see({ settings, calls }: WatchedOp): void {
    for (const pin of settings.pins ?? []) this.#pins.add(pin);
    for (const { request, path, route } of calls) {
      const pin = request.pin;
      const needsOne = pin !== "" || (settings.method === "token" && route !== undefined);
      ensure(!needsOne || this.#pins.has(pin), "The client writes a request to a connection that matches no pin.", {
        requirement: "TOKEN-5",
        seen: `${request.method} ${path}, ${pin ? "to an impostor" : "without TLS"}`,
        hint: "Match the leaf after every TLS handshake, also when reconnecting, and before the request is written.",
      });
    }
  }
}
