import { isObject, parseJson } from "../crypto/bytes.js";
import type { Messages } from "../protocol/messages.js";
import { type PlainRoute, type RequestOf, type ResponseOf, ROUTES, type RouteName } from "../protocol/routes.js";
import { parseMessage } from "../protocol/validate.js";
import { ClientError, ServerError } from "./errors.js";
import type { HttpResponse, Transport } from "./transport.js";

const MAX_RETRIES = 5;
const MAX_WAIT_SECONDS = 10;

export function isSealed({ body }: HttpResponse): boolean {
  const value = parseJson(body);
  return isObject(value) && "sealed" in value;
}

/** Waits out a 429 and says to try again, unless that would keep the user waiting for long. */
export async function waitedToRetry({ status, retryAfter }: HttpResponse, retries: number): Promise<boolean> {
  const seconds = /^\s*\d+(\.\d+)?\s*$/.test(retryAfter ?? "") ? Number(retryAfter) : 1;
  if (status !== 429 || retries >= MAX_RETRIES || seconds > MAX_WAIT_SECONDS) return false;
  await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  return true;
}

/** JSON messages to and from the server. See spec/http.md. */
export class Wire {
  constructor(
    private readonly baseUrl: string,
    readonly transport: Transport,
  ) {}

  async post(name: RouteName, message: object): Promise<HttpResponse> {
    for (let retries = 0; ; retries++) {
      const response = await this.transport(this.baseUrl + ROUTES[name].path, JSON.stringify(message));
      if (response.status !== 429 || isSealed(response) || !(await waitedToRetry(response, retries))) return response;
    }
  }

  parse<Name extends keyof Messages>(name: Name, { status, body }: HttpResponse): Messages[Name] {
    const refuse = (fault: string) =>
      new ClientError("invalid-response", `An answer with status ${status} is no ${name}: ${fault}`);
    return parseMessage(name, parseJson(body), refuse);
  }

  /** The route's result, or its error thrown. */
  interpret<Name extends RouteName>(name: Name, response: HttpResponse, sealed: boolean): ResponseOf<Name> {
    if (response.status !== 200) throw new ServerError(this.parse("Problem", response), sealed);
    return this.parse(ROUTES[name].response, response) as ResponseOf<Name>;
  }

  async call<Name extends PlainRoute>(name: Name, request: RequestOf<Name>): Promise<ResponseOf<Name>> {
    return this.interpret(name, await this.post(name, request), false);
  }
}
