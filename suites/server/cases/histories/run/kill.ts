import type { Act } from "../../../../shared/model/requests.js";
import type { Server } from "../../../driver/server.js";
import type { Pace } from "./pace.js";

/** A kill that falls inside one of the first half of some requests, so that others are under way or to come. */
export class Kill {
  hasBegun = false;
  #requestsLeft: number;
  #ending?: Promise<void>;

  constructor(
    readonly server: Server,
    readonly pace: Pace,
    requests: number,
  ) {
    this.#requestsLeft = 1 + server.random.below(Math.max(1, Math.floor(requests / 2)));
  }

  /** Call it as each request leaves. */
  count(act: Act): void {
    if (--this.#requestsLeft !== 0) return;
    const share = (20 + this.server.random.below(70)) / 100;
    this.#ending = this.pace.wait(act, share).then(() => this.#strike());
    this.#ending.catch(() => {});
  }

  /** Resolves once the server listens again. */
  finish(): Promise<void> {
    return this.#ending ?? this.#strike();
  }

  #strike(): Promise<void> {
    this.hasBegun = true;
    return this.server.needHook("kill")();
  }
}
