import type { CheckScope } from "../../../src/harness/checks/check.js";
import { makeTestCertificate, type TestCertificate } from "../../../src/harness/network/test-certificate.js";
import { Call } from "./call.js";
import type { HonestServer } from "./honest-server.js";
import { bodyText, Listener, type Reaction, type Request } from "./listener.js";
import { type Tricks, unsealedProblem } from "./tricks.js";

let sharedCertificate: Promise<TestCertificate> | undefined;

/** What the server shows over TLS, unless a check presents another. */
export function serverCertificate(): Promise<TestCertificate> {
  sharedCertificate ??= makeTestCertificate();
  return sharedCertificate;
}

/** The server of one check. It records what the client sends, and is honest except while it plays tricks. */
export class TestServer {
  readonly calls: Call[] = [];
  /** The base URL's path. Nothing is served outside it. */
  basePath = "";
  /** Added to every answer. */
  headers: Readonly<Record<string, string>> = {};
  #tricks: Tricks = {};
  readonly #listeners: { http?: Listener; https?: Listener } = {};

  constructor(
    readonly honest: HonestServer,
    readonly scope: CheckScope,
  ) {}

  async listener(scheme: "http" | "https"): Promise<Listener> {
    const certificate = scheme === "https" ? await serverCertificate() : undefined;
    this.#listeners[scheme] ??= await Listener.open(this.scope.signal, (request) => this.#react(request), certificate);
    return this.#listeners[scheme];
  }

  /** Plays the tricks for as long as `action` takes, and gives the calls of that time. */
  async during<Outcome>(tricks: Tricks, action: () => Promise<Outcome>): Promise<{ outcome: Outcome; calls: Call[] }> {
    const [outer, first] = [this.#tricks, this.calls.length];
    this.#tricks = { ...outer, ...tricks };
    try {
      const outcome = await action();
      return { outcome, calls: this.calls.slice(first) };
    } finally {
      this.#tricks = outer;
    }
  }

  /** Throws if a request went unanswered by accident. */
  requireSound(): void {
    for (const { fault } of Object.values(this.#listeners)) if (fault) throw fault;
  }

  async #react(request: Request): Promise<Reaction> {
    const fullPath = request.target.replace(/\?.*/s, "");
    const isInside = fullPath.startsWith(`${this.basePath}/`);
    const call = await Call.read(request, isInside ? fullPath.slice(this.basePath.length) : "", this.honest);
    this.calls.push(call);
    const opened =
      call.envelope && call.plaintext && `(seq ${call.envelope.seq}, opened) ${Buffer.from(call.plaintext)}`;
    const exchange = this.scope.record(`${request.method} ${request.target} ${opened || request.body}`);

    const trick = this.#tricks[call.route ?? (call.path as `/${string}`)] ?? this.#tricks.others;
    const answer = trick ? await trick(call) : isInside ? await call.forward() : unsealedProblem("not-found");
    if (answer === "hang-up") {
      exchange.received = "(the suite cut the connection)";
      return answer;
    }
    const isStaged = trick !== undefined && answer !== call.honestAnswer;
    const message = isStaged ? answer.body : await call.messageIn(answer);
    const shown = message === answer.body ? bodyText(answer) : `(opened) ${JSON.stringify(message)}`;
    exchange.received = `${isStaged ? "(staged by the suite) " : ""}${answer.status} ${shown}`;
    return { ...answer, headers: { ...answer.headers, ...this.headers } };
  }
}
