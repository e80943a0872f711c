import { createHash } from "node:crypto";
import type { ClientParts } from "../../../../src/client/parts.js";
import type { Secret } from "../../../../src/client/records.js";
import type { AccountKeys } from "../../../../src/crypto/account-keys.js";
import { toHex } from "../../../../src/crypto/bytes.js";
import type { RouteName } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { aroundOps, onCall, onFailedExchange } from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

/** What went into the newest record. */
interface Made {
  readonly password: string;
  readonly C: Uint8Array;
  readonly keys: AccountKeys;
  readonly SUK: Uint8Array;
}

const passwordOf = (secret: Secret): string => ("password" in secret ? secret.password : "");
const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64");

function leak(id: string, fault: string, route: RouteName, extra: (made: Made) => object): Mutant {
  return mutant(`leak/${id}`, "KDF-6", fault, (parts: ClientParts) => {
    const { records } = parts;
    let made: Made | undefined;
    wrapPart(records, "make", (make) => async (accountId, secret, kdf, SUK) => {
      const record = await make(accountId, secret, kdf, SUK);
      made = { password: passwordOf(secret), C: await records.deriveC(accountId, secret, kdf), keys: record.keys, SUK };
      return record;
    });
    onCall(parts, route, (request, send) => send({ ...request, ...(made && extra(made)) }));
  });
}

/** Clients that tell the server too much. */
export const leakMutants: readonly Mutant[] = [
  leak("password-in-create", "Its create still holds the form's password field.", "create", ({ password }) => ({
    password,
  })),
  leak("password-in-change", "It sends the new password inside the seal.", "changePassword", ({ password }) => ({
    newPassword: encodeURIComponent(password),
  })),
  leak(
    "password-hash",
    "It sends the password's SHA-1, for a look-up among breaches.",
    "stageReset",
    ({ password }) => ({
      breachCheck: createHash("sha1").update(password).digest("hex").toUpperCase(),
    }),
  ),
  leak("c", "It sends C as a key check.", "create", ({ C }) => ({ keyCheck: base64(C) })),
  leak("wrapping-keys", "It serializes PWK and MAC with the record.", "create", ({ keys }) => ({
    keys: { PWK: [...keys.PWK], MAC: [...keys.MAC] },
  })),
  leak("s1-under-srp", "It sends S1 with each record, whatever its method.", "create", ({ keys }) => ({
    S1: toHex(keys.S1),
  })),
  leak("suk", "It sends SUK in a change, as a backup.", "changePassword", ({ SUK }) => ({ backup: base64(SUK) })),
  mutant("leak/password-in-the-log", "DEVICE-3", "It logs each request of the suite's.", {
    adapt: (ops, process) =>
      aroundOps(ops, (op, request, run) => {
        process.log(`${op} ${JSON.stringify(request)}`);
        return run();
      }),
  }),
  mutant(
    "leak/channel-key-in-the-log",
    "DEVICE-3",
    "When a sealed request fails, it logs the channel's state.",
    (parts, process) =>
      onFailedExchange(parts, ({ lastSeq, keys }) =>
        process.log(`failed at ${lastSeq} under ${base64(keys.requestKey)}`),
      ),
  ),
];
