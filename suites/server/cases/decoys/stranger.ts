import { parseJson, toHex } from "../../../../src/crypto/bytes.js";
import { GROUP_BYTES, N, PAD, type SrpMethod } from "../../../../src/crypto/srp.js";
import type { SrpFinishRequest } from "../../../../src/protocol/messages.js";
import { ROUTES, type RouteName } from "../../../../src/protocol/routes.js";
import { abridge, type Headers, type ReplyTo } from "../../driver/api.js";
import { expectSuccess, type Reply } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import type { Subject } from "./subjects.js";

export type Post = <Name extends RouteName>(name: Name, body: object, headers?: Headers) => Promise<ReplyTo<Name>>;

export const isPutOff = ({ status }: Reply): boolean => status === 429;

/** Like `Api.post`, but a 429 is returned and not waited out. */
export const postingOnce =
  ({ target, scope }: Server): Post =>
  async <Name extends RouteName>(name: Name, fields: object, headers?: Headers) => {
    const { path, response: schema } = ROUTES[name];
    const body = JSON.stringify(fields);
    const exchange = scope.record(abridge(["POST", path, JSON.stringify(headers), body].filter(Boolean).join(" ")));
    const response = await target.sendOnce({ method: "POST", path, headers, body }, scope.signal, exchange);
    exchange.received = abridge(`${response.status} ${response.body}`);
    return { ...response, path, schema, value: parseJson(response.body), sealed: false } as ReplyTo<Name>;
  };

/** Someone who knows no password, and asks about one subject. */
export class Stranger {
  constructor(
    readonly server: Server,
    readonly subject: Subject,
    readonly post: Post = (name, body, headers) => server.api.post(name, body, headers),
  ) {}

  srpStart(method: SrpMethod): Promise<ReplyTo<"srpStart">> {
    return this.post("srpStart", { accountId: this.subject.accountId, method });
  }

  /** A wrong proof. No server can tell it from one that was worked out from a wrong password. */
  srpFinish(handshakeId: string, fields: Partial<SrpFinishRequest> = {}): Promise<Reply> {
    const { random } = this.server;
    const A = toHex(PAD(2n + (random.integer(GROUP_BYTES) % (N - 3n))));
    return this.post("srpFinish", { handshakeId, A, M1: random.hex(32), ...fields });
  }

  tokenStart(): Promise<Reply> {
    return this.post("tokenStart", { accountId: this.subject.accountId });
  }

  tokenFinish(S1 = this.server.random.hex(32)): Promise<Reply> {
    return this.post("tokenFinish", { accountId: this.subject.accountId, S1 });
  }

  stage(credentials: object = this.server.newPassword().credentials): Promise<ReplyTo<"stageReset">> {
    const { accountId, address } = this.subject;
    return this.post("stageReset", { accountId, address, credentials });
  }
}

export const handshakeIdOf = async (start: ReplyTo<"srpStart"> | Promise<ReplyTo<"srpStart">>): Promise<string> =>
  (await expectSuccess(start, "an SRP start", { requirement: "DECOY-1" })).handshakeId;
