import { setUp } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import type { AddressEntry } from "../../../src/protocol/messages.js";
import { expectOneWinner, expectRefusal, expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check } from "../driver/server.js";

const entry = ({ address }: { address: string }, verified: boolean, recovery: boolean): AddressEntry => ({
  address,
  verified,
  recovery,
});

const LAST_HINT = "Count only the other addresses that are both verified and marked.";

const GIVING_UP = {
  remove: ({ login }: Pick<Account, "login">, address: string) => login.send("removeAddress", { address }),
  unmark: ({ login }: Pick<Account, "login">, address: string) =>
    login.send("markAddress", { address, recovery: false }),
};

const lastRecoveryChecks = Object.entries(GIVING_UP).flatMap(([verb, giveUp]) => [
  check(`server/address/cannot-${verb}-the-last-recovery`, { covers: ["ADDR-9"], hint: LAST_HINT }, async (server) => {
    const account = await server.newAccount();
    const spare = await account.addVerified();
    await setUp(`${verb} a spare address`, () => expectSuccess(giveUp(account, spare.address), "a correct request"));
    await account.addUnverified(true);
    await account.addVerified(false);
    const before = await account.addresses();
    await expectRefusal(
      giveUp(account, account.address),
      "last-recovery-address",
      `a request to ${verb} the last recovery address`,
    );
    await account.expectAddresses(before, "after a refusal");
  }),

  check(`server/address/${verb}s-race`, { covers: ["ADDR-9"] }, async (server) => {
    await repeat(2, async () => {
      const account = await server.newAccount();
      const second = await account.addVerified();
      const login = await setUp("log in", () => account.logIn());
      const racing = [giveUp(account, account.address), giveUp({ login }, second.address)];
      await expectOneWinner(
        racing,
        ["last-recovery-address"],
        `two requests to ${verb} the last two recovery addresses`,
      );
    });
  }),

  check(
    `server/address/${verb}-spares-other-accounts`,
    { covers: ["ADDR-7"], hint: "Key the flags by account and address together." },
    async (server) => {
      const [account, bystander] = [await server.newAccount(), await server.newAccount()];
      await account.addVerified(true, bystander.mailbox);
      const staged = await setUp("stage a reset", () => bystander.stage());
      await expectSuccess(giveUp(account, bystander.address), `a request to ${verb} a shared address`);
      await bystander.expectAddresses([entry(bystander, true, true)], "after another account gave the address up");
      await bystander.commit(staged, "a commit, after another account gave the address up");
    },
  ),
]);

export const addressChecks = [
  check("server/address/list-shows-all-flags", { covers: ["ADDR-1"] }, async (server) => {
    const account = await server.newAccount();
    const verified = await account.addVerified(false);
    const [marked, unmarked] = [await account.addUnverified(true), await account.addUnverified(false)];
    const expected = [
      entry(account, true, true),
      entry(verified, true, false),
      entry(marked.mailbox, false, true),
      entry(unmarked.mailbox, false, false),
    ];
    await account.expectAddresses(expected, "with each combination of flags");
  }),

  check(
    "server/address/added-is-unverified",
    { covers: ["ADDR-2"], hint: "Take no `verified` from the request, or from another account." },
    async (server) => {
      const [account, other] = [await server.newAccount(), await server.newAccount()];
      await expectSuccess(
        account.login.send("addAddress", { address: other.address, recovery: false, verified: true }),
        "an add with an unknown field",
      );
      await account.expectAddresses([entry(account, true, true), entry(other, false, false)], "after an add");
    },
  ),

  check("server/address/adding-again-mails-a-new-code", { covers: ["ADDR-3"] }, async (server) => {
    const account = await server.newAccount();
    const { mailbox } = await account.addUnverified(false);
    await expectSuccess(account.tryVerify(mailbox, await account.add(mailbox, true)), "the newest code");
    await account.expectAddresses(
      [entry(account, true, true), entry(mailbox, true, true)],
      "after an address was added twice",
    );
  }),

  check("server/address/cannot-add-a-verified-one", { covers: ["ADDR-3", "ERR-2"] }, async (server) => {
    const account = await server.newAccount();
    const mailbox = await account.addVerified(false);
    await expectRefusal(
      account.login.send("addAddress", { address: mailbox.address, recovery: true }),
      "address-exists",
      "an add of a verified address",
    );
    await account.expectAddresses([entry(account, true, true), entry(mailbox, true, false)], "after a refused add");
  }),

  check(
    "server/address/limit-holds",
    {
      covers: ["ADDR-4"],
      hint: "Refuse an add once the account has that many addresses, verified or not, the first one included.",
    },
    async (server) => {
      const { login } = await server.newAccount();
      const add = (address = server.newMailbox().address) => login.send("addAddress", { address, recovery: false });
      const [kept, limit] = [server.newMailbox().address, server.discovery.limits.addresses];
      await repeat(limit - 1, (index) =>
        expectSuccess(add(index ? undefined : kept), "an address within limits.addresses"),
      );
      await expectRefusal(
        add(),
        "too-many-addresses",
        `address ${limit + 1} of an account, where limits.addresses is ${limit}`,
      );
      await expectSuccess(add(kept), "an address that a full account has already", { requirement: "ADDR-3" });
    },
  ),

  check("server/address/code-verifies-one-address", { covers: ["ADDR-5"] }, async (server) => {
    const account = await server.newAccount();
    const [first, second] = [await account.addUnverified(false), await account.addUnverified(false)];
    await expectSuccess(
      account.tryVerify(first.mailbox, first.code),
      "the mailed code, after another address was added",
    );
    const expected = [
      entry(account, true, true),
      entry(first.mailbox, true, false),
      entry(second.mailbox, false, false),
    ];
    await account.expectAddresses(expected, "after one of two addresses was verified");
  }),

  check(
    "server/address/can-be-shared",
    { covers: ["ADDR-7"], hint: "An address is unique within an account, not within the server." },
    async (server) => {
      const first = await server.newAccount();
      const second = server.draftAccount({ accountId: freshName(), mailbox: first.mailbox });
      await second.activate(await second.create("an address that another account has verified"));
      for (const account of [first, second])
        await account.expectAddresses([entry(first, true, true)], "when two accounts share an address");
    },
  ),

  check(
    "server/address/verify-spares-other-accounts",
    { covers: ["ADDR-7", "ADDR-5"], hint: "Key the flags and the code by account and address together." },
    async (server) => {
      const [owner, stranger] = [await server.newAccount(), await server.newAccount()];
      const { mailbox, code } = await stranger.addUnverified();
      await owner.addVerified(true, mailbox);
      await stranger.expectAddresses(
        [entry(stranger, true, true), entry(mailbox, false, true)],
        "after another account verified the same address",
      );
      await expectSuccess(stranger.tryVerify(mailbox, code), "a code, after another account verified its address");
    },
  ),

  check("server/address/mark-sets-recovery-alone", { covers: ["ADDR-8"] }, async (server) => {
    const account = await server.newAccount();
    const [verified, { mailbox: unverified }] = [await account.addVerified(false), await account.addUnverified(false)];
    for (const recovery of [true, false]) {
      for (const { address } of [verified, unverified]) {
        await expectSuccess(account.login.send("markAddress", { address, recovery, verified: true }), "a correct mark");
      }
      await account.expectAddresses(
        [entry(account, true, true), entry(verified, true, recovery), entry(unverified, false, recovery)],
        "after a mark",
      );
    }
  }),

  check("server/address/removed-comes-back-unverified", { covers: ["ADDR-8"] }, async (server) => {
    const account = await server.newAccount();
    const mailbox = await account.addVerified();
    await account.login.call("removeAddress", { address: mailbox.address }, "a removal");
    await account.expectAddresses([entry(account, true, true)], "after a removal");
    await account.login.call("addAddress", { address: mailbox.address, recovery: true }, "an address that was removed");
    await account.expectAddresses(
      [entry(account, true, true), entry(mailbox, false, true)],
      "after a removed address was added again",
    );
  }),

  check("server/address/mark-and-remove-need-the-address", { covers: ["ADDR-8"] }, async (server) => {
    const [{ login, address: own }, { address }] = [await server.newAccount(), await server.newAccount()];
    await setUp("mark an address", () => login.call("markAddress", { address: own, recovery: true }));
    await expectRefusal(
      login.send("markAddress", { address, recovery: true }),
      "unknown-address",
      "a mark of another account's address",
    );
    await expectRefusal(
      login.send("removeAddress", { address }),
      "unknown-address",
      "a removal of another account's address",
    );
  }),

  ...lastRecoveryChecks,

  check("server/address/removal-ends-its-code", { covers: ["ADDR-10"] }, async (server) => {
    const account = await server.newAccount();
    const { mailbox, code } = await account.addUnverified();
    await setUp("remove an address", () => account.login.call("removeAddress", { address: mailbox.address }));
    await expectRefusal(account.tryVerify(mailbox, code), "invalid-code", "the code of a removed address");
    const again = await account.addUnverified(true, mailbox);
    await expectRefusal(
      account.tryVerify(mailbox, code),
      "invalid-code",
      "a code from before the address was removed and added again",
    );
    await expectSuccess(account.tryVerify(mailbox, again.code), "the new code");
  }),

  ...Object.entries(GIVING_UP).map(([verb, giveUp]) =>
    check(
      `server/address/${verb}-ends-its-stagings`,
      { covers: ["ADDR-10"], hint: "Delete the stagings: looking at the flags at commit is not enough." },
      async (server) => {
        const account = await server.newAccount();
        const mailbox = await account.addVerified();
        const [ended, spared] = await setUp(
          "stage resets",
          async () => [await account.stage({ mailbox }), await account.stage()] as const,
        );
        await setUp(`${verb} an address`, () => expectSuccess(giveUp(account, mailbox.address), "a correct request"));
        await expectRefusal(account.tryCommit(ended), "invalid-code", "a reset through an address that was given up");
        if (verb === "remove") await account.addVerified(true, mailbox);
        else
          await setUp("mark it again", () =>
            account.login.call("markAddress", { address: mailbox.address, recovery: true }),
          );
        await expectRefusal(
          account.tryCommit(ended),
          "invalid-code",
          "a reset through an address that was given up and taken back",
        );
        await account.commit(spared, "a reset through another address");
      },
    ),
  ),

  check("server/address/first-can-be-removed", { covers: ["ADDR-11"] }, async (server) => {
    const account = await server.newAccount();
    const mailbox = await account.addVerified();
    await account.login.call(
      "removeAddress",
      { address: account.address },
      "the removal of the address that is the account ID",
    );
    await account.expectAddresses([entry(mailbox, true, true)], "after the first address was removed");
    await account.expectIntact("after the address that is the ID was removed");
  }),
];
