import { ensure, ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import { decoyStart, earlySalts } from "../cases/decoys/salts.js";
import { issuerKey } from "../cases/values/certificate.js";
import { expectRefusal, expectSuccess } from "../driver/reply.js";
import { serverCheck as check } from "../driver/server.js";
import { drawsAnewAfterRestart } from "./draws-after-restart.js";

const exclusive = true;

export const restartChecks = [
  check(
    "server/restart/keeps-accounts",
    { covers: ["STORE-3"], hint: "Commit each write before answering.", exclusive },
    async (server) => {
      const restart = server.needHook("restart");
      const account = await server.newAccount();
      await account.addVerified(false);
      await setUp("change the password", () => account.change());
      const addresses = await account.addresses();
      await restart();
      await account.expectIntact("after a restart");
      await account.renewLogin();
      await account.expectAddresses(addresses, "after a restart");
    },
  ),

  check(
    "server/restart/keeps-the-issuer-key",
    { covers: ["STORE-3"], hint: "Store the key, and make one only if there is none.", exclusive },
    async (server) => {
      const restart = server.needHook("restart");
      const before = await setUp("fetch the issuer's key", () => issuerKey(server));
      await restart();
      ensure((await issuerKey(server)).n === before.n, "The issuer has another key after a restart.");
    },
  ),

  check(
    "server/restart/keeps-decoy-salts",
    { covers: ["DECOY-2"], hint: "Store the secret that they are derived from.", exclusive },
    async (server) => {
      const restart = server.needHook("restart");
      const accountId = freshAddress();
      const { s } = (await decoyStart(server, accountId)).started;
      await restart();
      ensureEqual((await decoyStart(server, accountId)).started.s, s, "A decoy s changed with a restart.");
      const early = earlySalts.get(server.target);
      if (!early) return;
      const now = (await decoyStart(server, early.accountId)).started.s;
      ensureEqual(now, early.s, "A decoy s changed with an earlier restart or kill of this run.");
    },
  ),

  check(
    "server/restart/spent-numbers-stay-spent",
    { covers: ["CHAN-4"], hint: "Store the number with the login, or let a restart end the login.", exclusive },
    async (server) => {
      const restart = server.needHook("restart");
      const { login } = await server.newAccount();
      const reply = await login.send("keys", {});
      await setUp("fetch the keys", () => expectSuccess(reply, "a correct request"));
      await restart();
      await expectRefusal(
        login.deliver("keys", reply.envelope),
        ["replayed", "invalid-login"],
        "a request that was replayed after a restart",
      );
    },
  ),

  drawsAnewAfterRestart,
];
