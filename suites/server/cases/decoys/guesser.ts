import type { SrpMethod } from "../../../../src/crypto/srp.js";
import type { Method } from "../../../../src/protocol/routes.js";
import type { Reply } from "../../driver/reply.js";
import { repeat } from "../../driver/sampling.js";
import { HANDSHAKES_KEPT } from "./probes.js";
import { handshakeIdOf, isPutOff, type Stranger } from "./stranger.js";

/** RATE-1. */
export const MOST_AT_ONCE = 100;

export const isJudged = (reply: Reply): boolean => reply.path.endsWith("/finish") && !isPutOff(reply);

const tokenGuesses = async (stranger: Stranger, count: number, withStart = true): Promise<Reply[]> => [
  ...(withStart ? [await stranger.tokenStart()] : []),
  ...(await Promise.all(Array.from({ length: count }, () => stranger.tokenFinish()))),
];

/**
 * Sends wrong proofs for one subject. With SRP it stays a handshake ahead, so that a finish can be tried when starts are
 * put off, and it tries a handshake again whose finish was put off.
 */
export class Guesser {
  #open: { handshakeId: string; since: number }[] = [];
  #isAhead = false;
  #wasJudged = false;

  constructor(
    readonly stranger: Stranger,
    readonly method: Method,
  ) {}

  /** Whether a finish can be sent though no start is answered. */
  get hasHandshake(): boolean {
    return this.#alive().length > 0;
  }

  /** Gives the answers to the starts and then to the finishes, which are sent all at once. */
  async guess(count = 1): Promise<Reply[]> {
    const { stranger, method } = this;
    if (method === "token") {
      // A finish needs no start, and what a start does to the count shows at the limit.
      const replies = await tokenGuesses(stranger, count, !this.#wasJudged);
      this.#wasJudged = replies.some(isJudged);
      return replies;
    }
    const starts = await repeat(count + Number(!this.#isAhead), () => this.#start(stranger, method));
    this.#isAhead = true;
    const finishes = this.#alive()
      .slice(0, count)
      .map(({ handshakeId }) => this.#finish(stranger, handshakeId));
    return [...starts, ...(await Promise.all(finishes))];
  }

  /** One guess with other headers or another method, in a handshake of its own if it gets one. */
  async guessOtherwise(stranger: Stranger, method = this.method): Promise<Reply[]> {
    if (method === "token") return tokenGuesses(stranger, 1);
    const start = await this.#start(stranger, method);
    const newest = this.#alive().at(-1);
    return newest ? [start, await this.#finish(stranger, newest.handshakeId)] : [start];
  }

  async #start(stranger: Stranger, method: SrpMethod): Promise<Reply> {
    const since = performance.now();
    const start = await stranger.srpStart(method);
    if (!isPutOff(start)) this.#open.push({ handshakeId: await handshakeIdOf(start), since });
    return start;
  }

  /** Those that a server still has to keep, with room for two that the caller has opened. */
  #alive(): { handshakeId: string }[] {
    const oldest = performance.now() - 500 * this.stranger.server.discovery.lifetimes.handshakeSeconds;
    this.#open = this.#open.filter(({ since }) => since > oldest).slice(2 - HANDSHAKES_KEPT);
    return this.#open;
  }

  async #finish(stranger: Stranger, handshakeId: string): Promise<Reply> {
    const reply = await stranger.srpFinish(handshakeId);
    if (!isPutOff(reply)) this.#open = this.#open.filter((each) => each.handshakeId !== handshakeId);
    return reply;
  }
}
