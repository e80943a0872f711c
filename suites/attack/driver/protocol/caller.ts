import { Channel } from "../../../../src/client/channel.js";
import { ServerError } from "../../../../src/client/errors.js";
import { resolveOptions } from "../../../../src/client/options.js";
import { ClientParts } from "../../../../src/client/parts.js";
import { asHttpResponse, type Transport } from "../../../../src/client/transport.js";
import type { AccountKeys } from "../../../../src/crypto/account-keys.js";
import { fromHex, parseJson, toHex } from "../../../../src/crypto/bytes.js";
import { KeywrapError } from "../../../../src/crypto/errors.js";
import { type Agreement, PAD, type SrpMethod } from "../../../../src/crypto/srp.js";
import type { Kdf } from "../../../../src/crypto/stretch.js";
import { parseAccountId } from "../../../../src/crypto/text.js";
import { CouldNotRun } from "../../../../src/harness/base/outcomes.js";
import type { CheckScope } from "../../../../src/harness/checks/check.js";
import type { ServerTarget } from "../../../../src/harness/targets/server-target.js";
import type { Credentials, SrpStartResponse } from "../../../../src/protocol/messages.js";
import type { PlainRoute, RequestOf, ResponseOf, SealedRoute } from "../../../../src/protocol/routes.js";
import { wholeAnswer } from "../../../shared/secrets/whole-answer.js";
import type { Setting } from "../../model/steps.js";

/** These say that the attempt was never judged. */
const NO_VERDICT = ["not-found", "unsupported", "too-large"];

export const isRefusalStatus = (status: number): boolean => status >= 400 && status < 500 && status !== 429;

async function unlessRefused<Result>(what: string, attempt: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof ServerError && isRefusalStatus(error.status) && !NO_VERDICT.includes(error.code)) return;
    if (!(error instanceof KeywrapError)) throw error;
    throw new CouldNotRun(`\`${what}\` got neither a result nor a refusal, but ${error.code}: ${error.message}.`);
  }
}

/** The suite's own end of a login. */
export class Line {
  constructor(
    readonly channel: Channel,
    readonly K: Uint8Array,
  ) {}

  /** Gives nothing if the server refuses. */
  call<Name extends SealedRoute>(name: Name, request: RequestOf<Name>): Promise<ResponseOf<Name> | undefined> {
    return unlessRefused(name, () => this.channel.call(name, request));
  }
}

export type Proof = Pick<Agreement, "K" | "M1"> & { readonly A: bigint };

/** Speaks to the server directly, past the proxy, with any keys. It has no floor and checks no proof. */
export class Caller {
  readonly #parts: ClientParts;
  /** The salt of each account's last SRP start. */
  readonly salts = new Map<string, string>();

  constructor(
    readonly server: ServerTarget,
    readonly scope: CheckScope,
    readonly setting: Setting,
    readonly kdf: Kdf,
  ) {
    const { method, wrap } = setting;
    const config = { ...resolveOptions({ url: "https://localhost" }), url: "", method, wrap };
    const transport: Transport = async (path, body) => {
      const exchange = scope.record(`POST ${path} ${body}`);
      const response = await server.send({ method: "POST", path, body }, scope.signal, exchange);
      exchange.received = `${response.status} ${response.body.subarray(0, 4096)}`;
      return asHttpResponse(response);
    };
    this.#parts = new ClientParts(config, transport);
  }

  /** Gives nothing if the server refuses. */
  call<Name extends PlainRoute>(name: Name, request: RequestOf<Name>): Promise<ResponseOf<Name> | undefined> {
    return unlessRefused(name, () => this.#parts.wire.call(name, request));
  }

  /** Sends recorded bytes again, and says whether the server acted on them. */
  async replay(name: PlainRoute | SealedRoute, body: Buffer): Promise<boolean> {
    const { status } = await this.#parts.wire.post(name, parseJson(body) ?? {});
    if (status === 200 || isRefusalStatus(status)) return status === 200;
    throw new CouldNotRun(`A replay of \`${name}\` got the status ${status}, which is no refusal.`);
  }

  line(loginId: string, K: Uint8Array): Line {
    return new Line(new Channel(this.#parts.wire, loginId, K), K);
  }

  async credentials(accountId: string, keys: AccountKeys): Promise<Credentials> {
    const { records } = this.#parts;
    const WSUK = toHex(await records.wrap(keys, records.drawUserKey()));
    return { kdf: this.kdf, WSUK, ...records.authenticator(parseAccountId(accountId), keys) };
  }

  /** Logs in with whichever of the two the method takes. */
  async logIn(accountId: string, { S1, SRPpw }: Pick<AccountKeys, "S1" | "SRPpw">): Promise<Line | undefined> {
    const { method } = this.setting;
    if (method === "token") {
      const login = await this.call("tokenFinish", { accountId, S1: toHex(S1) });
      return login && this.line(login.loginId, fromHex(login.K));
    }
    const prove = (start: SrpStartResponse) =>
      this.#parts.handshakes.agree(method, parseAccountId(accountId), SRPpw, start);
    return (await this.handshake(method, accountId, prove))?.line;
  }

  /** `answer` is all that the finish got, whatever its status. */
  handshake(
    method: SrpMethod,
    accountId: string,
    prove: (start: SrpStartResponse) => Proof,
  ): Promise<{ line?: Line; answer: Uint8Array } | undefined> {
    const { wire } = this.#parts;
    return unlessRefused("srpStart", async () => {
      const start = await wire.call("srpStart", { accountId, method });
      this.salts.set(accountId, start.s);
      const { A, M1, K } = prove(start);
      const finish = { handshakeId: start.handshakeId, A: toHex(PAD(A)), M1: toHex(M1) };
      const response = await wire.post("srpFinish", finish);
      const login = await unlessRefused("srpFinish", async () => wire.interpret("srpFinish", response, false));
      return { line: login && this.line(login.loginId, K), answer: wholeAnswer(response) };
    });
  }
}
