import { toHex } from "../../../src/crypto/bytes.js";
import { ensure } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import { SUITE_MAIL_DOMAIN as DOMAIN } from "../../../src/protocol/mail.js";
import { show } from "../../shared/rules/json-text.js";
import { NUMERIC_DOMAINS, optionalSpaces } from "../../shared/rules/wire-forms.js";
import { expectCertifies } from "../cases/values/certificate.js";
import { forbidStrayMail, mailsToKinOf, nextExactCode } from "../cases/values/mails.js";
import { codeOf, expectRefusal, expectSuccess, type Reply } from "../driver/reply.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { userKey } from "../driver/user-key.js";

/** The result, unless the server uses its leave to refuse the address. It may do so on any route. */
async function ifAccepted<Answer extends Reply>(pending: Promise<Answer>, what: string) {
  const reply = await pending;
  if (codeOf(reply) !== "invalid-request") return expectSuccess<Answer["schema"]>(reply, what);
  return void (await expectRefusal(reply, "invalid-request", what));
}

const withSpaces = (name: string, spaces: string): string => `${spaces}${name}${spaces}x${spaces}@${DOMAIN}`;

/** Says whether the server took the address. */
async function expectAddedExactly(owner: Account, address: string): Promise<boolean> {
  const { server, login } = owner;
  const what = `an add of ${show(address)}`;
  const held = await owner.addresses();
  const isAccepted = Boolean(await ifAccepted(login.send("addAddress", { address, recovery: false }), what));
  if (!isAccepted) return false;
  if (address.endsWith(DOMAIN)) await nextExactCode(server, server.newMailbox(address), "verify");
  forbidStrayMail(server, address);
  await owner.expectAddresses([...held, { address, verified: false, recovery: false }], `after ${what}`);
  await ifAccepted(login.send("removeAddress", { address }), `a remove of ${show(address)}`);
  return true;
}

/** The address is an account's ID and first address. Its `twin`, which has no white space, is not. */
async function expectServedExactly(server: Server, address: string, twin: string): Promise<void> {
  const { api, methods } = server;
  const account = server.draftAccount({ mailbox: server.newMailbox(address) });
  const on = (request: string) => `${request} for ${show(address)}`;
  if (!(await ifAccepted(api.post("create", account.createRequest), on("a create")))) return;
  const code = await nextExactCode(server, account.mailbox, "verify");
  const start = (accountId: string) =>
    api.post(methods[0] === "token" ? "tokenStart" : "srpStart", { accountId, method: methods[0] });
  if (!(await ifAccepted(start(address), on("a start")))) return;
  const { s } = Object((await start(twin)).value);
  ensure(s !== toHex(account.password.s), `The server gave the salt of ${show(address)} to ${show(twin)}.`);
  const login = await account.renewLogin();
  if (!(await ifAccepted(account.tryVerify(account.mailbox, code), on("the mailed code")))) return;
  await account.expectAddresses([{ address, verified: true, recovery: true }], `after ${on("a create")}`);

  const signing = { address, publicKey: await userKey(), lifetimeSeconds: 60 };
  const signed = await ifAccepted(login.send("signCertificate", signing), on("a certificate request"));
  if (signed) await expectCertifies(server, signed.certificate, signing, on("a request"));
  const forTwin = login.send("signCertificate", { ...signing, address: twin });
  await expectRefusal(forTwin, "address-unverified", `a certificate for ${show(twin)} by ${show(address)}`);

  const { credentials } = server.newPassword();
  await account.tryStage(credentials, { address: twin });
  const staged = await ifAccepted(account.tryStage(credentials), on("a staging"));
  if (staged) await nextExactCode(server, account.mailbox, "reset");
  forbidStrayMail(server, address);
  server.scope.atEnd(() =>
    ensure(mailsToKinOf(server, address).length <= (staged ? 2 : 1), `A staging through ${show(twin)} sent a code.`),
  );
}

export const optionalAddressCheck = check(
  "server/text/keeps-what-it-may-refuse",
  {
    covers: ["TEXT-3", "MAIL-2"],
    hint: "If your mail library trims or rewrites such an address, refuse it: see spec/text.md#addresses.",
    searches: true,
  },
  async (server) => {
    const owner = await server.newAccount();
    // One by one, since a server may refuse some and not others.
    const accepted: string[] = [];
    for (const space of optionalSpaces()) {
      if (await expectAddedExactly(owner, withSpaces(freshName(), space))) accepted.push(space);
    }
    for (const domain of NUMERIC_DOMAINS) await expectAddedExactly(owner, `${freshName()}@${domain}`);
    // Every platform trims an em space. The other routes may accept what an add refuses.
    const space = accepted.includes("\u2003") ? "\u2003" : (accepted[0] ?? "\u2003");
    const name = freshName();
    await expectServedExactly(server, `${space}${name}${space}@${DOMAIN}`, `${name}@${DOMAIN}`);
    await server.onceMailHasSettled(() => {});
    return `The server accepts ${accepted.length} of ${optionalSpaces().length} kinds of white space in an address.`;
  },
);
