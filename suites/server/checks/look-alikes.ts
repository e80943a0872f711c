import { toHex } from "../../../src/crypto/bytes.js";
import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import type { ProblemCode } from "../../../src/protocol/problems.js";
import { type Family, families, type IdentityKind, type LookAlike, mayBeRefused } from "../../shared/rules/families.js";
import { show } from "../../shared/rules/json-text.js";
import { passwordOfOtherKdf } from "../cases/values/kdfs.js";
import { mailsToKinOf } from "../cases/values/mails.js";
import type { AccountOptions } from "../driver/account.js";
import { expectRefusal, expectSuccess, type Reply } from "../driver/reply.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, Server } from "../driver/server.js";
import { userKey } from "../driver/user-key.js";

const describe = ({ stored }: Family, { text, way }: LookAlike): string =>
  `${show(text)} (tried beside ${show(stored)}, as a test for ${way})`;

const expectNotFound = (reply: Reply | Promise<Reply>, codes: ProblemCode[], { text }: LookAlike, what: string) =>
  expectRefusal(reply, mayBeRefused(text) ? [...codes, "invalid-request"] : codes, what);

/** The result of a decoy, if the server gives those. */
async function decoyOf<Answer extends Reply>(pending: Promise<Answer>, alike: LookAlike, what: string) {
  const reply = await pending;
  if (reply.status === 200) return expectSuccess<Answer["schema"]>(reply, what);
  return void (await expectNotFound(reply, ["unknown-account"], alike, what));
}

const ownerOf = (server: Server, { stored }: Family): AccountOptions =>
  stored.includes("@") ? { mailbox: server.newMailbox(stored) } : { accountId: stored };

/** Side by side, since a server may make each account wait. Each family draws from a stream of its own. */
async function forEachFamily(
  server: Server,
  kind: IdentityKind,
  work: (server: Server, family: Family) => Promise<void>,
) {
  const { target, scope, random, depth, concurrency } = server;
  const queue = families(kind, freshName, random, depth)
    .map((family) => [new Server(target, { ...scope, random: random.fork() }), family] as const)
    .values();
  const lane = async () => {
    for (const [own, family] of queue) await work(own, family);
  };
  await Promise.all(Array.from({ length: concurrency }, lane));
}

async function expectNoSrpStart({ server, password }: Account, family: Family): Promise<void> {
  const methods = server.methods.filter((method) => method !== "token");
  for (const [turn, alike] of family.alikes.entries()) {
    const what = `an SRP start for ${describe(family, alike)}`;
    const request = { accountId: alike.text, method: methods[turn % methods.length] };
    const decoy = await decoyOf(server.api.post("srpStart", request), alike, what);
    ensure(decoy?.s !== toHex(password.s), `The server gave the account's salt to ${what}.`);
  }
}

async function expectNoTokenLogin(owner: Account, family: Family): Promise<void> {
  const { server } = owner;
  const { kdf } = passwordOfOtherKdf(server).credentials;
  await setUp("change to a token record", () => owner.change(server.newPassword({ method: "token", kdf })));
  for (const alike of family.alikes) {
    const [accountId, whom] = [alike.text, describe(family, alike)];
    const finish = server.api.post("tokenFinish", { accountId, S1: toHex(owner.password.S1) });
    await expectNotFound(finish, ["invalid-proof", "unknown-account"], alike, `the account's S1 for ${whom}`);
    const start = () => decoyOf(server.api.post("tokenStart", { accountId }), alike, `a token start for ${whom}`);
    if ((await start())?.kdf !== owner.password.credentials.kdf || owner.password.credentials.kdf === "standard")
      continue;
    // A decoy might name that KDF by chance, but it would not follow the account to another.
    await setUp("change the KDF", () => owner.change(server.newPassword({ method: "token" })));
    ensure((await start())?.kdf === kdf, `The server gave the account's KDF to a token start for ${whom}.`);
  }
}

async function expectOtherAccounts(owner: Account, family: Family): Promise<void> {
  const { server } = owner;
  if (owner.password.method !== "token") await expectNoSrpStart(owner, family);
  if (server.methods.includes("token")) await expectNoTokenLogin(owner, family);
  for (const alike of family.alikes.filter(({ text }) => !mayBeRefused(text))) {
    const twin = server.draftAccount(ownerOf(server, { ...family, stored: alike.text }));
    const what = `a create for ${describe(family, alike)}`;
    await expectSuccess(server.api.post("create", twin.createRequest), what);
    await owner.expectKeys(owner.login, `after ${what}`);
  }
  await owner.expectIntact(`beside accounts that look like ${show(family.stored)}`);
}

async function expectOtherAddress(owner: Account, alike: LookAlike, whom: string): Promise<void> {
  const { login } = owner;
  const { text: address } = alike;
  const own = { address: owner.address, verified: true, recovery: true };
  const signing = { address, publicKey: await userKey(), lifetimeSeconds: 60 };
  const expectNoCertificate = () =>
    expectNotFound(login.send("signCertificate", signing), ["address-unverified"], alike, `a certificate for ${whom}`);
  await expectNoCertificate();
  const marking = login.send("markAddress", { address, recovery: true });
  await expectNotFound(marking, ["unknown-address"], alike, `a mark of ${whom}`);
  await expectNotFound(login.send("removeAddress", { address }), ["unknown-address"], alike, `a remove of ${whom}`);
  if (mayBeRefused(address)) return;
  // With both in the account, a write that finds its row loosely reaches the wrong one.
  await login.call("addAddress", { address, recovery: true }, `an add of ${whom}`);
  await expectNoCertificate();
  await login.call("markAddress", { address, recovery: false }, `a mark of ${whom}`);
  await owner.expectAddresses(
    [own, { address, verified: false, recovery: false }],
    `after an add and a mark of ${whom}`,
  );
  await login.call("removeAddress", { address }, `a remove of ${whom}`);
  await owner.expectAddresses([own], `after a remove of ${whom}`);
}

async function expectNoReset(server: Server, family: Family): Promise<void> {
  const owner = await server.newAccount(ownerOf(server, family));
  const honest = await setUp("stage an honest reset", () => owner.stage());
  const fields = family.stored.includes("@") ? ["address", "accountId"] : ["accountId"];
  const { credentials } = server.newPassword();
  const tried: string[] = [];
  const ensureNoMail = (what: string) => {
    const [, , surplus] = mailsToKinOf(server, owner.address);
    ensure(!surplus, `A code was mailed after ${what}.`, { seen: `a mail to ${show(surplus?.recipients)}` });
  };
  for (const field of fields) {
    for (const alike of family.alikes) {
      const what = `a staging whose ${field} is ${describe(family, alike)}`;
      const decoy = await decoyOf(owner.tryStage(credentials, { [field]: alike.text }), alike, what);
      tried.push(alike.way);
      ensureNoMail(`${what}, or one just before it`);
      if (decoy && alike === family.alikes.at(-1)) {
        const commit = owner.tryCommit(honest, { secret: decoy.secret });
        await expectRefusal(commit, "invalid-code", `a commit with the secret of ${what}`);
      }
    }
  }
  await expectSuccess(owner.tryCommit(honest), "an honest commit after stagings for look-alikes");
  server.scope.atEnd(() =>
    ensureNoMail(`stagings for what these take for ${show(family.stored)}: ${[...new Set(tried)].join("; ")}`),
  );
}

const hint = "Compare with a binary collation, and do not fold, normalize or strip anything.";

export const lookAlikeChecks = [
  check("server/text/tells-usernames-apart", { covers: ["TEXT-3"], hint, searches: true }, (server) =>
    forEachFamily(server, "username", async (own, family) =>
      expectOtherAccounts(await own.newAccount(ownerOf(own, family)), family),
    ),
  ),

  check("server/text/tells-addresses-apart", { covers: ["TEXT-3", "CREATE-2"], hint, searches: true }, (server) =>
    forEachFamily(server, "address", async (own, family) => {
      const { account: owner, code } = await own.pendingAccount(ownerOf(own, family));
      for (const alike of family.alikes) {
        const whom = describe(family, alike);
        for (const field of ["accountId", "address"]) {
          const create = own.api.post("create", { ...owner.createRequest, [field]: alike.text });
          await expectRefusal(create, "invalid-request", `a create whose ${field} alone is ${whom}`, {
            requirement: "CREATE-2",
          });
        }
        const verify = owner.login.send("verifyAddress", { address: alike.text, code });
        await expectNotFound(verify, ["invalid-code"], alike, `the address's code for ${whom}`);
      }
      await setUp("verify the address", () => expectSuccess(owner.tryVerify(owner.mailbox, code), "the mailed code"));
      for (const alike of family.alikes) await expectOtherAddress(owner, alike, describe(family, alike));
      await expectOtherAccounts(owner, family);
    }),
  ),

  check(
    "server/reset/not-through-look-alike",
    { covers: ["RESET-2", "TEXT-3"], hint, searches: true },
    async (server) => {
      for (const kind of ["address", "username"] as const) await forEachFamily(server, kind, expectNoReset);
      await server.onceMailHasSettled(() => {});
    },
  ),
];
