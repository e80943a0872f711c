import type { SrpMethod } from "../../../../src/crypto/srp.js";
import { ensureEqual } from "../../../../src/harness/base/outcomes.js";
import type { Method } from "../../../../src/protocol/routes.js";
import { expectRefusal, expectSuccess, type Reply } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import { handshakeIdOf, isPutOff, type Stranger } from "./stranger.js";
import { type Kind, loginDecoys, STAGING_DECOYS } from "./subjects.js";

/** A request that has decoys. */
export interface Route {
  readonly name: string;
  readonly step: "start" | "finish" | "staging";
  /** The real twin has a record for it. */
  readonly method: Method;
  readonly decoys: readonly Kind[];
  /** Gives the answer, or the 429 that kept it from being asked for. */
  send(stranger: Stranger): Promise<Reply>;
}

export function loginRoutes(server: Server, method: Method): [start: Route, finish: Route] {
  const common = { method, decoys: loginDecoys(server, method) };
  const start = (stranger: Stranger) => (method === "token" ? stranger.tokenStart() : stranger.srpStart(method));
  async function finish(stranger: Stranger): Promise<Reply> {
    if (method === "token") return stranger.tokenFinish();
    const started = await stranger.srpStart(method);
    return isPutOff(started) ? started : stranger.srpFinish(await handshakeIdOf(started));
  }
  return [
    { ...common, name: `a start with ${method}`, step: "start", send: start },
    { ...common, name: `a wrong proof with ${method}`, step: "finish", send: finish },
  ];
}

export function stagingRoute(server: Server): Route {
  const { credentials, method } = server.newPassword();
  const send = (stranger: Stranger) => stranger.stage(credentials);
  return { name: "a staging", step: "staging", method, decoys: STAGING_DECOYS, send };
}

export const srpMethodsOf = (server: Server): SrpMethod[] => server.methods.filter((method) => method !== "token");

export const routesOf = (server: Server, methods: readonly Method[] = server.methods): Route[] => [
  ...methods.flatMap((method) => loginRoutes(server, method)),
  stagingRoute(server),
];

/** Demands the answer that the route gives to decoys and real accounts alike, or a 429. */
export async function expectUsualAnswer({ name, step }: Route, kind: Kind, reply: Reply): Promise<void> {
  if (isPutOff(reply)) return;
  const what = `${name} for ${kind.name}`;
  const details = { requirement: step === "staging" ? "DECOY-3" : "DECOY-1" };
  if (step === "finish" && reply.path.endsWith("/finish")) await expectRefusal(reply, "invalid-proof", what, details);
  else {
    const answer = await expectSuccess(reply, what, details);
    if ("kdf" in answer) ensureEqual(answer.kdf, "standard", `The KDF is not the default in ${what}.`, details);
  }
}
