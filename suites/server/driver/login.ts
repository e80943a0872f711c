import { fromHex, parseJson, toHex } from "../../../src/crypto/bytes.js";
import { ensure, Violation } from "../../../src/harness/base/outcomes.js";
import type { Framing } from "../../../src/harness/network/http-client.js";
import { isSealed } from "../../../src/harness/targets/server-target.js";
import {
  type ChannelKeys,
  deriveChannelKeys,
  type Frame,
  openFrame,
  REQUEST,
  sealFrame,
} from "../../../src/protocol/channel.js";
import type { SealedRequest } from "../../../src/protocol/messages.js";
import { type RequestOf, type ResponseOf, ROUTES, type SealedRoute } from "../../../src/protocol/routes.js";
import { parseMessage } from "../../../src/protocol/validate.js";
import { explainFrame } from "../../shared/mistakes/naming.js";
import { type Api, abridge, contentOf, describeFraming, type Headers, type ReplyTo, textOf } from "./api.js";
import { explainSeal } from "./diagnosis.js";
import { codeOf, expectSuccess } from "./reply.js";

/** How an envelope is sent, where that is not the usual way. */
export interface Carriage {
  writeEnvelope?(envelope: SealedRequest): string | Buffer;
  readonly framing?: Framing;
}

/** The suite's end of a sealed channel. Unlike a client's, it will send anything. */
export class Login {
  readonly keys: ChannelKeys;
  lastSeq = 0;

  constructor(
    readonly api: Api,
    readonly loginId: string,
    readonly K: Uint8Array,
  ) {
    this.keys = deriveChannelKeys(K);
  }

  frame(name: SealedRoute, seq: number): Frame {
    return { loginId: fromHex(this.loginId), seq, method: "POST", path: ROUTES[name].path, status: REQUEST };
  }

  /** A request under the next number. `spoil` changes what the seal authenticates, and not the envelope. */
  async seal(name: SealedRoute, body: unknown, spoil: Partial<Frame> = {}, keys = this.keys): Promise<SealedRequest> {
    const seq = ++this.lastSeq;
    const sealed = await sealFrame(keys, { ...this.frame(name, seq), ...spoil }, Buffer.from(contentOf(body)));
    return { loginId: this.loginId, seq, sealed: toHex(sealed) };
  }

  /** Sends an envelope as it is, and opens the answer if that is sealed. */
  async deliver<Name extends SealedRoute>(
    name: Name,
    envelope: SealedRequest,
    {
      shown = JSON.stringify(envelope),
      headers,
      writeEnvelope = JSON.stringify,
      framing,
    }: Carriage & { shown?: string; headers?: Headers } = {},
  ): Promise<ReplyTo<Name>> {
    const { target, scope } = this.api;
    const { path, response: schema } = ROUTES[name];
    const exchange = scope.record(abridge(`${describeFraming(framing)}POST ${path} ${shown}`));
    const response = await target.send(
      { method: "POST", path, headers, body: writeEnvelope(envelope), framing },
      scope.signal,
      exchange,
    );
    exchange.received = abridge(`${response.status} ${response.body}`);
    const sealed = isSealed(response);
    const body = sealed
      ? await this.#open({ ...this.frame(name, envelope.seq), status: response.status }, response.body)
      : response.body;
    if (sealed) exchange.received = abridge(`${response.status} (sealed) ${body}`);
    return {
      ...response,
      body,
      outerBody: response.body,
      path,
      schema,
      value: parseJson(body),
      sealed,
    } as ReplyTo<Name>;
  }

  /** Seals and delivers. The reply has the envelope that got it, for a check to replay. */
  async send<Name extends SealedRoute>(
    name: Name,
    body: unknown,
    headers?: Headers,
    carriage?: Carriage,
  ): Promise<ReplyTo<Name> & { envelope: SealedRequest }> {
    for (const since = performance.now(); ; ) {
      const envelope = await this.seal(name, body);
      const shown = `(sealed, login ${this.loginId.slice(0, 8)}…, seq ${envelope.seq}) ${textOf(body)}`;
      const reply = await this.deliver(name, envelope, { shown, headers, ...carriage });
      const explain = codeOf(reply) === "bad-seal" ? () => explainSeal(this) : undefined;
      if (reply.status !== 429) return { ...reply, envelope, reachesRoute: true, explain };
      await this.api.target.waitOut(reply, since, this.api.scope.signal);
    }
  }

  /** An honest request, which has to succeed. */
  call<Name extends SealedRoute>(
    name: Name,
    body: RequestOf<Name>,
    what = `a correct request`,
  ): Promise<ResponseOf<Name>> {
    return expectSuccess(this.send(name, body), what) as Promise<ResponseOf<Name>>;
  }

  async #open(frame: Frame, outerBody: Buffer): Promise<Buffer> {
    const requirement = "CHAN-2";
    const refuse = (fault: string) =>
      new Violation(`A sealed answer is malformed: ${fault}.`, { requirement, seen: String(outerBody) });
    const sealed = fromHex(parseMessage("SealedResponse", parseJson(outerBody), refuse).sealed);
    const body =
      frame.seq >= 1 && Number.isSafeInteger(frame.seq) ? await openFrame(this.keys, frame, sealed) : undefined;
    ensure(body, "A sealed answer does not open.", {
      requirement,
      hint: "Seal it under responseKey, with the request's seq and path and the HTTP status in aad.",
      diagnosis: body ? undefined : await this.#diagnose(frame, sealed),
    });
    return Buffer.from(body);
  }

  async #diagnose(frame: Frame, sealed: Uint8Array): Promise<string | undefined> {
    const { requestKey, responseKey } = this.keys;
    const mistakes: [string, ChannelKeys, Partial<Frame>][] = [
      ["It opens under requestKey: seal answers under responseKey.", { requestKey, responseKey: requestKey }, {}],
      [
        "It opens with status 0: put the HTTP status in aad.",
        { requestKey: responseKey, responseKey },
        { status: REQUEST },
      ],
      ["It opens with status 200: put the real HTTP status in aad.", this.keys, { status: 200 }],
    ];
    for (const [diagnosis, keys, change] of mistakes) {
      if (await openFrame(keys, { ...frame, ...change }, sealed).catch(() => undefined)) return diagnosis;
    }
    return explainFrame({ ...frame, K: toHex(this.K), loginId: this.loginId }, toHex(sealed));
  }
}
