import { setTimeout as sleep } from "node:timers/promises";
import { isObject, parseJson } from "../../crypto/bytes.js";
import type { Discovery } from "../../protocol/messages.js";
import { DISCOVERY_PATH } from "../../protocol/routes.js";
import { parseMessage } from "../../protocol/validate.js";
import { CouldNotRun, TargetLost, UsageError } from "../base/outcomes.js";
import type { Exchange } from "../checks/check.js";
import { HttpClient, type HttpRequest, type HttpResponse, NoAnswer } from "../network/http-client.js";
import { secondsAsked } from "../network/retry-after.js";
import type { Hooks } from "../processes/hooks.js";
import { isGatewayError } from "../processes/probe.js";
import { withOutput } from "../processes/server-output.js";
import type { Deployment } from "./deployment.js";
import { handshakeWitness } from "./handshake-witness.js";

export const REQUEST_SECONDS = 15;
/** So many requests may run into a limit before the target is given up. */
const STRIKES = 3;
/** The longest that one request is put off by 429s, in time-outs. */
const PATIENCE = 8;
/** No answer of the protocol comes near this size, though a framework's error page may. */
const BIG_BODY_BYTES = 64 * 1024;
const MOST_BYTES_IN_BIG_BODIES = 64 * 1024 * 1024;
const GET_DISCOVERY: HttpRequest = { method: "GET", path: DISCOVERY_PATH };

export function isSealed({ body }: HttpResponse): boolean {
  const value = parseJson(body);
  return isObject(value) && "sealed" in value;
}

/** The seconds that a 429 asks for, or 1 if it does not say. */
export const retryAfter = ({ headers }: HttpResponse): number => secondsAsked(headers) ?? 1;

function whyNotOurs({ status, headers, body }: HttpResponse): string | undefined {
  const value = parseJson(body);
  if (headers.location && status !== 200) return `a redirect to ${headers.location}, and none is followed`;
  if (status !== 200) return `status ${status}`;
  return isObject(value) && ("versions" in value || "methods" in value) ? undefined : "no discovery document";
}

/** A deployment that speaks this protocol. One that stops answering is given up, not waited for again and again. */
export class ServerTarget {
  readonly hooks: Hooks;
  readonly http: HttpClient;
  #document: unknown;
  #strikes = 0;
  #bytesInBigBodies = 0;
  #probe?: Promise<boolean>;

  private constructor(
    readonly deployment: Deployment,
    readonly timeoutSeconds: number,
  ) {
    this.http = new HttpClient(deployment.url, { pins: deployment.pins, timeoutSeconds });
    const { restart, kill } = deployment.hooks;
    const reconnect = () => this.http.reconnect();
    const summon = async () => handshakeWitness(this.http, this.discovery);
    this.hooks = {
      ...deployment.hooks,
      restart: restart && (() => restart(summon).then(reconnect)),
      kill: kill && (() => kill().then(reconnect)),
    };
  }

  /** Takes the deployment over. A closed port or a foreign server is no target, which is a `UsageError`. */
  static async open(deployment: Deployment, timeoutSeconds = REQUEST_SECONDS): Promise<ServerTarget> {
    const target = new ServerTarget(deployment, timeoutSeconds);
    try {
      const response = await target.#patiently(() => target.http.send(GET_DISCOVERY));
      const why = whyNotOurs(response);
      if (why) throw new CouldNotRun(`GET ${DISCOVERY_PATH} gave ${why}.`);
      target.#document = parseJson(response.body);
      return target;
    } catch (error) {
      const output = await target.#lastOutput();
      await target.close();
      if (!(error instanceof CouldNotRun)) throw error;
      throw new UsageError(
        withOutput(`No Recoverable Keywrapping server at ${deployment.url}: ${error.message}`, output),
      );
    }
  }

  get discovery(): Discovery {
    const refuse = (fault: string) => new CouldNotRun(`Discovery is malformed: ${fault}.`);
    return parseMessage("Discovery", this.#document, refuse);
  }

  /** Waits out unsealed 429s. A sealed one needs a new sequence number, so it is returned: see `waitOut`. */
  send(request: HttpRequest, signal: AbortSignal, exchange?: Exchange): Promise<HttpResponse> {
    return this.#patiently(() => this.sendOnce(request, signal, exchange), signal);
  }

  /**
   * Returns a 429 like any other answer, for the checks that judge limits and time. On a 5xx, `exchange` gets what the
   * server printed meanwhile.
   */
  async sendOnce(request: HttpRequest, signal: AbortSignal, exchange?: Exchange): Promise<HttpResponse> {
    const printed = exchange && this.deployment.watchOutput?.();
    const response = await this.http.send(request, signal).catch(async (error: unknown) => {
      if (error instanceof NoAnswer) await this.#requireAlive(error);
      throw error;
    });
    if (isGatewayError(response.status)) {
      await this.#requireAlive(new NoAnswer(`${request.method} ${request.path} got status ${response.status}.`));
    }
    const serverOutput = response.status >= 500 && (await printed?.());
    if (exchange && serverOutput) exchange.serverOutput = serverOutput;
    return this.#refuseFlood(response);
  }

  /** Sleeps as a 429 asks, unless the request, first sent at `since`, would be put off for too long. */
  async waitOut(response: HttpResponse, since: number, signal?: AbortSignal): Promise<void> {
    const seconds = retryAfter(response);
    const waited = (performance.now() - since) / 1000;
    const limit = PATIENCE * this.timeoutSeconds;
    if (waited + seconds > limit) {
      const message = `The server's 429s put a request off for over ${limit} s. Relax its rate limits for this run.`;
      throw waited > this.timeoutSeconds ? new TargetLost(message) : new CouldNotRun(message);
    }
    await sleep(Math.max(1000 * seconds, 10), undefined, { signal });
  }

  async close(): Promise<void> {
    await this.http.close();
    await this.deployment.close();
  }

  async #patiently(send: () => Promise<HttpResponse>, signal?: AbortSignal): Promise<HttpResponse> {
    for (const since = performance.now(); ; ) {
      const response = await send();
      if (response.status !== 429 || isSealed(response)) return response;
      await this.waitOut(response, since, signal);
    }
  }

  #refuseFlood(response: HttpResponse): HttpResponse {
    const { body } = response;
    if (body.length > BIG_BODY_BYTES) this.#bytesInBigBodies += body.length;
    if (this.#bytesInBigBodies > MOST_BYTES_IN_BIG_BODIES) {
      throw new TargetLost("The server floods: its answers of over 64 KiB each add up to more than 64 MiB.");
    }
    return response;
  }

  async #lastOutput(): Promise<string> {
    await this.deployment.watchOutput?.()();
    return this.deployment.log();
  }

  /** Behind a proxy, a server that has died still seems to answer. */
  async #requireAlive(failure: NoAnswer): Promise<void> {
    const lost = async (why: string) =>
      new TargetLost(withOutput(`${why} ${failure.message}`, await this.#lastOutput()));
    if (failure.costly && ++this.#strikes >= STRIKES)
      throw await lost(`Gave the server up after ${STRIKES} bad answers.`);
    this.#probe ??= this.http
      .send(GET_DISCOVERY)
      .then(
        ({ status }) => !isGatewayError(status),
        () => false,
      )
      .finally(() => {
        this.#probe = undefined;
      });
    if (!(await this.#probe)) throw await lost("The server has stopped answering.");
  }
}
