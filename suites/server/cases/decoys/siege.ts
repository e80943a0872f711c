import { toHex } from "../../../../src/crypto/bytes.js";
import { ensure, ensureEqual } from "../../../../src/harness/base/outcomes.js";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import { retryAfter } from "../../../../src/harness/targets/server-target.js";
import type { Method } from "../../../../src/protocol/routes.js";
import { Handshake } from "../../driver/handshake.js";
import { codeOf, expectRefusal, expectSuccess, mediaTypeOf, type Reply } from "../../driver/reply.js";
import type { Account, Server } from "../../driver/server.js";
import { Ledger } from "../secrets/ledger.js";
import type { Disguises } from "./disguises.js";
import { Guesser, isJudged, MOST_AT_ONCE } from "./guesser.js";
import { isPutOff, Stranger } from "./stranger.js";

/** So many guesses in a row are put off by a limit, and not by a server that sheds load. */
const PUT_OFF_IN_A_ROW = 10;
const MOST_PUT_OFF = 300;
/** As many as `Guesser` keeps handshakes for. */
const VOLLEY = 5;
/** A server that is slow to judge may still judge many at once, so after this time all guesses come in volleys. */
const PATIENT_SECONDS = 4;
const MOST_SECONDS = 60;

export interface Victim {
  readonly method: Method;
  readonly isPending?: boolean;
}

async function expectWellFormed(reply: Reply): Promise<void> {
  const asked = reply.headers["retry-after"];
  ensure(/^\d+$/.test(String(asked)), "A 429 has no Retry-After in seconds.", {
    seen: String(asked ?? "no such header"),
    hint: "Send the whole seconds until the next guess will be judged.",
  });
  const hint = "Send a 429 by the path of every other error.";
  const details = { requirement: "ERR-1", hint };
  await expectRefusal(reply, "rate-limited", "a guess beyond the limit", details);
  ensureEqual(mediaTypeOf(reply), "application/problem+json", "A 429 has the wrong media type.", details);
  const caching = String(reply.headers["cache-control"] ?? "no such header");
  ensure(/\bno-store\b/i.test(caching), "A 429 lacks Cache-Control: no-store.", {
    requirement: "HTTP-5",
    seen: caching,
    hint,
  });
}

/** Guesses at the password of an account of the suite's own, and holds the server to the numbers of RATE-1 throughout. */
export class Siege {
  judged = 0;
  /** By which the server's clock was moved. */
  skippedSeconds = 0;
  /** What the last 429 asked for. */
  retryAfter = 0;
  readonly stranger: Stranger;
  guesser: Guesser;
  /** What came before or between the guesses, for the message of a failure. */
  circumstances = "";
  /** The account's secrets, of which those of the right proof are sent at the limit. */
  readonly ledger = new Ledger();
  #since?: number;
  #early?: Handshake;

  private constructor(
    readonly victim: Victim,
    readonly account: Account,
    readonly disguises: Disguises,
  ) {
    this.stranger = new Stranger(account.server, account, disguises.changing);
    this.guesser = new Guesser(this.stranger, victim.method);
    this.ledger.addPassword(account.password, "an account at its limit");
    this.ledger.add("stored", "the RUK of an account at its limit", account.RUK);
    this.ledger.addLogin(account.login, "a login of an account at its limit");
  }

  static async prepare(victim: Victim, disguises: Disguises): Promise<Siege> {
    const { server } = disguises;
    const options = { method: victim.method, accountId: victim.method === "token" ? freshName() : undefined };
    const account = victim.isPending
      ? (await server.pendingAccount(options)).account
      : await server.newAccount(options);
    return new Siege(victim, account, disguises);
  }

  get server(): Server {
    return this.account.server;
  }

  /** Since the first guess. */
  get seconds(): number {
    return this.skippedSeconds + (this.#since === undefined ? 0 : (performance.now() - this.#since) / 1000);
  }

  /** Says whether the server judged any of `count` wrong proofs. */
  async guess(count = 1): Promise<boolean> {
    this.#since ??= performance.now();
    return this.count(await this.guesser.guess(count));
  }

  async count(replies: readonly Reply[]): Promise<boolean> {
    const judged = replies.filter(isJudged);
    for (const reply of judged) {
      const hint = "Answer 429 beyond the limit, before the handshake is spent, and change nothing else.";
      await expectRefusal(reply, "invalid-proof", `one of many wrong proofs with ${this.victim.method}`, { hint });
    }
    for (const reply of replies.filter(isPutOff)) {
      await expectWellFormed(reply);
      this.retryAfter = retryAfter(reply);
    }
    this.judged += judged.length;
    // One more, for a server that counts in whole seconds.
    const allowed = MOST_AT_ONCE + Math.floor(this.seconds) + 1;
    const whose = `one ${this.victim.isPending ? "pending " : ""}account`;
    ensure(this.judged <= allowed, `The server judged too many wrong passwords for ${whose}.`, {
      expected: `at most ${MOST_AT_ONCE} at once, and then one a second`,
      seen: `${this.judged} in ${this.seconds.toFixed(1)} s with ${this.victim.method}, under changing forwarding headers${this.circumstances}`,
    });
    return judged.length > 0;
  }

  /** Says whether a limit was reached. The guesses after the first `volleyAfter` overlap, once. */
  async exhaust(volleyAfter?: number): Promise<boolean> {
    const start = this.seconds;
    const volley = Math.min(VOLLEY, this.server.concurrency);
    for (let inARow = 0, putOff = 0; inARow < PUT_OFF_IN_A_ROW; ) {
      if (putOff > MOST_PUT_OFF || this.seconds - start > MOST_SECONDS) return false;
      const overlaps = this.judged === volleyAfter || this.seconds - start > PATIENT_SECONDS;
      inARow = (await this.guess(overlaps ? volley : 1)) ? 0 : inARow + 1;
      if (inARow > 0) putOff++;
    }
    return true;
  }

  /** Moves the server's clock on. */
  async skip(seconds: number): Promise<void> {
    await this.server.needHook("advanceClock")(seconds);
    this.skippedSeconds += seconds;
    this.guesser = new Guesser(this.stranger, this.victim.method);
  }

  /** The numbers of RATE-1 hold from any moment on, so time that has passed excuses no later guess. */
  countAnew(): void {
    this.judged = 0;
    this.skippedSeconds = 0;
    this.#since = undefined;
  }

  /** Opens a handshake for the right proof, while starts are still answered. */
  async openEarly(): Promise<void> {
    this.#early = await this.#start();
  }

  /** Says whether the right proof logged in. */
  async tryRightProof(): Promise<boolean> {
    const reply = await this.#sendRightProof();
    // The early handshake may have expired, or been pushed out by later ones.
    if (!reply || isPutOff(reply) || codeOf(reply) === "invalid-handshake") return false;
    await expectSuccess(reply, "the right proof after many wrong ones", {
      expected: "429, or a login",
      hint: "Beyond the limit, answer 429. Do not lock the account, or call a proof wrong that was not judged.",
    });
    return true;
  }

  async #sendRightProof(): Promise<Reply | undefined> {
    const post = this.disguises.changing;
    const { accountId, password } = this.account;
    if (password.method === "token") return post("tokenFinish", { accountId, S1: toHex(password.S1) });
    const handshake = (await this.#start()) ?? this.#early;
    if (!handshake) return undefined;
    const proof = handshake.prove(password);
    this.ledger.addProof(proof, "a right proof at the limit");
    return post("srpFinish", handshake.request(proof));
  }

  async #start(): Promise<Handshake | undefined> {
    const { server, account } = this;
    const { method } = this.victim;
    if (method === "token") return undefined;
    const reply = await this.stranger.srpStart(method);
    if (isPutOff(reply)) return undefined;
    return new Handshake(server.api, account.accountId, method, await expectSuccess(reply, "a correct start"));
  }
}
