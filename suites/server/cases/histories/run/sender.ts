import { fromHex, toHex } from "../../../../../src/crypto/bytes.js";
import type { SealedRequest } from "../../../../../src/protocol/messages.js";
import { isProblemCode, type ProblemCode } from "../../../../../src/protocol/problems.js";
import type { SealedRoute } from "../../../../../src/protocol/routes.js";
import type { Observation } from "../../../../shared/model/judge.js";
import { SUCCESS } from "../../../../shared/model/predict.js";
import { GUESS, isSealed, type Request } from "../../../../shared/model/requests.js";
import { Handshake } from "../../../driver/handshake.js";
import { Login } from "../../../driver/login.js";
import { codeOf, expectRefusal, expectSuccess, type Reply } from "../../../driver/reply.js";
import { userKey } from "../../../driver/user-key.js";
import type { Send } from "../steps.js";
import type { Cast } from "./cast.js";
import type { Post } from "./post.js";

export interface Sent extends Omit<Observation, "at"> {
  readonly reply: Reply;
  /** Judges the form of a refusal, once the model has allowed it. */
  checkForm(): Promise<unknown>;
}

/** A request whose slow part has been worked out, so that it leaves at the moment of the call. */
export type Ready = () => Promise<Sent>;

type Plain = Exclude<Request, Request<SealedRoute>>;

/** Turns the model's requests into HTTP, and keeps what their answers give. */
export class Sender {
  readonly logins = new Map<string, Login>();
  readonly #lastRequests = new Map<string, { request: Request<SealedRoute>; envelope: SealedRequest }>();
  readonly #handshakes = new Map<string, Handshake>();
  readonly #secrets = new Map<string, string>();

  constructor(
    readonly cast: Cast,
    readonly post: Pick<Post, "code" | "codeBytes">,
  ) {}

  /** Gives nothing for a step that needs what no earlier one gave. */
  async prepare(step: Send): Promise<Ready | undefined> {
    if (step.act === "replay") {
      const [login, last] = [this.logins.get(step.login), this.#lastRequests.get(step.login)];
      return (
        login && last && (async () => this.#read(last.request, await login.deliver(last.request.act, last.envelope)))
      );
    }
    return isSealed(step) ? this.#sealed(step) : this.#plain(step);
  }

  async #code(name: string): Promise<string | undefined> {
    return name === GUESS ? this.cast.server.random.hex(this.post.codeBytes) : this.post.code(name);
  }

  async #plain(request: Plain): Promise<Ready | undefined> {
    const { cast } = this;
    const { api, random } = cast.server;
    const posting =
      (body: object, keep?: (result: Record<string, string>, reply: Reply) => unknown): Ready =>
      async () => {
        const reply = await api.post(request.act, body);
        const sent = await this.#read(request, reply);
        if (sent.answer === SUCCESS) await keep?.(reply.value as Record<string, string>, reply);
        return sent;
      };
    if (request.act === "commitReset") {
      const secret = request.secret === GUESS ? random.hex(32) : this.#secrets.get(request.secret);
      const code = await this.#code(request.code);
      return secret && code ? posting({ secret, code }) : undefined;
    }
    if (request.act === "srpFinish") {
      const handshake = this.#handshakes.get(request.handshake);
      if (!handshake) return undefined;
      const password = cast.password(request.password);
      const proof = handshake.prove({ ...password, v: cast.password(request.stale ?? request.password).v });
      return posting(handshake.request(proof), async (_result, reply) =>
        this.logins.set(
          request.gives,
          await handshake.accept(reply as Reply<"SrpFinishResponse">, proof, "a finish", { requirement: "SRP-3" }),
        ),
      );
    }
    const accountId = cast.accountId(request.accountId);
    switch (request.act) {
      case "tokenStart":
        return posting({ accountId });
      case "tokenFinish":
        return posting({ accountId, S1: toHex(cast.password(request.password).S1) }, ({ loginId = "", K = "" }) =>
          this.logins.set(request.gives, new Login(api, loginId, fromHex(K))),
        );
      case "srpStart": {
        const method = cast.srpMethod(request.gives);
        return posting({ accountId, method }, (_result, { value }) =>
          this.#handshakes.set(request.gives, new Handshake(api, accountId, method, value as Handshake["started"])),
        );
      }
    }
    const { credentials } = cast.password(request.password);
    const body = { accountId, address: cast.mailbox(request.address).address, credentials };
    return request.act === "create"
      ? posting({ ...body, RUK: cast.RUK(request.RUK) })
      : posting(body, ({ secret = "" }) => this.#secrets.set(request.gives, secret));
  }

  async #sealedBody(request: Request<SealedRoute>): Promise<object | undefined> {
    const { cast } = this;
    if (request.act === "changePassword") {
      const { credentials } = cast.password(request.password);
      return { previousWSUK: cast.password(request.previous).credentials.WSUK, credentials };
    }
    if (!("address" in request)) return {};
    const { address } = cast.mailbox(request.address);
    if ("recovery" in request) return { address, recovery: request.recovery };
    if (request.act === "removeAddress") return { address };
    if (request.act === "signCertificate") return { address, publicKey: await userKey(), lifetimeSeconds: 60 };
    const code = await this.#code(request.code);
    return code ? { address, code } : undefined;
  }

  async #sealed(request: Request<SealedRoute>): Promise<Ready | undefined> {
    const login = this.logins.get(request.login);
    const body = login && (await this.#sealedBody(request));
    if (!login || !body) return undefined;
    return async () => {
      const before = login.lastSeq;
      login.lastSeq = Math.max(before, (request.seq ?? 1) - 1);
      if (request.forged) {
        const envelope = await login.seal(request.act, body, { method: "PUT" });
        // It spends no number, so the next request may be lower.
        login.lastSeq = before;
        return this.#read({ ...request, seq: envelope.seq }, await login.deliver(request.act, envelope));
      }
      const { envelope, ...reply } = await login.send(request.act, body);
      const numbered = { ...request, seq: envelope.seq };
      const last = this.#lastRequests.get(request.login)?.envelope.seq ?? 0;
      if (reply.sealed && envelope.seq > last) this.#lastRequests.set(request.login, { request: numbered, envelope });
      return this.#read(numbered, reply);
    };
  }

  async #read(request: Request, reply: Reply): Promise<Sent> {
    const { status } = reply;
    const code = codeOf(reply) ?? "";
    const refusal: ProblemCode | undefined = status >= 400 && status < 500 && isProblemCode(code) ? code : undefined;
    const result = status === 200 ? await expectSuccess(reply, "a request") : {};
    return {
      request,
      reply,
      answer: status === 200 ? SUCCESS : (refusal ?? `${status} ${code}`.trim()),
      differs: (shown) => this.cast.differs(shown, result as Record<string, unknown>),
      checkForm: async () => refusal && expectRefusal(reply, refusal, "a request", { requirement: "ERR-1" }),
    };
  }
}
