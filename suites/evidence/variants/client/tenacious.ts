import { ServerError } from "../../../../src/client/errors.js";
import type { ClientParts } from "../../../../src/client/parts.js";
import { KeywrapError } from "../../../../src/crypto/errors.js";
import { DISCOVERY_PATH } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { type Around, onDevices, onRefusal, onTransport } from "../../alterations/client-surgery.js";
import type { ClientChanges, ClientHandlers } from "../../selftest/client-plan.js";
import { keptConnections } from "./connections.js";

type Claim = Parameters<ClientHandlers["login"]>[0];

const TRIES = 3;

const mayPass = (error: unknown): boolean =>
  error instanceof ServerError
    ? error.status >= 500 || ["invalid-handshake", "conflict", "replayed"].includes(error.code)
    : error instanceof KeywrapError && ["unreachable", "invalid-response", "wrong-server-proof"].includes(error.code);

function keepStretches({ records }: ClientParts): void {
  const kept = new Map<string, Uint8Array>();
  wrapPart(records, "deriveC", (derive) => async (...inputs) => {
    const key = JSON.stringify(inputs);
    const C = kept.get(key) ?? (await derive(...inputs));
    kept.set(key, C);
    return C;
  });
}

function tenaciously(parts: ClientParts, ops: ClientHandlers, log: (line: string) => void): Around {
  /** After a change that failed, any of them may be the current one. The newest comes first. */
  let claims: Claim[] = [];

  async function logInAgain([claim, ...older]: Claim[]): Promise<void> {
    const next = () => logInAgain(older);
    await Promise.resolve(ops.login(claim as Claim)).catch(
      older.length > 0 ? onRefusal(next, "invalid-proof") : undefined,
    );
  }

  async function persist(op: string, run: () => Promise<unknown>, tries = 1, needsLogin = false): Promise<unknown> {
    try {
      if (needsLogin) await logInAgain(claims);
      return await run();
    } catch (error) {
      log(`try ${tries} of ${op} failed: ${error}`);
      const hasEnded = error instanceof KeywrapError && ["invalid-login", "not-logged-in"].includes(error.code);
      const logsIn = hasEnded && claims.length > 0 && !["create", "login", "stageReset", "commitReset"].includes(op);
      if (tries === TRIES || !(logsIn || mayPass(error))) throw error;
      if (!logsIn) await parts.wire.transport(parts.config.url + DISCOVERY_PATH).catch(() => {});
      return persist(op, run, tries + 1, logsIn);
    }
  }

  return async (op, request, run) => {
    if (op === "login") {
      await Promise.resolve()
        .then(() => ops.logout(request as never))
        .catch(onRefusal(() => {}));
      claims = [];
    }
    const [newest] = claims;
    if (op === "changePassword" && newest && !/\p{Cc}/u.test(Reflect.get(request, "password") ?? ""))
      claims = [{ ...newest, ...request }, ...claims];
    const result = await persist(op, run).finally(() => {
      if (op === "logout") claims = [];
    });
    if (op === "login") claims = [request as Claim];
    if (op === "changePassword") claims = claims.slice(0, 1);
    if (op === "deleteAccount") claims = [];
    return result;
  };
}

export const tenacious: ClientChanges = onDevices((parts, ops, { log }) => {
  onTransport(parts.wire, () => keptConnections(parts));
  keepStretches(parts);
  return tenaciously(parts, ops, log);
});
