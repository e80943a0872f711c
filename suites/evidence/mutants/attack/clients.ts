import type { Config } from "../../../../src/client/options.js";
import type { ClientParts } from "../../../../src/client/parts.js";
import type { AccountKeys } from "../../../../src/crypto/account-keys.js";
import { toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { deriveDomainKey } from "../../../../src/crypto/domain-keys.js";
import { parseOrigin } from "../../../../src/crypto/origin.js";
import { encryptSiteData, NONCE_BYTES } from "../../../../src/crypto/site-data.js";
import { H } from "../../../../src/crypto/srp.js";
import { stretch } from "../../../../src/crypto/stretch.js";
import type { Identity } from "../../../../src/crypto/text.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { onCall, onKeyring } from "../../alterations/client-surgery.js";
import { weakened } from "./weakened.js";

const configured = (changes: Partial<Config>) => (parts: ClientParts) => Object.assign(parts.config, changes);

const withKeys =
  (changes: (keys: AccountKeys) => Partial<AccountKeys>) =>
  ({ records }: ClientParts): void =>
    wrapPart(records, "accountKeys", (accountKeys) => async (...inputs) => {
      const keys = await accountKeys(...inputs);
      return { ...keys, ...changes(keys) };
    });

/** Clients that lose the owner's keys, give them away, or make a guess cheap. */
export const weakClients = [
  weakened("client/change-forgets-to-rewrap", ["ACCESS-2"], "A change sends the old WSUK with the new verifier.", {
    client: (parts) =>
      onCall(parts, "changePassword", ({ previousWSUK, credentials }, send) =>
        send({ previousWSUK, credentials: { ...credentials, WSUK: previousWSUK } }),
      ),
  }),

  weakened("client/reset-keeps-suk", ["ACCESS-3"], "A device that holds the SUK stages it again in a reset.", {
    client: (parts) =>
      onKeyring(parts, (keyring) =>
        wrapPart(parts.records, "drawUserKey", (draw) => () => keyring.userKeys?.SUK ?? draw()),
      ),
  }),

  weakened(
    "client/suk-is-ruk",
    ["ACCESS-11", "ACCESS-12", "ACCESS-13", "ACCESS-14"],
    "It draws one key for both categories.",
    {
      client(parts) {
        let SUK: Uint8Array = new Uint8Array();
        wrapPart(parts.records, "wrap", (wrap) => (keys, key) => {
          SUK = key;
          return wrap(keys, key);
        });
        onCall(parts, "create", (request, send) => send({ ...request, RUK: toHex(SUK) }));
      },
    },
  ),

  weakened("client/suk-is-c", ["ACCESS-16"], "Its first SUK is the stretched password.", {
    client: ({ records }) =>
      wrapPart(records, "make", (make) => async (accountId, secret, kdf) => {
        records.make = make;
        return make(accountId, secret, kdf, await records.deriveC(accountId, secret, kdf));
      }),
  }),

  weakened(
    "client/site-key-without-user-key",
    ["ACCESS-13"],
    "It derives domain keys from a buffer that it has wiped.",
    {
      client: ({ sites }) =>
        wrapPart(
          sites,
          "domainKey",
          () =>
            async ({ email, origin }, category) =>
              deriveDomainKey({ category, userKey: new Uint8Array(32) }, email, origin),
        ),
    },
  ),

  weakened("client/site-key-ignores-port", ["ACCESS-16"], "Origins that differ in their port share their keys.", {
    client: ({ sites }) =>
      wrapPart(
        sites,
        "open",
        (open) => (visit) => open({ ...visit, origin: parseOrigin(visit.origin.replace(/:\d+$/, "")) }),
      ),
  }),

  weakened("client/site-nonce-repeats", ["ACCESS-16"], "It encrypts all site data with one nonce.", {
    client: ({ sites }) =>
      wrapPart(sites, "encrypt", () => (key, data) => encryptSiteData(key, new Uint8Array(NONCE_BYTES), data)),
  }),

  weakened("client/login-sends-a-fast-hash", ["ACCESS-15"], "Each SRP login also sends the password's SHA-256.", {
    client(parts) {
      let hint = "";
      wrapPart(parts.handshakes, "run", (run) => (accountId, secret) => {
        hint = "password" in secret ? toHex(H(utf8(secret.password))) : "";
        return run(accountId, secret);
      });
      onCall(parts, "srpFinish", (request, send) => send({ ...request, hint }));
    },
  }),

  weakened("client/pwk-and-mac-swapped", ["ACCESS-18"], "It wraps with MAC and authenticates with PWK.", {
    client: withKeys(({ PWK, MAC }) => ({ PWK: MAC, MAC: PWK })),
  }),

  weakened("client/verifier-from-s1", ["ACCESS-18"], "Its SRP password is S1, not SRPpw.", {
    client: withKeys(({ S1 }) => ({ SRPpw: S1 })),
  }),

  weakened(
    "client/bare-wrap-has-hmac",
    ["ACCESS-18"],
    "It adds the HMAC even when it is configured for the bare wrap.",
    {
      client: configured({ wrap: "hmac" }),
    },
  ),

  weakened("client/stretch-is-cheap", ["ACCESS-19"], "It stretches at the cost of `test`, whatever the record names.", {
    client: configured({ stretch: async (accountId, password) => (await stretch(accountId, password, "test")).C }),
  }),

  weakened("client/stretch-is-unsalted", ["ACCESS-19"], "It leaves the account ID out of the stretch.", {
    client: configured({
      stretch: async (_accountId, password, kdf) => (await stretch("" as Identity, password, kdf)).C,
    }),
  }),
];
