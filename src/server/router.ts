import { ProblemError } from "../protocol/problems.js";
import {
  DISCOVERY_PATH,
  ISSUER_PATH,
  isSealedRoute,
  type RequestOf,
  ROUTES,
  type RouteName,
  routeAt,
} from "../protocol/routes.js";
import { type Answer, JSON_HEADERS } from "./answer.js";
import type { Channel, Perform } from "./channel.js";
import type { Handlers } from "./handlers.js";
import type { Input } from "./input.js";
import type { CertificateOperations } from "./operations/certificates.js";
import { RateLimited } from "./rate-limit.js";
import type { Settings } from "./settings.js";

export interface Call {
  readonly method: string;
  /** Without the base URL's path. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Uint8Array;
}

interface Needs {
  readonly settings: Settings;
  readonly input: Input;
  readonly channel: Channel;
  readonly handlers: Handlers;
  readonly certificates: Pick<CertificateOperations, "issuerDocument">;
  logFault(error: Error): void;
}

/** From a request to its answer, with no HTTP library in between. See spec/http.md. */
export class Router {
  constructor(private readonly needs: Needs) {}

  success(body: object): Answer {
    return { status: 200, headers: JSON_HEADERS, body };
  }

  failure(error: unknown): Answer {
    const known = error instanceof ProblemError ? error : new ProblemError("internal", undefined, { cause: error });
    const problem = known.toProblem();
    if (problem.status >= 500) this.needs.logFault(known);
    const wait = known instanceof RateLimited && { "retry-after": String(known.retryAfterSeconds) };
    const headers = { ...JSON_HEADERS, "content-type": "application/problem+json", ...wait };
    return { status: problem.status, headers, body: problem };
  }

  /** Parses a route's body and does its work. */
  async perform<Name extends RouteName>(name: Name, body: Uint8Array, loginId = ""): Promise<Answer> {
    try {
      const request = this.needs.input.message(ROUTES[name].request, body) as RequestOf<Name>;
      return this.success(await this.needs.handlers[name](request, loginId));
    } catch (error) {
      return this.failure(error);
    }
  }

  async answer({ method, path, body }: Call): Promise<Answer> {
    const { settings, certificates, channel } = this.needs;
    if (method === "GET" && path === DISCOVERY_PATH) return this.success(settings.discovery);
    if (method === "GET" && path === ISSUER_PATH) return this.success(certificates.issuerDocument());
    const name = method === "POST" ? routeAt(path) : undefined;
    if (!name) return this.failure(new ProblemError("not-found"));
    if (!isSealedRoute(name)) return this.perform(name, body);
    const perform: Perform = (opened, loginId) => this.perform(name, opened, loginId);
    return channel.answer(name, body, perform).catch((error) => this.failure(error));
  }
}
