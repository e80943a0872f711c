import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { freshName, type Mailbox } from "../../../src/harness/mail/mailbox.js";
import { nearMisses } from "../../shared/rules/near-misses.js";
import type { StagedReset } from "../driver/account.js";
import { expectRefusal, expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check } from "../driver/server.js";
import { expectNamedKdf, passwordOfOtherKdf } from "./discovery.js";

const KEPT_STAGINGS = 4;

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

const commitRejects = (
  id: string,
  hint: string,
  spoil: (account: Account, staged: StagedReset) => Promise<Record<string, object>>,
) =>
  check(`server/reset/${id}`, { covers: ["RESET-4", "ERR-2"], hint }, async (server) => {
    const account = await server.newAccount();
    await setUp("reset a password", () => account.reset());
    const staged = await setUp("stage a reset", () => account.stage());
    for (const [what, fields] of Object.entries(await setUp("stage another", () => spoil(account, staged)))) {
      await expectRefusal(account.tryCommit(staged, fields), "invalid-code", `a commit with ${what}`);
    }
    await account.expectIntact("after a refused commit");
    await expectSuccess(account.tryCommit(staged), "the right commit after a wrong one", { requirement: "ERR-2" });
  });

const alteredIn =
  (field: "code" | "secret") =>
  async (_account: Account, { request }: StagedReset) =>
    Object.fromEntries(
      nearMisses(field === "code" ? "Code" : "Bytes32", request[field]).map(([what, wrong]) => [
        `the ${field} ${what}`,
        { [field]: wrong },
      ]),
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

  check(
    "server/reset/staging-keeps-the-password",
    { covers: ["RESET-3"], hint: "Keep the staged record aside until the commit." },
    async (server) => {
      const account = await server.newAccount();
      const staged = await setUp("stage a reset", () => account.stage());
      await account.expectIntact("after a staging");
      await account.expectNoLogin(staged.password, "a password that is only staged");
    },
  ),

  check(
    "server/reset/staging-ends-nothing",
    { covers: ["RESET-3"], hint: "Anyone can stage, so end logins and codes only at the commit." },
    async (server) => {
      const account = await server.newAccount();
      const { mailbox, code } = await account.addUnverified();
      await setUp("stage a reset", () => account.stage());
      await expectSuccess(account.tryVerify(mailbox, code), "a login and a code from before a staging");
    },
  ),

  commitRejects(
    "code-alone-does-not-commit",
    "Demand the staging's secret too, or a victim who answers the mail installs a stranger's password.",
    alteredIn("secret"),
  ),
  commitRejects("secret-alone-does-not-commit", "Compare the hash of the whole code.", alteredIn("code")),
  commitRejects(
    "stagings-do-not-mix",
    "Look the staging up by its secret, and compare that staging's code.",
    async (account) => {
      const { request } = await account.stage();
      return {
        "the code of the account's other staging": { code: request.code },
        "the secret of the account's other staging": { secret: request.secret },
      };
    },
  ),
  commitRejects(
    "accounts-do-not-mix",
    "Look the staging up by its secret, and compare that staging's code.",
    async ({ server }) => {
      const { request } = await (await server.newAccount()).stage();
      return {
        "another account's code": { code: request.code },
        "another account's secret": { secret: request.secret },
      };
    },
  ),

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
    check(
      `server/reset/${which}-of-several-stagings-commits`,
      { covers: ["RESET-8"], hint: "Store each staging, with its own record, by the hash of its secret." },
      async (server) => {
        const account = await server.newAccount();
        const stagings = await repeat(KEPT_STAGINGS, () => account.stage());
        await account.commit(
          stagings.at(which === "first" ? 0 : -1) as StagedReset,
          `the commit of the ${which} of 4 stagings`,
        );
        await account.expectKeys(account.login, `after the ${which} of 4 stagings was committed`);
      },
    ),
  ),
];
