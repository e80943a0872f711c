import { setUp } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import { expectRefusal } from "../driver/reply.js";
import { serverCheck as check } from "../driver/server.js";

export const deleteChecks = [
  check("server/delete/removes-the-account", { covers: ["DELETE-1"] }, async (server) => {
    const account = await server.newAccount();
    await account.login.call("deleteAccount", {}, "a delete");
    await account.expectNoLogin(account.password, "the password of a deleted account");
  }),

  check(
    "server/delete/leaves-nothing-open",
    { covers: ["DELETE-2"], hint: "End them with the delete, and not when the ID is next used." },
    async (server) => {
      const account = await server.newAccount();
      const other = await setUp("log in", () => account.logIn());
      const staged = await setUp("stage a reset", () => account.stage());
      await setUp("delete an account", () => account.login.call("deleteAccount", {}));
      await expectRefusal(account.login.send("keys", {}), "invalid-login", "the login that deleted its account");
      await expectRefusal(other.send("keys", {}), "invalid-login", "another login of a deleted account");
      await expectRefusal(account.tryCommit(staged), "invalid-code", "a reset of a deleted account");
    },
  ),

  check(
    "server/delete/frees-the-id",
    { covers: ["DELETE-1"], hint: "Delete the addresses and keys with the account." },
    async (server) => {
      const first = await server.newAccount({ accountId: freshName() });
      await first.addVerified();
      await setUp("delete an account", () => first.login.call("deleteAccount", {}));
      const second = server.draftAccount({ accountId: first.accountId });
      await second.activate(await second.create("a create for the ID of a deleted account"));
      await second.expectKeys(second.login, "in an account with a reused ID");
      await second.expectAddresses(
        [{ address: second.address, verified: true, recovery: true }],
        "in an account with a reused ID",
      );
    },
  ),
];
