import { setUp } from "../../../src/harness/base/outcomes.js";
import { FRAGILE_BYTES } from "../../shared/rules/bytes.js";
import { nearMisses } from "../../shared/rules/near-misses.js";
import { scripted } from "../cases/histories/scripted-check.js";
import { expectNamedKdf, passwordOfOtherKdf } from "../cases/values/kdfs.js";
import type { Password } from "../driver/password.js";
import { expectOneWinner, expectRefusal, type Reply } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check } from "../driver/server.js";

/** A change or a commit that is ready to be sent. */
interface Rival {
  readonly password: Password;
  send(): Promise<Reply>;
}

async function rivalChange(account: Account): Promise<Rival> {
  const login = await account.logIn();
  const password = account.server.newPassword();
  return { password, send: () => account.tryChange(password.credentials, {}, login) };
}

async function rivalCommit(account: Account): Promise<Rival> {
  const staged = await account.stage();
  return { password: staged.password, send: () => account.tryCommit(staged) };
}

const race = (id: string, what: string, entrants: ((account: Account) => Promise<Rival>)[]) =>
  check(id, { covers: ["CHANGE-5"] }, async (server) => {
    const account = await server.newAccount();
    await repeat(2, async (round) => {
      const rivals: Rival[] = [];
      for (const prepare of round ? entrants.toReversed() : entrants)
        rivals.push(await setUp("prepare a race", () => prepare(account)));
      const winner = await expectOneWinner(
        server,
        rivals.map(({ send }) => send()),
        ["conflict", "invalid-login", "invalid-code"],
        what,
      );
      account.password = (rivals[winner] as Rival).password;
      await account.expectIntact(`after ${what} raced`);
    });
  });

export const changeChecks = [
  check(
    "server/change/replaces-the-record",
    { covers: ["CHANGE-1", "KEYS-1"], hint: "Write kdf, WSUK and the verifier or hash together." },
    async (server) => {
      const account = await server.newAccount();
      await account.change(passwordOfOtherKdf(server));
      await account.expectIntact("after a change");
      await expectNamedKdf(account);
    },
  ),

  check("server/change/kills-the-old-password", { covers: ["CHANGE-1"] }, async (server) => {
    const account = await server.newAccount();
    const old = account.password;
    await account.change();
    await account.expectNoLogin(old, "the password from before a change");
  }),

  check(
    "server/change/is-all-or-nothing",
    { covers: ["CHANGE-1", "ERR-2"], hint: "Validate the whole request before writing any of it." },
    async (server) => {
      const account = await server.newAccount();
      await setUp("change the password", () => account.change());
      const { credentials } = server.newPassword();
      const { srp } = credentials;
      const halves = [
        { ...credentials, WSUK: "01" },
        { ...credentials, ...(srp ? { srp: { ...srp, v: "00".repeat(256) } } : { token: { hash: "00" } }) },
      ];
      for (const half of halves) {
        await expectRefusal(account.tryChange(half), "invalid-request", "a record with one bad half", {
          requirement: "CRED-2",
        });
        await account.expectIntact("after a refused change");
      }
    },
  ),

  check(
    "server/change/keeps-ruk-and-addresses",
    { covers: ["CHANGE-2"], hint: "Update the record's columns alone, and take no RUK from the request." },
    async (server) => {
      const { account, addresses } = await server.accountWithAddresses();
      const RUK = server.random.hex(32);
      const password = server.newPassword();
      await account.change(password, { RUK, credentials: { ...password.credentials, RUK }, addresses: [] });
      await account.expectKeys(await account.renewLogin(), "after a change that held another RUK");
      await account.expectAddresses(addresses, "after a change");
    },
  ),

  scripted("server/change/own-login-goes-on", { covers: ["CHANGE-3"] }, (owner, ask) => {
    owner.does(ask.change());
    owner.getsKeys();
    owner.may(ask.change());
  }),

  scripted("server/change/needs-the-current-wsuk", { covers: ["CHANGE-4", "ERR-2"] }, (owner, ask) => {
    const replaced = owner.password;
    owner.does(ask.change());
    owner.mayNot(ask.change(undefined, replaced));
    owner.isIntact();
  }),

  check("server/change/compares-all-of-the-wsuk", { covers: ["CHANGE-4"] }, async (server) => {
    const account = await server.newAccount();
    const { random, discovery } = server;
    const shapes = Object.values(FRAGILE_BYTES);
    const bare = discovery.wraps.includes("bare") ? [`02${random.hex(48)}`] : [];
    for (const [index, WSUK] of [
      `01${random.hex(80)}`,
      ...shapes.map((shape) => `01${shape(random.hex(80))}`),
      ...bare,
    ].entries()) {
      const password = server.newPassword();
      await setUp("change the password", () =>
        account.change({ ...password, credentials: { ...password.credentials, WSUK } }),
      );
      const otherForm = WSUK.startsWith("02") ? `01${WSUK.slice(2)}`.padEnd(162, "0") : `02${WSUK.slice(2, 98)}`;
      const misses = nearMisses("WrappedKey", WSUK, { everyByte: index === 0 });
      if (bare.length > 0) misses.push(["in the other form", otherForm]);
      const { credentials } = server.newPassword();
      for (const [what, previousWSUK] of misses) {
        const change = account.tryChange(credentials, { previousWSUK });
        await expectRefusal(change, "conflict", `a change whose previousWSUK is the stored one ${what}`);
      }
    }
    await account.change();
  }),

  race("server/change/changes-race", "changes", [rivalChange, rivalChange, rivalChange]),
  race("server/change/races-a-commit", "a change and a commit", [rivalChange, rivalCommit]),
  race("server/reset/stagings-race", "commits of several stagings", [rivalCommit, rivalCommit, rivalCommit]),
];
