import { setUp } from "../../../src/harness/base/outcomes.js";
import { randomCodeChecks } from "../cases/secrets/random-codes.js";
import { expectOneWinner, expectRefusal, expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check } from "../driver/server.js";

/** Near misses, which catch a comparison of a prefix or a suffix. */
export function nearMisses(hex: string): Record<string, string> {
  const flip = (digit = ""): string => (digit === "0" ? "1" : "0");
  return {
    "its first digit altered": flip(hex[0]) + hex.slice(1),
    "its last digit altered": hex.slice(0, -1) + flip(hex.at(-1)),
  };
}

/** The right code is tried last, since using it spends it. */
const verifyRejects = (
  id: string,
  hint: string,
  wrongCodes: (account: Account, address: string, code: string) => Promise<Record<string, string>>,
) =>
  check(`server/code/${id}`, { covers: ["ADDR-6", "ERR-2"], hint }, async (server) => {
    const account = await server.newAccount();
    const { mailbox, code } = await account.addUnverified();
    for (const [what, wrong] of Object.entries(
      await setUp("get other codes", () => wrongCodes(account, mailbox.address, code)),
    )) {
      await expectRefusal(account.tryVerify(mailbox, wrong), "invalid-code", what);
    }
    await expectSuccess(account.tryVerify(mailbox, code), "the right code after a wrong one", { requirement: "ERR-2" });
  });

export const codeChecks = [
  verifyRejects("verify-rejects-wrong-code", "Compare the hash of the whole code.", async (_account, _address, code) =>
    Object.fromEntries(Object.entries(nearMisses(code)).map(([what, wrong]) => [`the code with ${what}`, wrong])),
  ),
  verifyRejects(
    "verify-rejects-code-of-another-address",
    "Store the address with the code, and compare it.",
    async (account) => ({
      "the code of the account's other address": (await account.addUnverified()).code,
    }),
  ),

  check(
    "server/code/verify-rejects-code-of-another-account",
    { covers: ["ADDR-6"], hint: "Store the account with the code, and compare it." },
    async (server) => {
      const [account, other] = [await server.newAccount(), await server.newAccount()];
      const { mailbox, code } = await account.addUnverified();
      const foreign = await other.addUnverified(true, mailbox);
      await expectRefusal(
        account.tryVerify(mailbox, foreign.code),
        "invalid-code",
        "the code that another account was sent for this address",
      );
      await expectSuccess(account.tryVerify(mailbox, code), "the account's own code", { requirement: "ADDR-7" });
    },
  ),

  check("server/code/verify-needs-the-address", { covers: ["ADDR-6"] }, async (server) => {
    const account = await server.newAccount();
    const { code } = await account.addUnverified();
    await expectRefusal(
      account.tryVerify(server.newMailbox(), code),
      "invalid-code",
      "a code for an address that the account lacks",
    );
    await expectRefusal(
      account.tryVerify(account.mailbox, server.random.hex(16)),
      "invalid-code",
      "a made-up code for a verified address",
    );
  }),

  check(
    "server/code/serves-one-purpose",
    { covers: ["CODE-2", "ADDR-6", "RESET-4"], hint: "Store the purpose with the code, and compare it." },
    async (server) => {
      const account = await server.newAccount();
      const { mailbox, code } = await account.addUnverified();
      const staged = await setUp("stage a reset", () => account.stage());
      for (const each of [mailbox, account.mailbox]) {
        await expectRefusal(
          account.tryVerify(each, staged.request.code),
          "invalid-code",
          "a reset code as a verify code",
        );
      }
      await expectRefusal(account.tryCommit(staged, { code }), "invalid-code", "a verify code as a reset code");
      await expectSuccess(account.tryVerify(mailbox, code), "the verify code for its own purpose");
      await account.commit(staged, "the reset code for its own purpose");
    },
  ),

  check("server/code/verify-code-works-once", { covers: ["CODE-2", "ADDR-6"] }, async (server) => {
    const { account, code } = await server.pendingAccount();
    await setUp("verify an address", () => account.activate(code));
    await expectRefusal(account.tryVerify(account.mailbox, code), "invalid-code", "a verify code that was used");
  }),

  check("server/code/reset-code-works-once", { covers: ["CODE-2", "RESET-7"] }, async (server) => {
    const account = await server.newAccount();
    const staged = await setUp("stage a reset", () => account.stage());
    await setUp("commit it", () => account.commit(staged));
    await expectRefusal(account.tryCommit(staged), "invalid-code", "a commit, sent again");
  }),

  check("server/code/verifies-race", { covers: ["CODE-2"] }, async (server) => {
    const account = await server.newAccount();
    const logins = await setUp("log in", () => repeat(3, () => account.logIn()));
    await repeat(2, async () => {
      const { mailbox, code } = await account.addUnverified();
      await expectOneWinner(
        logins.map((login) => account.tryVerify(mailbox, code, login)),
        ["invalid-code"],
        "uses of one verify code",
      );
    });
  }),

  check("server/code/commits-race", { covers: ["CODE-2", "CHANGE-5"] }, async (server) => {
    const account = await server.newAccount();
    await repeat(2, async () => {
      const staged = await setUp("stage a reset", () => account.stage());
      await expectOneWinner(
        [1, 2, 3, 4].map(() => account.tryCommit(staged)),
        ["invalid-code", "conflict"],
        "uses of one reset code",
      );
    });
  }),

  ...randomCodeChecks,
];
