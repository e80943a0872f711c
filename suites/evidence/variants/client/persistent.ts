import { ServerError } from "../../../../src/client/errors.js";
import type { ClientParts } from "../../../../src/client/parts.js";
import { KeywrapError } from "../../../../src/crypto/errors.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { aroundOps, onChannel, onKeyring, onRefusal, onTransport } from "../../alterations/client-surgery.js";
import type { ClientChanges, ClientHandlers } from "../../selftest/client-plan.js";

type Claim = Parameters<ClientHandlers["login"]>[0];

const mayPass = (error: unknown): boolean =>
  error instanceof ServerError
    ? error.status >= 500 || error.code === "bad-seal"
    : error instanceof KeywrapError && ["unreachable", "invalid-response"].includes(error.code);

const twice = <Result>(send: () => Promise<Result>): Promise<Result> =>
  send().catch((error) => (mayPass(error) ? send() : Promise.reject(error)));

/** One check of the document and one answer of the user's serve a pair of origins for good. */
function rememberMoves({ sites }: ClientParts): void {
  const [named, agreed] = [new Set<string>(), new Set<string>()];
  const once = async (known: Set<string>, pair: string, require: () => Promise<void>) => {
    if (!known.has(pair)) await require();
    known.add(pair);
  };
  wrapPart(sites, "requireMove", (require) => (from, to) => once(named, `${from} ${to}`, () => require(from, to)));
  wrapPart(
    sites,
    "requireConsent",
    (require) => (from, visit) => once(agreed, `${from} ${visit.origin}`, () => require(from, visit)),
  );
}

export const persistent: ClientChanges = {
  alter(parts) {
    // The same bytes when no answer came, and then a new number for a sealed request.
    onTransport(parts.wire, (send) => (url, json) => twice(() => send(url, json)));
    onChannel(parts, (channel) => wrapPart(channel, "call", (call) => (name, sent) => twice(() => call(name, sent))));
    wrapPart(parts.handshakes, "run", (run) => (accountId, secret) => twice(() => run(accountId, secret)));
    onKeyring(parts, (keyring) => {
      keyring.keys = () => keyring.fetch();
    });
    rememberMoves(parts);
  },

  adapt(ops) {
    const claims = new Map<string, Claim>();
    return aroundOps(ops, async (op, request, run) => {
      const { device = "" } = request;
      const claim = claims.get(device);
      if (op === "login" || op === "logout" || op === "deleteAccount") claims.delete(device);
      if (op === "logout") return run().catch(onRefusal(() => {}, "unreachable", "invalid-login"));
      const logInAndRun = async () => {
        await ops.login(claim as Claim);
        return run();
      };
      const result = await (claims.has(device) ? run().catch(onRefusal(logInAndRun, "invalid-login")) : run());
      if (op === "login" || op === "changePassword") claims.set(device, { ...claim, ...request } as Claim);
      return result;
    });
  },
};
