import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { freshName, type Mailbox } from "../../../src/harness/mail/mailbox.js";
import { KINDS } from "../../shared/model/grants.js";
import { nearMisses } from "../../shared/rules/near-misses.js";
import type { Actor } from "../cases/histories/plan/actor.js";
import { SECOND } from "../cases/histories/plan/owner.js";
import { scripted } from "../cases/histories/scripted-check.js";
import { expectNamedKdf, passwordOfOtherKdf } from "../cases/values/kdfs.js";
import { expectRefusal, expectSuccess } from "../driver/reply.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check } from "../driver/server.js";

/** A staging that must come to nothing: for `accountId`, through each of `through`. */
interface Barred {
  readonly account: Account;
  readonly accountId?: string;
  readonly through: readonly Mailbox[];
}

const sendsNoMail = (
  id: string,
  what: string,
  arrange: (account: Account) => Promise<Barred>,
  covers: [string, ...string[]] = ["RESET-2"],
) =>
  check(
    `server/reset/${id}`,
    { covers, hint: "Mail only if this account has this very address, verified and marked." },
    async (server) => {
      const owner = await server.newAccount();
      await setUp("stage an honest reset", () => owner.stage());
      const { account, accountId = account.accountId, through } = await arrange(owner);
      for (const { address } of through) {
        const reply = await account.tryStage(server.newPassword().credentials, { accountId, address });
        if (reply.status !== 200) await expectRefusal(reply, "unknown-account", `a staging through ${what}`);
      }
      await server.onceMailHasSettled(() => {
        for (const { address, unread } of [account.mailbox, ...through]) {
          ensure(unread.length === 0, `A staging through ${what} sent a code.`, { seen: `a mail to ${address}` });
        }
      });
    },
  );

const commitRejectsNearMisses = (id: string, hint: string, field: "code" | "secret") =>
  check(`server/reset/${id}`, { covers: ["RESET-4", "ERR-2"], hint }, async (server) => {
    const account = await server.newAccount();
    await setUp("reset a password", () => account.reset());
    const staged = await setUp("stage a reset", () => account.stage());
    for (const [what, wrong] of nearMisses(field === "code" ? "Code" : "Bytes32", staged.request[field])) {
      const commit = account.tryCommit(staged, { [field]: wrong });
      await expectRefusal(commit, "invalid-code", `a commit with the ${field} ${what}`);
    }
    await account.expectIntact("after a refused commit");
    await expectSuccess(account.tryCommit(staged), "the right commit after a wrong one", { requirement: "ERR-2" });
  });

const doNotMix = (id: string, whoStagesAnother: (owner: Actor) => Actor) =>
  scripted(
    `server/reset/${id}`,
    { covers: ["RESET-4", "ERR-2"], hint: "Look the staging up by its secret, and compare that staging's code." },
    (owner, ask) => {
      owner.reset();
      owner.script.logIn(owner.id);
      const own = owner.does(ask.stage());
      const other = owner.does(whoStagesAnother(owner).ask.stage());
      owner.mayNot(ask.commit(own, other));
      owner.mayNot(ask.commit(other, own));
      owner.isIntact();
      owner.may(ask.commit(own), "ERR-2");
    },
  );

export const resetChecks = [
  check(
    "server/reset/replaces-the-record",
    { covers: ["RESET-5", "RESET-1"], hint: "Install kdf, WSUK and the verifier or hash of the staging together." },
    async (server) => {
      const account = await server.newAccount();
      await account.reset(passwordOfOtherKdf(server));
      await account.expectKeys(account.login, "after a reset");
      await expectNamedKdf(account);
    },
  ),

  check("server/reset/kills-the-old-password", { covers: ["RESET-5"] }, async (server) => {
    const account = await server.newAccount();
    const old = account.password;
    await account.reset();
    await account.expectNoLogin(old, "the password from before a reset");
  }),

  check(
    "server/reset/works-through-any-recovery-address",
    { covers: ["RESET-1"], hint: "Mail the address of the request, if it is verified and marked, and no other." },
    async (server) => {
      const account = await server.newAccount();
      await account.commit(await account.stage({ mailbox: await account.addVerified() }));
      await server.onceMailHasSettled(() =>
        ensure(account.mailbox.unread.length === 0, "The code also went to another recovery address."),
      );
    },
  ),

  sendsNoMail("not-through-unverified-address", "an unverified address", async (account) => ({
    account,
    through: [(await account.addUnverified(true)).mailbox],
  })),
  sendsNoMail("not-through-unmarked-address", "an address that is not marked for recovery", async (account) => ({
    account,
    through: [await account.addVerified(false)],
  })),
  sendsNoMail("not-through-foreign-address", "another account's address", async (account) => ({
    account,
    through: [(await account.server.newAccount()).mailbox],
  })),
  sendsNoMail("not-for-unknown-account", "a real address with an unknown account ID", async (account) => ({
    account,
    accountId: freshName(),
    through: [account.mailbox],
  })),
  sendsNoMail("not-for-pending-account", "the address of a pending account", async ({ server }) => {
    const { account } = await server.pendingAccount();
    return { account, through: [account.mailbox] };
  }),
  sendsNoMail(
    "not-through-removed-id",
    "the removed address that is the account ID",
    async (account) => {
      await account.addVerified();
      await setUp("remove the first address", () => account.login.call("removeAddress", { address: account.address }));
      return { account, through: [account.mailbox] };
    },
    ["ADDR-11", "RESET-2"],
  ),

  scripted(
    "server/reset/staging-keeps-the-password",
    { covers: ["RESET-3"], hint: "Keep the staged record aside until the commit." },
    (owner, ask) => {
      const staging = ask.stage();
      owner.does(staging);
      owner.isIntact();
      owner.mayNotLogIn(staging.password);
    },
  ),

  scripted(
    "server/reset/staging-ends-nothing",
    { covers: ["RESET-3"], hint: "Anyone can stage, so end logins and codes only at the commit." },
    (owner, ask) => {
      const code = owner.does(ask.add(SECOND));
      owner.does(ask.stage());
      owner.may(ask.verify(SECOND, code));
    },
  ),

  commitRejectsNearMisses(
    "code-alone-does-not-commit",
    "Demand the staging's secret too, or a victim who answers the mail installs a stranger's password.",
    "secret",
  ),
  commitRejectsNearMisses("secret-alone-does-not-commit", "Compare the hash of the whole code.", "code"),
  doNotMix("stagings-do-not-mix", (owner) => owner),
  doNotMix("accounts-do-not-mix", (owner) => owner.stranger().signUp()),

  check(
    "server/reset/commit-takes-nothing-else",
    { covers: ["RESET-5"], hint: "Take the account and the record from the staging alone." },
    async (server) => {
      const [account, victim] = [await server.newAccount(), await server.newAccount()];
      const staged = await setUp("stage a reset", () => account.stage());
      await account.commit(staged, "a commit with unknown fields", {
        accountId: victim.accountId,
        credentials: server.newPassword().credentials,
      });
      await account.expectKeys(account.login, "after a commit that held another record");
      await victim.expectIntact("after another account's commit named this one");
    },
  ),

  check(
    "server/reset/keeps-ruk-and-addresses",
    { covers: ["RESET-6"], hint: "Update the record's columns alone: with a new RUK, Recoverable data is lost." },
    async (server) => {
      const { account, addresses } = await server.accountWithAddresses();
      const RUK = server.random.hex(32);
      const password = server.newPassword();
      const staged = await account.stage({ password, extra: { RUK, credentials: { ...password.credentials, RUK } } });
      await account.commit(staged, "a commit with an unknown field", { RUK });
      await account.expectKeys(account.login, "after a reset that held another RUK");
      await account.expectAddresses(addresses, "after a reset");
    },
  ),

  ...(["first", "last"] as const).map((which) =>
    scripted(
      `server/reset/${which}-of-several-stagings-commits`,
      { covers: ["RESET-8"], hint: "Store each staging, with its own record, by the hash of its secret." },
      (owner, ask) => {
        const stagings = Array.from({ length: KINDS.staging.kept }, () => owner.may(ask.stage(), "RESET-1"));
        owner.getsKeys(owner.mayCommit(stagings.at(which === "first" ? 0 : -1) as string));
      },
    ),
  ),
];
