import { setTimeout as sleep } from "node:timers/promises";
import { DISCOVERY_PATH } from "../../protocol/routes.js";
import { CouldNotRun } from "../base/outcomes.js";
import { cameTrue } from "./poll.js";
import { isAway, probe, type Sighting } from "./probe.js";

const START_SECONDS = 45;
/** For a server that someone else has started. */
const PROXY_SECONDS = 20;
const RATE_LIMITED = 429;
const RATE_LIMITED_PAUSE_MS = 1000;

/** Tells when the server at a URL is ready, which an open port does not: that may be a proxy's. */
export class Readiness {
  /** What the probe got from the server before any restart. */
  #usual?: Sighting;

  constructor(
    readonly url: string,
    readonly pins: readonly string[],
    /** False for a system of any protocol, which may even fail on a path that it does not know. */
    readonly hasDiscovery: boolean,
  ) {}

  look(): Promise<Sighting> {
    return probe(this.url, this.pins);
  }

  /** For a server that runs already. A closed port or a foreign server is for the caller to name. */
  async awaitRunning(): Promise<void> {
    let last = await this.look();
    if (last.state === "vacant") {
      await this.#requireRightScheme(last);
      console.error(
        `keywrap: ${this.url} gives ${last.seen}. Waiting up to ${PROXY_SECONDS} s for a server behind it.`,
      );
      await cameTrue(async () => {
        last = await this.look();
        return !isAway(last);
      }, PROXY_SECONDS);
    }
    this.#usual = last;
  }

  /** For a server that has just been started. `requireHope` may throw to end the wait. */
  async awaitStarted(requireHope: (last: Sighting) => void = () => {}): Promise<void> {
    let last: Sighting | undefined;
    let vacancies = 0;
    const isUp = await cameTrue(async () => {
      last = await this.look();
      if (this.#isReady(last)) return true;
      requireHope(last);
      if (last.state === "vacant" && !this.#usual && vacancies++ % 50 === 0) await this.#requireRightScheme(last);
      if (last.status === RATE_LIMITED) await sleep(RATE_LIMITED_PAUSE_MS);
      return false;
    }, START_SECONDS);
    const willDo = last?.status === RATE_LIMITED || (!this.hasDiscovery && !this.#usual && last?.state !== "closed");
    if (!isUp && !willDo) {
      const advice = "It is told the port in $KEYWRAP_PORT";
      const why = last?.state === "closed" ? `nothing listens. ${advice}` : `GET ${DISCOVERY_PATH} gives ${last?.seen}`;
      throw new CouldNotRun(`The server at ${this.url} was not ready in ${START_SECONDS} s: ${why}.`);
    }
    this.#usual ??= last;
  }

  /** After a restart, a proxy may also say 404 or 500 until the server is back. */
  #isReady({ state, status }: Sighting): boolean {
    const usual = this.#usual;
    if (usual?.status === undefined || usual.status === RATE_LIMITED) return ["answers", usual?.state].includes(state);
    return status === usual.status;
  }

  /** A TLS port cuts a plain request off, just as a proxy without its server may. */
  async #requireRightScheme({ status }: Sighting): Promise<void> {
    if (status !== undefined || !this.url.startsWith("http:")) return;
    const secure = this.url.replace("http:", "https:");
    const answer = await probe(secure, this.pins);
    if (answer.status !== undefined || answer.seen.includes("--pin")) {
      throw new CouldNotRun(
        `The server at ${this.url} speaks TLS. Give its URL as ${secure}, or add --tls to --start.`,
      );
    }
  }
}
