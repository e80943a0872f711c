import { fromHex, isObject, parseJson, toHex } from "../../../src/crypto/bytes.js";
import { ensure } from "../../../src/harness/base/outcomes.js";
import { type ChannelKeys, type Frame, openFrame, REQUEST, sealFrame } from "../../../src/protocol/channel.js";
import type { Messages, SealedRequest } from "../../../src/protocol/messages.js";
import { isSealedRoute, type RequestOf, ROUTES, type RouteName, routeAt } from "../../../src/protocol/routes.js";
import { parseMessage } from "../../../src/protocol/validate.js";
import { causeOfRefusal } from "../../shared/causes.js";
import type { HonestServer } from "./honest-server.js";
import { type Answer, type Request, toBytes } from "./listener.js";

class Malformed extends Error {}

/** The value, if it matches that schema. */
export function asMessage<Name extends keyof Messages>(name: Name, value: unknown): Messages[Name] | undefined {
  try {
    return parseMessage(name, value, () => new Malformed());
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

/** One request of the client's, as the server sees it: the seal is open. */
export class Call {
  readonly route?: RouteName;
  /** On a sealed route, if it is well-formed. */
  readonly envelope?: SealedRequest;
  /** The body, or what its seal holds. Missing if the seal does not open. */
  plaintext?: Uint8Array;
  /** The honest server's answer, if it got to see the request. */
  honestAnswer?: Answer;
  readonly #honest: HonestServer;
  readonly #keys?: ChannelKeys;

  private constructor(
    readonly request: Request,
    /** Without the base URL's path. */
    readonly path: string,
    honest: HonestServer,
  ) {
    this.#honest = honest;
    this.route = request.method === "POST" ? routeAt(path) : undefined;
    this.envelope = this.isSealed ? asMessage("SealedRequest", parseJson(request.body)) : undefined;
    this.#keys = this.envelope && honest.channelKeys(this.envelope.loginId);
  }

  static async read(request: Request, path: string, honest: HonestServer): Promise<Call> {
    const call = new Call(request, path, honest);
    call.plaintext = call.isSealed ? await call.#open(REQUEST, call.envelope?.sealed) : request.body;
    return call;
  }

  get isSealed(): boolean {
    return this.route !== undefined && isSealedRoute(this.route);
  }

  /** The request that this is, if it is a well-formed one. */
  message<Name extends RouteName>(route: Name): RequestOf<Name> {
    const refuse = (fault: string): never => {
      const cause = this.envelope && !this.plaintext ? causeOfRefusal("request", "bad-seal") : undefined;
      ensure(false, `The request to ${this.path} is malformed: ${fault}.`, { requirement: "HTTP-6", cause });
    };
    if (!this.plaintext) refuse("it is no SealedRequest that opens under the login's request key");
    return parseMessage(ROUTES[route].request, parseJson(this.plaintext as Uint8Array), refuse) as RequestOf<Name>;
  }

  /** As `message`, but nothing if it is another request or a malformed one. */
  messageIfTo<Name extends RouteName>(route: Name): RequestOf<Name> | undefined {
    if (this.route !== route || !this.plaintext) return undefined;
    return asMessage(ROUTES[route].request, parseJson(this.plaintext)) as RequestOf<Name> | undefined;
  }

  /** Lets the honest server act on it, once. */
  async forward(): Promise<Answer> {
    const { method, body } = this.request;
    this.honestAnswer ??= await this.#honest.answer({ method, path: this.path, body });
    return this.honestAnswer;
  }

  /** The message in a well-formed answer. */
  async messageIn({ status, body }: Answer): Promise<unknown> {
    const outer = typeof body === "string" || body instanceof Uint8Array ? parseJson(toBytes(body)) : body;
    const opened = isObject(outer) && typeof outer.sealed === "string" && (await this.#open(status, outer.sealed));
    return opened ? parseJson(opened) : outer;
  }

  /** An answer as only the server can make it: sealed, if the route is. `frame` spoils what the seal authenticates. */
  async answer(status: number, message: object | string, frame: Partial<Frame> = {}): Promise<Answer> {
    if (!this.#keys) return { status, body: message };
    const body = toBytes(message);
    return { status, body: { sealed: toHex(await sealFrame(this.#keys, { ...this.#frame(status), ...frame }, body)) } };
  }

  #frame(status: number): Frame {
    const { loginId, seq } = this.envelope as SealedRequest;
    return { loginId: fromHex(loginId), seq, method: "POST", path: this.path, status };
  }

  async #open(status: number, sealed = ""): Promise<Uint8Array | undefined> {
    return this.#keys && openFrame(this.#keys, this.#frame(status), fromHex(sealed));
  }
}

export const callsTo = (calls: readonly Call[], ...routes: RouteName[]): Call[] =>
  calls.filter(({ route }) => route && routes.includes(route));
