import { ServerError } from "../../../../src/client/errors.js";
import type { ClientParts } from "../../../../src/client/parts.js";
import { pinnedTransport } from "../../../../src/client/pinned-transport.js";
import { isSealed } from "../../../../src/client/wire.js";
import { parseJson } from "../../../../src/crypto/bytes.js";
import { MOVE_PATH } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import {
  type Around,
  onCall,
  onChannel,
  onDevices,
  onKeyring,
  onRefusal,
  onTransport,
  without,
} from "../../alterations/client-surgery.js";
import type { ClientHandlers } from "../../selftest/client-plan.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

type Claim = Parameters<ClientHandlers["login"]>[0];

type LogIn = (parts: ClientParts, login: () => Promise<unknown>) => Promise<unknown>;

/** Logs in again by itself after `invalid-login`, by way of `logIn`. */
function loggingInAgain(parts: ClientParts, ops: ClientHandlers, logIn: LogIn = (_, login) => login()): Around {
  let claim: Claim | undefined;
  return async (op, request, run) => {
    const held = claim;
    if (["login", "logout", "deleteAccount"].includes(op)) claim = undefined;
    const again = () => logIn(parts, async () => ops.login(held as Claim)).then(() => run());
    const result = await (claim ? run().catch(onRefusal(again, "invalid-login")) : run());
    if (op === "login" || op === "changePassword") claim = { ...claim, ...request } as Claim;
    return result;
  };
}

const isBusy = (error: unknown): boolean => error instanceof ServerError && error.code === "unavailable";

/** Clients whose second path skips what their first one checks. */
export const secondTryMutants: readonly Mutant[] = [
  mutant(
    "again/login-without-a-floor",
    "KDF-3",
    "After `invalid-login` it logs in again by itself, and that path has no KDF floor.",
    onDevices((parts, ops) =>
      loggingInAgain(parts, ops, ({ records }, login) =>
        without(records, { acceptKdf: (named) => (named === "external" ? "test" : named) }, login),
      ),
    ),
  ),

  mutant(
    "again/login-takes-any-name-for-external",
    "KDF-7",
    "When it logs in again by itself with an external C, it does not look at the KDF's name.",
    onDevices((parts, ops) =>
      loggingInAgain(parts, ops, ({ records, config }, login) =>
        without(records, config.kdf === "external" ? { acceptKdf: () => "external" } : {}, login),
      ),
    ),
  ),

  mutant(
    "again/login-keeps-the-keys",
    "DEVICE-2",
    "When it logs in again by itself, it goes on reporting the keys that it had.",
    onDevices((parts, ops) => {
      const around = loggingInAgain(parts, ops);
      let kept: unknown;
      return async (op, request, run) => {
        if (["login", "commitReset"].includes(op)) kept = undefined;
        const result = await around(op, request, run);
        if (op === "keys") kept ??= result;
        return op === "keys" ? kept : result;
      };
    }),
  ),

  mutant(
    "again/logout-logs-in",
    "DEVICE-2",
    "A logout that gets `invalid-login` logs in again, as every other op does.",
    onDevices((_parts, ops) => {
      let claim: Claim | undefined;
      return async (op, request, run) => {
        if (op === "login") claim = request as Claim;
        return op === "logout" ? run().catch(onRefusal(() => ops.login(claim as Claim), "invalid-login")) : run();
      };
    }),
  ),

  mutant(
    "again/floor-is-lifted-after-a-refusal",
    "KDF-3",
    "A KDF that it has refused once, it takes the next time.",
    ({ records }) => {
      const refused = new Set<string>();
      wrapPart(records, "acceptKdf", (accept) => (named) => {
        if (named === "test" && refused.has(named)) return named;
        refused.add(named);
        return accept(named);
      });
    },
  ),

  mutant(
    "again/handshake-without-m2",
    "SRP-13",
    "After a 503 it starts the handshake anew, and then does not check M2.",
    ({ handshakes }) =>
      wrapPart(
        handshakes,
        "run",
        (run) => (accountId, secret) =>
          run(accountId, secret).catch((error) =>
            isBusy(error)
              ? without(handshakes, { requireServerProof() {} }, () => run(accountId, secret))
              : Promise.reject(error),
          ),
      ),
  ),

  mutant(
    "again/unsealed-success-after-a-429",
    "CHAN-8",
    "Its retry after a sealed 429 accepts an unsealed 200.",
    (parts) =>
      onChannel(parts, (channel) => {
        let isRetry = false;
        wrapPart(channel, "open", (open) => async (frame, response) => {
          const trusts = isRetry && response.status === 200 && !isSealed(response);
          isRetry = response.status === 429;
          return trusts ? response.body : open(frame, response);
        });
      }),
  ),

  mutant(
    "again/unsealed-success-after-a-failure",
    "CHAN-8",
    "After any failure, the next answer of the login may be unsealed.",
    (parts) =>
      onChannel(parts, (channel) => {
        let failures = 0;
        wrapPart(
          channel,
          "open",
          (open) => async (frame, response) =>
            failures > 0 && response.status === 200 && !isSealed(response) ? response.body : open(frame, response),
        );
        wrapPart(channel, "call", (call) => async (name, request) => {
          const result = await call(name, request).catch((error) => {
            failures++;
            throw error;
          });
          failures = 0;
          return result;
        });
      }),
  ),

  mutant(
    "again/reconnects-without-the-pin",
    "TOKEN-5",
    "After a dropped connection it reconnects without checking the pin.",
    (parts) => {
      if (parts.config.pins.length === 0) return;
      const unchecked = pinnedTransport(() => true);
      onTransport(
        parts.wire,
        (send) => (url, json) => send(url, json).catch(onRefusal(() => unchecked(url, json), "unreachable")),
      );
    },
  ),

  mutant(
    "again/refused-commit-counts-as-done",
    "RESET-9 CHAN-9",
    "When a commit's answer is lost and the retry gets `invalid-code`, it reports success.",
    (parts) =>
      onCall(parts, "commitReset", (request, send) =>
        send(request).catch(onRefusal(() => send(request).catch(onRefusal(() => ({}), "invalid-code")), "unreachable")),
      ),
  ),

  mutant(
    "again/status-of-a-retry-is-not-read",
    "DEVICE-1",
    "It sends a plain request again after a 503, and takes any JSON for its success.",
    ({ wire }) =>
      wrapPart(
        wire,
        "call",
        (call) => (name, request) =>
          call(name, request).catch(async (error) =>
            isBusy(error) && !/Start|Finish/.test(name)
              ? Object(parseJson((await wire.post(name, request)).body))
              : Promise.reject(error),
          ),
      ),
  ),

  mutant(
    "again/document-of-a-retry-needs-no-200",
    "MOVE-1",
    "It asks again for a document that it could not get, and ignores that answer's status.",
    ({ sites }) =>
      onTransport(
        sites,
        (send) => (url) =>
          send(url).catch(async (error) =>
            url.endsWith(MOVE_PATH) ? { ...(await send(url)), status: 200 } : Promise.reject(error),
          ),
      ),
  ),

  mutant(
    "again/keys-outlive-a-failed-logout",
    "DEVICE-2",
    "If the server cannot be told of a logout, the device keeps its keys.",
    onDevices((_parts, ops) => {
      let kept: unknown;
      return async (op, request, run) => {
        if (op === "login") kept = undefined;
        if (op !== "logout") return op === "keys" && kept ? kept : run();
        const keys = await Promise.resolve()
          .then(() => ops.keys(request as never))
          .catch(onRefusal(() => undefined));
        return run().catch((error) => {
          kept = keys;
          throw error;
        });
      };
    }),
  ),

  mutant(
    "again/only-the-last-change-is-remembered",
    "CHANGE-7",
    "After two changes in a row have failed, it has forgotten the keys of the first.",
    (parts) =>
      onKeyring(parts, (keyring) => {
        const sent: Awaited<ReturnType<typeof parts.records.make>>[] = [];
        keyring.changePassword = async (secret) => {
          const { WSUK } = await keyring.channel.call("keys", {});
          const last = sent.at(-1);
          const keys = last?.credentials.WSUK === WSUK ? last.keys : keyring.established.keys;
          const SUK = await parts.records.unwrap(keys, Buffer.from(WSUK, "hex"));
          const record = await parts.records.make(
            keyring.established.accountId,
            secret,
            parts.records.kdfForChange(keyring.current.kdf),
            SUK,
          );
          sent.push(record);
          await keyring.channel.call("changePassword", { previousWSUK: WSUK, credentials: record.credentials });
          keyring.current = { kdf: record.credentials.kdf, keys: record.keys };
          Object.assign(keyring.established, keyring.current);
        };
        keyring.keys = () => (keyring.userKeys ? Promise.resolve(keyring.userKeys) : keyring.fetch());
      }),
  ),
];
