import { isObject, parseJson } from "../../../src/crypto/bytes.js";
import { excerpt } from "../../../src/harness/base/excerpt.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import { noteAccountId } from "../../../src/harness/mail/mailbox.js";
import type { Framing, HttpRequest, HttpResponse } from "../../../src/harness/network/http-client.js";
import type { ServerTarget } from "../../../src/harness/targets/server-target.js";
import type { Messages } from "../../../src/protocol/messages.js";
import { ROUTES, type RouteName } from "../../../src/protocol/routes.js";
import type { Reply } from "./reply.js";

const SHOWN_CHARACTERS = 4000;

export type ReplyTo<Name extends RouteName> = Reply<(typeof ROUTES)[Name]["response"]>;
export type Headers = HttpRequest["headers"];

/** A body that is sent as it stands. Any other is written as JSON. */
export class RawBody {
  constructor(readonly content: string | Buffer) {}

  get text(): string {
    return this.content.toString();
  }
}

export const contentOf = (body: unknown): string | Buffer =>
  body instanceof RawBody ? body.content : JSON.stringify(body);

export const textOf = (body: unknown): string => contentOf(body).toString();

export const describeFraming = (framing?: Framing): string =>
  [framing?.chunked && "(chunked) ", framing?.cuts && "(in pieces) ", framing?.ornate && "(in rare spellings) "]
    .filter(Boolean)
    .join("");

export const abridge = (text: string): string => excerpt(text, SHOWN_CHARACTERS);

/** One check's unsealed requests, which go into its trace. */
export class Api {
  constructor(
    readonly target: ServerTarget,
    readonly scope: CheckScope,
  ) {}

  get<Result extends keyof Messages>(path: string, schema: Result): Promise<Reply<Result>> {
    return this.send({ method: "GET", path }, schema);
  }

  post<Name extends RouteName>(
    name: Name,
    body: unknown,
    headers?: Headers,
    framing?: Framing,
  ): Promise<ReplyTo<Name>> {
    const { path, response } = ROUTES[name];
    if (name === "create" && isObject(body) && typeof body.accountId === "string") {
      noteAccountId(this.target.deployment.sink, body.accountId);
    }
    return this.send({ method: "POST", path, body: contentOf(body), headers, framing }, response) as Promise<
      ReplyTo<Name>
    >;
  }

  async send<Result extends keyof Messages>(request: HttpRequest, schema: Result): Promise<Reply<Result>> {
    const { method, path, headers, body, framing } = request;
    const exchange = this.scope.record(
      abridge(describeFraming(framing) + [method, path, headers && textOf(headers), body].filter(Boolean).join(" ")),
    );
    const response: HttpResponse = await this.target.send(request, this.scope.signal, exchange);
    exchange.received = abridge(`${response.status} ${response.body}`);
    return { ...response, path, schema, value: parseJson(response.body), sealed: false };
  }
}
