import { PASSWORD_KDFS } from "../../../../src/crypto/stretch.js";
import { ensureEqual } from "../../../../src/harness/base/outcomes.js";
import type { Password } from "../../driver/password.js";
import { expectSuccess } from "../../driver/reply.js";
import type { Account, Server } from "../../driver/server.js";

export const KDFS = [...PASSWORD_KDFS, "external"] as const;

export async function expectNamedKdf({ server: { api }, accountId, password }: Account): Promise<void> {
  const { method, credentials } = password;
  const start =
    method === "token" ? api.post("tokenStart", { accountId }) : api.post("srpStart", { accountId, method });
  const { kdf } = await expectSuccess<"SrpStartResponse" | "TokenStartResponse">(start, "a correct start");
  ensureEqual(kdf, credentials.kdf, "A start names another KDF than the record's.");
}

/** A password under another KDF than a new account's, if the server lists one. */
export const passwordOfOtherKdf = (server: Server): Password =>
  server.newPassword({ kdf: KDFS.find((kdf) => kdf !== "standard" && server.discovery.kdfs.includes(kdf)) });
