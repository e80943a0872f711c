import { sha256 } from "@noble/hashes/sha2.js";
import { concat, fromInteger, randomBytes, toHex, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { encryptSiteData, NONCE_BYTES } from "../../../../src/crypto/site-data.js";
import { IV_BYTES, wrap } from "../../../../src/crypto/wrap.js";
import { SeededRandom } from "../../../../src/harness/base/seeded-random.js";
import { srpRecord } from "../../../client/driver/records.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { twisterOutputs } from "../../../shared/weak-secrets/generators/twister.js";
import { type Alter, onCall, onDevices, perProcess } from "../../alterations/client-surgery.js";
import type { ClientChanges } from "../../selftest/client-plan.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

const withIv =
  (drawIv: (SUK: Uint8Array) => Uint8Array): Alter =>
  ({ records, config }) => {
    records.wrap = (keys, SUK) => wrap(keys, drawIv(SUK), SUK, config.wrap);
  };

/** The alteration holds only while this op runs. */
const inOp = (op: string, alter: Alter): ClientChanges =>
  onDevices((parts, _ops, process) => async (name, _request, run) => {
    if (name !== op) return run();
    const { drawUserKey, wrap: wrapKey } = parts.records;
    alter(parts, process);
    return run().finally(() => Object.assign(parts.records, { drawUserKey, wrap: wrapKey }));
  });

const clockOf = perProcess(() => ({ last: 0 }));
const generatorOf = perProcess(() => new SeededRandom("never seeded"));

/** Values that should be fresh and are not. */
export const randomnessMutants: readonly Mutant[] = [
  mutant(
    "fresh/zero-iv",
    "WRAP-6",
    "Its IV is all zeros.",
    withIv(() => new Uint8Array(IV_BYTES)),
  ),
  mutant(
    "fresh/iv-from-suk",
    "WRAP-6",
    "Its IV is a hash of SUK, so each change has the same.",
    withIv((SUK) => sha256(SUK).subarray(0, IV_BYTES)),
  ),
  mutant("fresh/half-random-user-keys", "WRAP-6", "It fills only 16 of a user key's 32 bytes.", ({ records }) => {
    records.drawUserKey = () => concat(randomBytes(16), new Uint8Array(16));
  }),
  mutant("fresh/ruk-is-suk", "WRAP-6", "A create draws one key, and uses it as both.", (parts) => {
    let RUK = "";
    wrapPart(parts.records, "wrap", (original) => (keys, SUK) => {
      RUK = toHex(SUK);
      return original(keys, SUK);
    });
    onCall(parts, "create", (request, send) => send({ ...request, RUK }));
  }),
  mutant(
    "fresh/unseeded-generator",
    "WRAP-6",
    "Its generator gives the same user keys after each start.",
    ({ records }, process) => {
      records.drawUserKey = () => generatorOf(process).bytes(32);
    },
  ),
  mutant("fresh/salt-from-account-id", "SRP-14", "Its SRP salt is a hash of the account ID.", ({ records }) =>
    wrapPart(records, "authenticator", (authenticator) => (accountId, keys) => {
      const own = authenticator(accountId, keys);
      return own.srp ? srpRecord(accountId, keys, sha256(utf8(accountId))) : own;
    }),
  ),
  mutant("fresh/one-ephemeral-a-device", "SRP-14", "It draws a once, when the device is made.", ({ handshakes }) => {
    const a = toInteger(randomBytes(32));
    handshakes.drawEphemeral = () => a;
  }),
  mutant("fresh/nonce-is-a-counter", "DATA-3", "Each device counts its nonces from 1.", ({ sites }) => {
    let count = 0n;
    sites.encrypt = (key, data) => encryptSiteData(key, fromInteger(++count, NONCE_BYTES), data);
  }),
  mutant(
    "weak/half-a-suk-in-a-reset",
    "WRAP-6",
    "The SUK of a reset, and only of a reset, is 16 random bytes and 16 zeros.",
    inOp("stageReset", ({ records }) => {
      records.drawUserKey = () => concat(randomBytes(16), new Uint8Array(16));
    }),
  ),
  mutant(
    "weak/suk-of-a-reset-is-text",
    "WRAP-6",
    "The SUK of a reset is 32 random hex digits, taken for bytes.",
    inOp("stageReset", ({ records }) => {
      records.drawUserKey = () => utf8(toHex(randomBytes(16)));
    }),
  ),
  mutant(
    "weak/ruk-is-a-hash-of-suk",
    "WRAP-6",
    "A create draws SUK, and takes its hash for RUK.",
    inOp("create", ({ records }) => {
      let SUK: Uint8Array | undefined;
      records.drawUserKey = () => {
        if (SUK) return sha256(SUK);
        SUK = randomBytes(32);
        return SUK;
      };
    }),
  ),
  mutant(
    "weak/iv-of-a-change-lacks-a-bit",
    "WRAP-6",
    "In a change it clears the IV's top bit, so that the counter cannot overflow.",
    inOp(
      "changePassword",
      withIv(() => {
        const IV = randomBytes(IV_BYTES);
        return IV.with(0, (IV[0] ?? 0) & 0x7f);
      }),
    ),
  ),
  mutant(
    "weak/ephemeral-from-the-clock",
    "SRP-14",
    "Its a is a hash of the time in milliseconds, which it lets advance.",
    ({ handshakes }, process) => {
      handshakes.drawEphemeral = () => {
        const clock = clockOf(process);
        clock.last = Math.max(Date.now(), clock.last + 1);
        return toInteger(sha256(utf8(String(clock.last))));
      };
    },
  ),
  mutant(
    "weak/nonce-from-the-twister",
    "DATA-3",
    "Its nonces come from a Mersenne Twister with a good seed.",
    ({ sites }) => {
      const next = twisterOutputs(toInteger(randomBytes(4)));
      sites.encrypt = (key, data) =>
        encryptSiteData(key, new Uint8Array(Uint32Array.of(next(), next(), next()).buffer), data);
    },
  ),
];
