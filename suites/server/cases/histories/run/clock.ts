import { decodeSignedObject } from "../../../../../src/crypto/signed-object.js";
import { setUp } from "../../../../../src/harness/base/outcomes.js";
import type { Server } from "../../../driver/server.js";
import { userKey } from "../../../driver/user-key.js";
import type { GlobalStep } from "../steps.js";

/** Less than any wait that matters, and more than a server's way of dating certificates can vary. */
const LOST_SECONDS = 5;

/** The server's clock during one batch. */
export class Clock {
  #advanced = 0;
  /** The sum of the waits, as they are written. */
  #planned = 0;
  /** How far this clock has been ahead of that sum, at the least and at the most. */
  #drift: { least: number; most: number };

  constructor(readonly server: Server) {
    this.#drift = { least: this.now(), most: this.now() };
  }

  now(): number {
    return performance.now() / 1000 + this.#advanced;
  }

  /** Afterwards each thing is at most, or at least, as old as the waits since it was made add up to. */
  async wait({ seconds, bound }: Extract<GlobalStep, { act: "wait" }>): Promise<void> {
    this.#noteDrift();
    this.#planned += seconds;
    const gap = this.#planned + (bound === "atMost" ? this.#drift.least : this.#drift.most) - this.now();
    await this.#advance(bound === "atMost" ? Math.floor(gap) : Math.ceil(gap));
    this.#noteDrift();
  }

  /** The hook may have moved a clock that lives in the server's memory. A certificate's date shows if that was lost. */
  async keepAcross(restart: () => Promise<void>): Promise<void> {
    if (this.#advanced === 0) return restart();
    const before = await this.#serversLead();
    await restart();
    const lost = Math.round(before - (await this.#serversLead()));
    if (lost >= LOST_SECONDS) await this.server.needHook("advanceClock")(lost);
  }

  async #advance(seconds: number): Promise<void> {
    if (seconds < 1) return;
    await this.server.needHook("advanceClock")(seconds);
    this.#advanced += seconds;
  }

  #noteDrift(): void {
    const drift = this.now() - this.#planned;
    this.#drift = { least: Math.min(this.#drift.least, drift), most: Math.max(this.#drift.most, drift) };
  }

  async #serversLead(): Promise<number> {
    const { login, address } = await this.server.newAccount();
    const request = { address, publicKey: await userKey(), lifetimeSeconds: 60 };
    const { certificate } = await setUp("read the server's clock", () => login.call("signCertificate", request));
    return Number(decodeSignedObject(certificate)?.claims.iat) / 1000 - this.now();
  }
}
