import { setUp } from "../../../src/harness/base/outcomes.js";
import type { AddressEntry } from "../../../src/protocol/messages.js";
import type { Actor } from "../cases/histories/plan/actor.js";
import { FIRST, FOURTH, SECOND, THIRD } from "../cases/histories/plan/owner.js";
import { scripted } from "../cases/histories/scripted-check.js";
import type { Login } from "../driver/login.js";
import { expectOneWinner, expectRefusal, expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import { serverCheck as check } from "../driver/server.js";

const entry = ({ address }: { address: string }, verified: boolean, recovery: boolean): AddressEntry => ({
  address,
  verified,
  recovery,
});

const LAST_HINT = "Count only the other addresses that are both verified and marked.";

const GIVING_UP = {
  remove: ({ ask }: Actor, address: string) => ask.remove(address),
  unmark: ({ ask }: Actor, address: string) => ask.mark(address, false),
};

const lastRecoveryChecks = Object.entries(GIVING_UP).flatMap(([verb, giveUp]) => [
  scripted(`server/address/cannot-${verb}-the-last-recovery`, { covers: ["ADDR-9"], hint: LAST_HINT }, (owner, ask) => {
    owner.addVerified(SECOND);
    owner.does(giveUp(owner, SECOND));
    owner.does(ask.add(THIRD));
    owner.addVerified(FOURTH, false);
    owner.mayNot(giveUp(owner, FIRST));
    owner.getsAddresses();
  }),

  check(`server/address/${verb}s-race`, { covers: ["ADDR-9"] }, async (server) => {
    const send = (login: Login, address: string) =>
      verb === "remove"
        ? login.send("removeAddress", { address })
        : login.send("markAddress", { address, recovery: false });
    await repeat(2, async () => {
      const account = await server.newAccount();
      const second = await account.addVerified();
      const login = await setUp("log in", () => account.logIn());
      const racing = [send(account.login, account.address), send(login, second.address)];
      await expectOneWinner(
        server,
        racing,
        ["last-recovery-address"],
        `two requests to ${verb} the last two recovery addresses`,
      );
    });
  }),

  scripted(
    `server/address/${verb}-spares-other-accounts`,
    { covers: ["ADDR-7"], hint: "Key the flags by account and address together." },
    (owner) => {
      const bystander = owner.stranger(SECOND).signUp();
      owner.addVerified(SECOND);
      const staging = bystander.does(bystander.ask.stage());
      owner.may(giveUp(owner, SECOND));
      bystander.getsAddresses();
      bystander.mayCommit(staging);
    },
  ),
]);

export const addressChecks = [
  scripted("server/address/list-shows-all-flags", { covers: ["ADDR-1"] }, (owner, ask) => {
    owner.addVerified(SECOND, false);
    owner.does(ask.add(THIRD, true));
    owner.does(ask.add(FOURTH, false));
    owner.getsAddresses();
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

  scripted("server/address/adding-again-mails-a-new-code", { covers: ["ADDR-3"] }, (owner, ask) => {
    owner.does(ask.add(SECOND, false));
    owner.may(ask.verify(SECOND, owner.may(ask.add(SECOND, true))));
    owner.getsAddresses();
  }),

  scripted("server/address/cannot-add-a-verified-one", { covers: ["ADDR-3", "ERR-2"] }, (owner, ask) => {
    owner.addVerified(SECOND, false);
    owner.mayNot(ask.add(SECOND, true));
    owner.getsAddresses();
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

  scripted("server/address/code-verifies-one-address", { covers: ["ADDR-5"] }, (owner, ask) => {
    const code = owner.does(ask.add(SECOND, false));
    owner.does(ask.add(THIRD, false));
    owner.may(ask.verify(SECOND, code));
    owner.getsAddresses();
  }),

  scripted(
    "server/address/can-be-shared",
    { covers: ["ADDR-7"], hint: "An address is unique within an account, not within the server." },
    (owner) => {
      const other = owner.stranger("bob", FIRST).maySignUp();
      for (const each of [owner, other]) each.getsAddresses();
    },
  ),

  scripted(
    "server/address/verify-spares-other-accounts",
    { covers: ["ADDR-7", "ADDR-5"], hint: "Key the flags and the code by account and address together." },
    (owner, ask) => {
      const other = owner.stranger().signUp();
      const code = owner.does(ask.add(SECOND));
      other.addVerified(SECOND);
      owner.getsAddresses();
      owner.may(ask.verify(SECOND, code));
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

  scripted("server/address/removed-comes-back-unverified", { covers: ["ADDR-8"] }, (owner, ask) => {
    owner.addVerified(SECOND);
    owner.may(ask.remove(SECOND));
    owner.getsAddresses();
    owner.may(ask.add(SECOND));
    owner.getsAddresses();
  }),

  scripted("server/address/mark-and-remove-need-the-address", { covers: ["ADDR-8"] }, (owner, ask) => {
    owner.stranger(SECOND).signUp();
    owner.does(ask.mark(FIRST, true));
    owner.mayNot(ask.mark(SECOND, true));
    owner.mayNot(ask.remove(SECOND));
  }),

  ...lastRecoveryChecks,

  scripted("server/address/removal-ends-its-code", { covers: ["ADDR-10"] }, (owner, ask) => {
    const ended = owner.does(ask.add(SECOND));
    owner.does(ask.remove(SECOND));
    owner.mayNot(ask.verify(SECOND, ended));
    const code = owner.does(ask.add(SECOND));
    owner.mayNot(ask.verify(SECOND, ended));
    owner.may(ask.verify(SECOND, code));
  }),

  ...Object.entries(GIVING_UP).map(([verb, giveUp]) =>
    scripted(
      `server/address/${verb}-ends-its-stagings`,
      { covers: ["ADDR-10"], hint: "Delete the stagings: looking at the flags at commit is not enough." },
      (owner, ask) => {
        owner.addVerified(SECOND);
        const [ended, spared] = [owner.does(ask.stage(SECOND)), owner.does(ask.stage(FIRST))];
        owner.does(giveUp(owner, SECOND));
        owner.mayNot(ask.commit(ended));
        if (verb === "remove") owner.addVerified(SECOND);
        else owner.does(ask.mark(SECOND, true));
        owner.mayNot(ask.commit(ended));
        owner.mayCommit(spared);
      },
    ),
  ),

  scripted("server/address/first-can-be-removed", { covers: ["ADDR-11"] }, (owner, ask) => {
    owner.addVerified(SECOND);
    owner.may(ask.remove(FIRST));
    owner.getsAddresses();
    owner.isIntact();
  }),
];
