import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Keyring } from "../../../../src/client/keyring.js";
import type { Secret } from "../../../../src/client/records.js";
import { concat, fromHex, randomBytes } from "../../../../src/crypto/bytes.js";
import { platform } from "../../../../src/crypto/platform/index.js";
import { unwrap, type WrappingKeys, wrapFormOf } from "../../../../src/crypto/wrap.js";
import type { StageResetResponse } from "../../../../src/protocol/messages.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import {
  type Alter,
  onCall,
  onKeyring,
  onRefusal,
  perProcess,
  refuse,
  withoutSchema,
} from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

const BODY_BYTES = 49;

const decrypt = ({ PWK }: WrappingKeys, WSUK: Uint8Array) =>
  platform.aesCtr(PWK, WSUK.subarray(1, 17), WSUK.subarray(17, BODY_BYTES));

/** Unwraps the hmac form with another comparison of the HMAC. */
const comparing =
  (accepts: (given: Uint8Array, right: Uint8Array) => boolean): Alter =>
  ({ records }) =>
    wrapPart(records, "unwrap", (strict) => async (keys, WSUK) => {
      if (WSUK[0] !== 1) return strict(keys, WSUK);
      const right = hmac(sha256, keys.MAC, WSUK.subarray(0, BODY_BYTES));
      return accepts(WSUK.subarray(BODY_BYTES), right) ? decrypt(keys, WSUK) : refuse("The HMAC is wrong");
    });

/** Stands around each change. */
const changing =
  (around: (keyring: Keyring, secret: Secret, change: () => Promise<void>) => Promise<void>): Alter =>
  (parts) =>
    onKeyring(parts, (keyring) =>
      wrapPart(keyring, "changePassword", (change) => (secret) => around(keyring, secret, () => change(secret))),
    );

/** Takes whatever SUK the keys of the moment give. */
async function fetchTrustingly(keyring: Keyring): ReturnType<Keyring["fetch"]> {
  const { WSUK, RUK } = await keyring.channel.call("keys", {});
  keyring.userKeys = { SUK: await keyring.records.unwrap(keyring.current.keys, fromHex(WSUK)), RUK: fromHex(RUK) };
  return { ...keyring.userKeys, WSUK };
}

/** Gives the device's newest login, if it has had one. */
function latestKeyring(...[parts]: Parameters<Alter>): () => Keyring | undefined {
  let latest: Keyring | undefined;
  onKeyring(parts, (keyring) => {
    latest = keyring;
  });
  return () => latest;
}

const lastStaged = perProcess(() => ({ secret: "" }));

/** Faults in unwrapping, in a change and in a reset. */
export const keyMutants: readonly Mutant[] = [
  mutant(
    "wrap/hmac-unchecked",
    "WRAP-5",
    "It never checks the HMAC.",
    comparing(() => true),
  ),
  mutant(
    "wrap/hmac-last-byte-unchecked",
    "WRAP-5",
    "Its comparison of the HMAC stops a byte early.",
    comparing((given, right) => platform.equal(given.subarray(0, 31), right.subarray(0, 31))),
  ),
  mutant("wrap/hmac-of-any-length", "WRAP-5", "It compares as many bytes of the HMAC as it got.", (parts, process) => {
    withoutSchema(parts, "KeysResponse");
    comparing((given, right) => platform.equal(given, right.subarray(0, given.length)))(parts, process);
  }),
  mutant("wrap/form-from-first-byte", "WRAP-4 WRAP-3", "It lets the WSUK say which form it has.", ({ records }) => {
    records.unwrap = (keys, WSUK) => unwrap(keys, WSUK, wrapFormOf(WSUK) ?? "hmac");
  }),
  mutant(
    "wrap/new-suk-after-a-bad-wsuk",
    "WRAP-5",
    "If WSUK does not unwrap, it starts afresh with a new SUK.",
    ({ records }) =>
      wrapPart(
        records,
        "unwrap",
        (strict) => (keys, WSUK) => strict(keys, WSUK).catch(onRefusal(() => records.drawUserKey())),
      ),
  ),
  mutant("wrap/counter-of-32-bits", "CREATE-6", "Its CTR mode counts in the last four bytes.", ({ records }) =>
    wrapPart(records, "unwrap", (strict) => async (keys, WSUK) => {
      const SUK = await strict(keys, WSUK);
      const next = Buffer.from(WSUK.subarray(1, 17));
      next.writeUInt32BE((next.readUInt32BE(12) + 1) >>> 0, 12);
      return concat(SUK.subarray(0, 16), await platform.aesCtr(keys.PWK, next, WSUK.subarray(33, BODY_BYTES)));
    }),
  ),

  mutant("change/draws-a-new-suk", "CHANGE-6", "A change makes its record as a create does.", ({ records }) => {
    let isChange = false;
    wrapPart(records, "kdfForChange", (kdfForChange) => (current) => {
      isChange = true;
      return kdfForChange(current);
    });
    wrapPart(records, "make", (make) => (accountId, secret, kdf, SUK) => {
      const wrapped = isChange ? randomBytes(32) : SUK;
      isChange = false;
      return make(accountId, secret, kdf, wrapped);
    });
  }),
  mutant(
    "change/sends-the-old-wsuk",
    "CHANGE-6",
    "A change replaces the verifier, and sends WSUK back as it was.",
    (parts) =>
      onCall(parts, "changePassword", (change, send) =>
        send({ ...change, credentials: { ...change.credentials, WSUK: change.previousWSUK } }),
      ),
  ),
  mutant("change/stale-previous-wsuk", "CHANGE-6", "Each change of a login names the WSUK of its first.", (parts) => {
    let previousWSUK: string | undefined;
    onKeyring(parts, () => {
      previousWSUK = undefined;
    });
    onCall(parts, "changePassword", (change, send) => {
      previousWSUK ??= change.previousWSUK;
      return send({ ...change, previousWSUK });
    });
  }),
  mutant(
    "change/ignores-the-answer",
    "CHANGE-7",
    "It reports a change as done once it is sent.",
    changing((_keyring, _secret, change) => change().catch(onRefusal(() => {}, "conflict", "unreachable"))),
  ),
  mutant(
    "change/new-keys-before-the-answer",
    "CHANGE-7",
    "It takes up the new password's keys whatever the outcome.",
    changing((keyring, secret, change) =>
      change().finally(async () => {
        const { kdf } = keyring.current;
        keyring.current = { kdf, keys: await keyring.records.accountKeys(keyring.established.accountId, secret, kdf) };
        keyring.fetch = () => fetchTrustingly(keyring);
      }),
    ),
  ),
  mutant(
    "change/failure-means-unchanged",
    "CHANGE-7",
    "After a lost answer it unwraps with the old password's keys.",
    (parts) =>
      onKeyring(parts, (keyring) => {
        keyring.fetch = () => fetchTrustingly(keyring);
      }),
  ),
  mutant("change/weakens-the-kdf", "CHANGE-8", "A change always takes the device's own KDF.", ({ records, config }) => {
    records.kdfForChange = () => config.kdf;
  }),

  mutant("reset/stages-the-old-suk", "RESET-9", "A device that holds SUK stages it again.", (parts, process) => {
    const latest = latestKeyring(parts, process);
    wrapPart(
      parts.records,
      "make",
      (make) => (accountId, secret, kdf, SUK) => make(accountId, secret, kdf, latest()?.userKeys?.SUK ?? SUK),
    );
  }),
  mutant("reset/applied-at-staging", "RESET-9", "It starts to use the new SUK when it stages.", (parts, process) => {
    const latest = latestKeyring(parts, process);
    wrapPart(parts.records, "make", (make) => (accountId, secret, kdf, SUK) => {
      const keyring = latest();
      if (keyring?.userKeys) keyring.userKeys = { ...keyring.userKeys, SUK };
      return make(accountId, secret, kdf, SUK);
    });
  }),
  mutant(
    "reset/secret-is-global",
    "RESET-9",
    "All devices keep the staging's secret in one variable.",
    (parts, process) => {
      onCall(parts, "stageReset", async (request, send) => Object.assign(lastStaged(process), await send(request)));
      onCall(parts, "commitReset", (request, send) => send({ ...request, ...lastStaged(process) }));
    },
  ),
  mutant(
    "reset/keeps-the-first-secret",
    "RESET-9",
    "A second staging does not replace the first one's secret.",
    (parts) => {
      let first: StageResetResponse | undefined;
      onCall(parts, "stageReset", async (request, send) => {
        const staged = (await send(request)) as StageResetResponse;
        first ??= staged;
        return first;
      });
    },
  ),
  mutant("reset/one-try-at-the-code", "RESET-9", "It forgets the secret when it sends a commit.", (parts) => {
    const spent = new Set<string>();
    onCall(parts, "commitReset", async (request, send) => {
      if (spent.has(request.secret)) refuse("Nothing is staged");
      spent.add(request.secret);
      return send(request);
    });
  }),
  mutant("reset/keeps-the-old-suk", "RESET-9", "Its login goes on with the old SUK after its own commit.", (parts) =>
    onKeyring(parts, (keyring) => {
      keyring.keys = async () => keyring.userKeys ?? keyring.fetch();
    }),
  ),
];
