import { setUp } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import type { SealedRoute } from "../../../src/protocol/routes.js";
import { expectOneWinner, expectRefusal, expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check } from "../driver/server.js";
import { userKey } from "../driver/user-key.js";

const NOT_WHILE_PENDING: [id: string, SealedRoute, (account: Account) => object | Promise<object>][] = [
  ["gets-no-keys", "keys", () => ({})],
  [
    "gets-no-certificate",
    "signCertificate",
    async ({ address }) => ({ address, publicKey: await userKey(), lifetimeSeconds: 60 }),
  ],
  [
    "cannot-change",
    "changePassword",
    ({ server, password }) => ({
      previousWSUK: password.credentials.WSUK,
      credentials: server.newPassword().credentials,
    }),
  ],
  ["cannot-add-an-address", "addAddress", ({ server }) => ({ address: server.newMailbox().address, recovery: true })],
];

const pendingChecks = NOT_WHILE_PENDING.map(([id, route, bodyFor]) =>
  check(`server/pending/${id}`, { covers: ["CREATE-3"] }, async (server) => {
    const active = await server.newAccount();
    await setUp("use the route on an active account", async () =>
      expectSuccess(active.login.send(route, await bodyFor(active)), "a correct request"),
    );
    const { account } = await server.pendingAccount();
    await expectRefusal(
      account.login.send(route, await bodyFor(account)),
      route === "signCertificate" ? ["account-pending", "address-unverified"] : "account-pending",
      "this request of a pending account",
    );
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

  check(
    "server/create/takes-a-username",
    {
      covers: ["CREATE-1"],
      hint: "An ID without an @ is a username, and its first address is the create's `address`.",
    },
    async (server) => {
      const account = server.draftAccount({ accountId: freshName() });
      await account.activate(await account.create("a username as the account ID"));
      await account.expectAddresses([{ address: account.address, verified: true, recovery: true }], "for a username");
    },
  ),

  check("server/create/id-must-be-the-first-address", { covers: ["CREATE-2"] }, async (server) => {
    await server.newAccount();
    const squatter = server.draftAccount({ accountId: server.newMailbox().address });
    await expectRefusal(
      server.api.post("create", squatter.createRequest),
      "invalid-request",
      "someone else's address as the account ID",
    );
  }),

  check("server/create/spares-an-active-account", { covers: ["CREATE-4", "ERR-2"] }, async (server) => {
    const owner = await server.newAccount();
    const stranger = server.draftAccount({ mailbox: owner.mailbox });
    await expectRefusal(
      server.api.post("create", stranger.createRequest),
      "account-exists",
      "a create for an active account",
    );
    await owner.expectNoLogin(stranger.password, "the password of a refused create");
    await owner.expectKeys(owner.login, "in an open login after a refused create");
    await owner.expectIntact("after a refused create");
  }),

  check(
    "server/create/replaces-a-pending-account",
    { covers: ["CREATE-4"], hint: "Delete the pending account whole, and make a new one." },
    async (server) => {
      const { account: stranger } = await server.pendingAccount({ accountId: freshName() });
      const owner = server.draftAccount({ accountId: stranger.accountId });
      await owner.activate(await owner.create("a create for the ID of a pending account"));
      await owner.expectKeys(owner.login, "after a pending account was replaced");
      await owner.expectAddresses(
        [{ address: owner.address, verified: true, recovery: true }],
        "after a pending account was replaced",
      );
      await owner.expectNoLogin(stranger.password, "the password of the replaced account");
    },
  ),

  check(
    "server/create/creates-race",
    { covers: ["CREATE-4"], hint: "Replace the account in one transaction." },
    async (server) => {
      const accountId = freshName();
      await server.pendingAccount({ accountId });
      const rivals = [1, 2, 3, 4].map(() => server.draftAccount({ accountId }));
      const codes = await Promise.all(rivals.map((rival) => rival.create("one of several creates that raced")));
      const logins = rivals.map((rival) => rival.tryLogIn(rival.password));
      const index = await expectOneWinner(logins, ["invalid-proof"], "the passwords of creates");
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
      await expectOneWinner(racing, ["account-exists", "invalid-login", "invalid-code"], "a create and a verify");
    });
  }),

  ...pendingChecks,

  check("server/pending/cannot-mark-or-remove", { covers: ["CREATE-3"] }, async (server) => {
    const { account, code } = await server.pendingAccount();
    const { address, login } = account;
    await expectRefusal(
      login.send("markAddress", { address, recovery: true }),
      "account-pending",
      "a mark by a pending account",
    );
    // A removal would also leave no recovery address, which the server may name instead.
    await expectRefusal(
      login.send("removeAddress", { address }),
      ["account-pending", "last-recovery-address"],
      "a removal by a pending account",
    );
    await account.activate(code);
    await account.login.call("markAddress", { address, recovery: true }, "the same mark once the account was active");
  }),

  check("server/pending/can-log-out-and-delete", { covers: ["CREATE-3"] }, async (server) => {
    const { account } = await server.pendingAccount();
    await account.login.call("logout", {}, "a logout by a pending account");
    await (await account.logIn()).call("deleteAccount", {}, "a delete by a pending account");
    await account.expectNoLogin(account.password, "the password of a pending account that deleted itself");
  }),
];
