import { freshName } from "../../../src/harness/mail/mailbox.js";
import type { Request } from "../../shared/model/requests.js";
import type { Actor } from "../cases/histories/plan/actor.js";
import { FIRST, SECOND, THIRD } from "../cases/histories/plan/owner.js";
import { scripted, scriptedFromNothing } from "../cases/histories/scripted-check.js";
import { expectOneWinner, expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check } from "../driver/server.js";

const NOT_WHILE_PENDING: Record<string, (owner: Actor) => Request> = {
  "gets-no-keys": ({ ask }) => ask.plain("keys"),
  "gets-no-certificate": ({ ask, firstAddress }) => ask.sign(firstAddress),
  "cannot-change": ({ ask }) => ask.change(),
  "cannot-add-an-address": ({ ask, id }) => ask.add(id === FIRST ? SECOND : THIRD),
};

const pendingChecks = Object.entries(NOT_WHILE_PENDING).map(([id, requestOf]) =>
  scripted(`server/pending/${id}`, { covers: ["CREATE-3"] }, (active) => {
    active.does(requestOf(active));
    const pending = active.stranger();
    pending.does(pending.ask.create());
    pending.mayNot(requestOf(pending));
  }),
);

export const createChecks = [
  check(
    "server/create/starts-pending",
    { covers: ["CREATE-1", "ADDR-1"], hint: "Take no flag from the create's body." },
    async (server) => {
      const account = server.draftAccount();
      const claims = { verified: true, active: true, pending: false, recovery: false };
      await expectSuccess(
        server.api.post("create", { ...account.createRequest, ...claims }),
        "a create with unknown fields",
      );
      await account.renewLogin();
      await account.expectAddresses([{ address: account.address, verified: false, recovery: true }], "after a create");
    },
  ),

  scriptedFromNothing(
    "server/create/takes-a-username",
    {
      covers: ["CREATE-1"],
      hint: "An ID without an @ is a username, and its first address is the create's `address`.",
    },
    (nobody) => nobody.stranger("bob", FIRST).maySignUp().getsAddresses(),
  ),

  scripted("server/create/id-must-be-the-first-address", { covers: ["CREATE-2"] }, (owner) => {
    const squatter = owner.stranger(SECOND, THIRD);
    squatter.mayNot(squatter.ask.create());
  }),

  scripted("server/create/spares-an-active-account", { covers: ["CREATE-4", "ERR-2"] }, (owner, ask) => {
    const create = ask.create();
    owner.mayNot(create);
    owner.mayNotLogIn(create.password);
    owner.getsKeys();
    owner.isIntact();
  }),

  scriptedFromNothing(
    "server/create/replaces-a-pending-account",
    { covers: ["CREATE-4"], hint: "Delete the pending account whole, and make a new one." },
    (nobody) => {
      const squatter = nobody.stranger("bob", FIRST);
      const replaced = squatter.ask.create();
      squatter.does(replaced);
      squatter.script.logIn("bob");
      const owner = nobody.stranger("bob", SECOND).maySignUp();
      owner.getsKeys();
      owner.getsAddresses();
      owner.mayNotLogIn(replaced.password);
    },
  ),

  check(
    "server/create/creates-race",
    { covers: ["CREATE-4"], hint: "Replace the account in one transaction." },
    async (server) => {
      const accountId = freshName();
      await server.pendingAccount({ accountId });
      const rivals = [1, 2, 3, 4].map(() => server.draftAccount({ accountId }));
      server.slowMail();
      const codes = await Promise.all(rivals.map((rival) => rival.create("one of several creates that raced")));
      const logins = rivals.map((rival) => rival.tryLogIn(rival.password));
      const index = await expectOneWinner(server, logins, ["invalid-proof"], "the passwords of creates");
      const winner = await (rivals[index] as Account).activate(codes[index] as string);
      await winner.expectKeys(winner.login, "after creates raced");
      await winner.expectAddresses(
        [{ address: winner.address, verified: true, recovery: true }],
        "after creates raced",
      );
    },
  ),

  check("server/create/races-a-verify", { covers: ["CREATE-4"] }, async (server) => {
    await server.newAccount();
    await repeat(4, async (round) => {
      const { account: owner, code } = await server.pendingAccount();
      const stranger = server.draftAccount({ mailbox: owner.mailbox });
      const racers = [
        () => server.api.post("create", stranger.createRequest),
        () => owner.tryVerify(owner.mailbox, code),
      ];
      const racing = (round % 2 ? racers.toReversed() : racers).map((send) => send());
      await expectOneWinner(
        server,
        racing,
        ["account-exists", "invalid-login", "invalid-code"],
        "a create and a verify",
      );
    });
  }),

  ...pendingChecks,

  scriptedFromNothing("server/pending/cannot-mark-or-remove", { covers: ["CREATE-3"] }, (owner, ask) => {
    const code = owner.does(ask.create());
    owner.mayNot(ask.mark(FIRST, true));
    owner.mayNot(ask.remove(FIRST));
    owner.may(ask.verify(FIRST, code));
    owner.may(ask.mark(FIRST, true));
  }),

  scriptedFromNothing("server/pending/can-log-out-and-delete", { covers: ["CREATE-3"] }, (owner, ask) => {
    owner.does(ask.create());
    owner.may(ask.plain("logout"));
    owner.may({ act: "deleteAccount", login: owner.mayLogIn() });
    owner.mayNotLogIn();
  }),
];
