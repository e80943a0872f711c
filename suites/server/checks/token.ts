import { toHex } from "../../../src/crypto/bytes.js";
import { ensure, ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { expectRefusal, expectSuccess } from "../driver/reply.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { randomTokenChecks } from "./random-logins.js";

const tokenAccount = (server: Server): Promise<Account> => server.newAccount({ method: server.need("token") });

const finishWith = ({ server, accountId }: Account, S1: string | undefined) =>
  server.api.post("tokenFinish", { accountId, S1 });

export const tokenChecks = [
  check(
    "server/token/login",
    { covers: ["TOKEN-2"], hint: "The stored hash is SHA-256 of the 32 bytes of S1, not of its hex." },
    async (server) => {
      const kdf = server.discovery.kdfs.includes("strong") ? "strong" : "standard";
      const account = server.draftAccount({ method: server.need("token"), kdf });
      const code = await setUp("create an account", () => account.create());
      const started = await expectSuccess(
        server.api.post("tokenStart", { accountId: account.accountId }),
        "a correct start",
      );
      ensureEqual(started.kdf, kdf, "A start names another KDF than the record's.");
      await account.activate(code);
    },
  ),

  ...randomTokenChecks,

  check("server/token/rejects-wrong-s1", { covers: ["TOKEN-3", "ERR-2"] }, async (server) => {
    const [account, other] = [await tokenAccount(server), await tokenAccount(server)];
    await expectRefusal(finishWith(account, server.random.hex(32)), "invalid-proof", "a random S1");
    await expectRefusal(finishWith(account, toHex(other.password.S1)), "invalid-proof", "another account's S1");
    await account.expectIntact("after a wrong S1");
  }),

  check(
    "server/token/rejects-the-stored-hash",
    { covers: ["TOKEN-3", "STORE-1"], hint: "Always hash what is sent before comparing." },
    async (server) => {
      const account = await tokenAccount(server);
      await expectRefusal(
        finishWith(account, account.password.credentials.token?.hash),
        "invalid-proof",
        "the stored hash in place of S1",
      );
    },
  ),

  check(
    "server/token/kinds-do-not-mix",
    {
      covers: ["TOKEN-3", "CHANGE-1", "RESET-5"],
      hint: "A new record replaces both kinds, and a missing one matches nothing.",
    },
    async (server) => {
      const method = server.needSrp();
      const account = await tokenAccount(server);
      const byToken = account.password;
      await account.change(server.newPassword({ method }));
      const bySrp = account.password;
      await account.expectNoLogin(byToken, "S1, after a change to an srp record");
      await account.expectNoLogin({ ...byToken, S1: new Uint8Array(32) }, "an S1 of zeros, to an srp record");
      await account.reset(server.newPassword({ method: "token" }));
      await account.expectNoLogin(bySrp, "SRP, after a reset to a token record");
      await account.expectNoLogin({ ...bySrp, x: 0n, v: 1n }, "the proof for v = 1, to a token record");
    },
  ),

  check("server/token/offered-over-tls-only", { covers: ["TOKEN-4"] }, async (server) => {
    server.need("token");
    ensure(
      server.target.deployment.url.startsWith("https:"),
      "Discovery lists token over plain http, where S1 would travel in the clear.",
    );
  }),
];
