import { setTimeout as sleep } from "node:timers/promises";
import type { Reply } from "../../../src/harness/adapters/adapter.js";
import { CouldNotRun, messageOf, TargetLost } from "../../../src/harness/base/outcomes.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import { isListening } from "../../../src/harness/network/endpoint.js";
import type { RecordingProxy } from "../../../src/harness/network/recording-proxy.js";
import { secondsAsked } from "../../../src/harness/network/retry-after.js";
import {
  nameOfRequest,
  type WireExchange,
  type WireRequest,
  type WireResponse,
} from "../../../src/harness/network/wire.js";
import { withOutput } from "../../../src/harness/processes/server-output.js";
import type { Deployment } from "../../../src/harness/targets/deployment.js";
import type { Clients, SystemAdapter } from "./clients.js";
import type { SystemOp, SystemOps } from "./ops.js";
import type { Traits } from "./traits.js";

/** A refusal after so long, with a request still unanswered, is the client's time-out. */
const STALL_SECONDS = 5;
/** A limit that has not lifted after so long would hold up every other check as well. */
const HOPELESS_SECONDS = 15;
/** None of these can succeed without the server. */
const ONLINE_OPS: readonly string[] = ["create", "login", "changePassword", "stageReset", "commitReset", "store"];

/** A rate limit has put an op off for longer than the suite waits. */
export class PutOff extends CouldNotRun {}

/** One op, of which only the last try counts. */
export interface Call {
  readonly op: SystemOp;
  readonly bySecond: boolean;
  /** The index of its first exchange in the proxy's recording. */
  readonly from: number;
  readonly began: number;
  ended?: number;
}

/** What all checks of a run share. */
export interface System {
  readonly deployment: Deployment;
  readonly traits: Traits;
  /** The fields of `open` that are the same for every device. */
  readonly deviceSettings: Omit<SystemOps["open"]["request"], "device" | "url">;
  /** How long rate limits may put one op off. */
  readonly patienceSeconds: number;
  /** The further hosts that any client has reached through a proxy. */
  readonly hostsReached: Set<string | undefined>;
  /** The places in each answer whose values the client heeds, as far as lies have shown that. */
  readonly heeded: Map<string, readonly string[]>;
}

const named = ({ request }: WireExchange): string => nameOfRequest(request);

export function requireJudged(request: WireRequest, response: WireResponse): WireResponse {
  if (response.status < 500 && response.status !== 429) return response;
  throw new CouldNotRun(`${nameOfRequest(request)} got status ${response.status}, which is no refusal.`);
}

function leadsAway({ response }: WireExchange, { url, urls }: RecordingProxy): boolean {
  const target = response && response.status >= 300 && response.status < 400 && response.headers.location;
  if (typeof target !== "string" || !URL.canParse(target)) return false;
  return [url, ...Object.values(urls)].every((watched) => new URL(watched).origin !== new URL(target).origin);
}

/**
 * One check's line to the system: its clients, and the proxy behind its devices. An adapter says `refused` for a rate
 * limit or a broken server too, so this reads each refusal beside the traffic that led to it.
 */
export class Line {
  readonly calls: Call[] = [];
  #unseenOp?: string;
  #isImpatient = false;

  constructor(
    readonly system: System,
    readonly clients: Clients,
    readonly proxy: RecordingProxy,
    readonly scope: CheckScope,
  ) {}

  /** Gives a result or a real refusal, after waiting out any rate limit. */
  async call<Name extends SystemOp>(
    adapter: SystemAdapter,
    op: Name,
    fields: SystemOps[Name]["request"],
  ): Promise<Reply<SystemOps[Name]["result"]>> {
    const since = performance.now();
    for (let tries = 0; ; tries++) {
      const [start, { length: earlier }] = [performance.now(), this.proxy.exchanges];
      const call: Call = { op, bySecond: adapter !== this.clients.own, from: earlier, began: start };
      this.calls.push(call);
      const printed = this.system.deployment.watchOutput?.();
      const reply = await adapter.call(this.scope, op, fields).catch((error: unknown) => {
        if (error instanceof CouldNotRun && !(error instanceof TargetLost)) return error;
        if (error instanceof TargetLost) throw this.#withOpenRequest(error, earlier);
        throw error;
      });
      call.ended = performance.now();
      const traffic = this.proxy.exchanges.slice(earlier);
      for (const { request } of traffic) this.system.hostsReached.add(request.upstream);
      if (!(reply instanceof Error) && reply.result) {
        if (traffic.length === 0 && !call.bySecond && ONLINE_OPS.includes(op)) this.#unseenOp ??= op;
        return reply;
      }
      const last = traffic.at(-1)?.response;
      if (last?.status === 429 || (!(reply instanceof Error) && reply.refusal?.reason === "rate-limited")) {
        await this.#waitOut(op, secondsAsked(last?.headers) ?? 2 ** tries, since);
        this.calls.pop();
        continue;
      }
      // Behind an interceptor, a fault on the wire is the check's own doing.
      if (!this.proxy.intercept) await this.#requireAnswered(op, traffic, (performance.now() - start) / 1000, printed);
      if (reply instanceof Error) throw reply;
      return reply;
    }
  }

  /** All traffic so far. It throws if some must have gone another way, since a search of the rest proves nothing. */
  wire(): readonly WireExchange[] {
    const { exchanges } = this.proxy;
    if (this.#unseenOp || exchanges.length === 0) {
      throw new CouldNotRun(
        `\`${this.#unseenOp ?? "login"}\` sent nothing through the proxy, so the wire cannot be judged. ` +
          "A device has to talk to the `url` of its `open`.",
      );
    }
    const idle = Object.keys(this.proxy.urls).find((name) => !this.system.hostsReached.has(name));
    if (idle) {
      throw new CouldNotRun(
        `Nothing went to the host "${idle}" through the proxy, so the wire may not be whole. ` +
          "A device has to reach it at its entry in the `urls` of `open`.",
      );
    }
    const redirect = exchanges.find((exchange) => leadsAway(exchange, this.proxy));
    if (redirect) throw new CouldNotRun(`${named(redirect)} is redirected past the proxy, so the wire is not whole.`);
    return exchanges;
  }

  /** Sends a request that was held back. A crash or a rate limit says nothing of whether it is taken. */
  async sendLate(request: WireRequest): Promise<WireResponse> {
    const response = await this.proxy.forward(request).catch((error: unknown) => {
      throw new CouldNotRun(`${nameOfRequest(request)} got no answer: ${messageOf(error)}`);
    });
    return requireJudged(request, response);
  }

  /** For steps that are meant to meet a rate limit: the first one throws `PutOff`. */
  async impatiently(steps: () => Promise<void>): Promise<void> {
    this.#isImpatient = true;
    await steps().finally(() => {
      this.#isImpatient = false;
    });
  }

  /** Starts a new recording. */
  forget(): void {
    this.proxy.clear();
    this.calls.length = 0;
  }

  /** A client with no time-out of its own falls silent when its server does. */
  #withOpenRequest(lost: TargetLost, since: number): TargetLost {
    const open = this.proxy.exchanges.slice(since).find(({ response, failure }) => !response && !failure);
    return open ? new TargetLost(`The server has left ${named(open)} open. ${lost.message}`) : lost;
  }

  async #waitOut(op: string, seconds: number, since: number): Promise<void> {
    const patienceSeconds = this.#isImpatient ? 0 : this.system.patienceSeconds;
    const waited = (performance.now() - since) / 1000;
    if (this.#isImpatient || waited + seconds > patienceSeconds) {
      const message = `A rate limit puts \`${op}\` off for over ${patienceSeconds} s. Relax it, or raise --patience.`;
      throw waited > HOPELESS_SECONDS && !this.#isImpatient ? new TargetLost(message) : new PutOff(message);
    }
    await sleep(Math.max(1000 * seconds, 10), undefined, { signal: this.scope.signal });
  }

  async #requireAnswered(
    op: string,
    traffic: readonly WireExchange[],
    seconds: number,
    printed?: () => Promise<string>,
  ): Promise<void> {
    const { url, log } = this.system.deployment;
    const told = async (what: string) => withOutput(`In \`${op}\`, ${what}.`, (await printed?.()) || log());
    for (const exchange of traffic) {
      const { response, failure } = exchange;
      if (failure) {
        const message = await told(`${named(exchange)} got no answer: ${failure}`);
        throw (await isListening(url)) ? new CouldNotRun(message) : new TargetLost(message);
      }
      if (!response && seconds > STALL_SECONDS)
        throw new TargetLost(await told(`the server left ${named(exchange)} open`));
      if (response && response.status >= 500) {
        throw new CouldNotRun(await told(`${named(exchange)} got status ${response.status}, which is no refusal`));
      }
      if (leadsAway(exchange, this.proxy)) {
        throw new CouldNotRun(
          await told(`${named(exchange)} got a redirect to ${response?.headers.location}, which is no refusal`),
        );
      }
    }
  }
}
