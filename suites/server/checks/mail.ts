import { fromHex } from "../../../src/crypto/bytes.js";
import { ensure, ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import type { Mail } from "../../../src/harness/mail/mail.js";
import { freshName, type Mailbox } from "../../../src/harness/mail/mailbox.js";
import { describeMail } from "../../../src/harness/mail/missing-mail.js";
import { wholeMail } from "../../../src/harness/mail/whole-mail.js";
import { findEncoded, holdsText, seekerOf } from "../../../src/harness/search/encodings.js";
import { type CodePurpose, findCodes, SUITE_MAIL_DOMAIN } from "../../../src/protocol/mail.js";
import { DISCOVERY_PATH } from "../../../src/protocol/routes.js";
import { wholeAnswer } from "../../shared/secrets/whole-answer.js";
import { everyAnswer } from "../cases/values/answers.js";
import type { Headers } from "../driver/api.js";
import { expectSuccess, type Reply, summarize } from "../driver/reply.js";
import { serverCheck as check, type Server } from "../driver/server.js";

/** A request that sends a mail, ready to go. */
interface Occasion {
  readonly purpose: CodePurpose;
  readonly mailbox: Mailbox;
  send(headers?: Headers): Promise<Reply>;
}

/** The signs in the address are those that a careless mailer strips or splits at. */
const oddMailbox = (server: Server): Mailbox => server.newMailbox(`${freshName()}.o'x+y@${SUITE_MAIL_DOMAIN}`);

const OCCASIONS: Record<string, (server: Server, mailbox: Mailbox) => Promise<Occasion>> = {
  async create(server, mailbox) {
    const { createRequest } = server.draftAccount({ mailbox });
    return { purpose: "verify", mailbox, send: (headers) => server.api.post("create", createRequest, headers) };
  },
  async add(server, mailbox) {
    const { login } = await server.newAccount();
    const body = { address: mailbox.address, recovery: true };
    return { purpose: "verify", mailbox, send: (headers) => login.send("addAddress", body, headers) };
  },
  async staging(server, mailbox) {
    const account = await server.newAccount({ mailbox });
    return {
      purpose: "reset",
      mailbox,
      send: (headers) => account.tryStage(server.newPassword().credentials, {}, headers),
    };
  },
};

async function provoke({ purpose, mailbox, send }: Occasion): Promise<{ reply: Reply; code: string; mail: Mail }> {
  const reply = await send();
  await expectSuccess(reply, "a correct request");
  const position = mailbox.mails.length - mailbox.unread.length;
  const code = await mailbox.nextCode(purpose);
  return { reply, code, mail: mailbox.mails[position] as Mail };
}

const onEachOccasion =
  (
    judge: (occasion: Occasion, name: string, server: Server) => Promise<void>,
    mailboxFor = (server: Server) => server.newMailbox(),
  ) =>
  async (server: Server) => {
    for (const [name, prepare] of Object.entries(OCCASIONS))
      await judge(await prepare(server, mailboxFor(server)), name, server);
  };

/** Each route is tried with a new address and then again with the same one, since a resend often has code of its own. */
const ignoresHeader = (header: string, headersFor: (host: string, turn: number) => Headers) =>
  check(
    `server/mail/ignores-${header}-header`,
    { covers: ["MAIL-3"], hint: "Take the host for links and senders from the configuration." },
    onEachOccasion(async (occasion, name, server) => {
      const { url, sink } = server.target.deployment;
      const { hostname, port } = new URL(url);
      const label = freshName();
      const { length: earlier } = sink.mails;
      const foreign = `${label}.${SUITE_MAIL_DOMAIN}`;
      const foreignPort = port === "61987" ? ":61988" : ":61987";
      // The last two pass a test of the host's name alone, and of how it starts.
      const hosts = [foreign, hostname + foreignPort, `${hostname.replace(/[[\]:]/g, "")}.${foreign}:${port || 443}`];
      for (const [turn, host] of hosts.entries()) {
        const reply = await occasion.send(headersFor(host, turn));
        if (reply.status >= 400 && reply.status < 500) continue;
        ensure(reply.status === 200, `The server neither served nor refused a foreign ${header} header.`, {
          seen: summarize(reply),
        });
        await occasion.mailbox.next();
      }
      // A server that remembers the host, from whichever request, puts it in later mail to anyone.
      await server.api.send({ method: "GET", path: DISCOVERY_PATH, headers: headersFor(foreign, 0) }, "Discovery");
      await setUp("have a mail sent", () => provoke(occasion));
      const findLabel = seekerOf(label);
      const ensureUnused = () => {
        const own = sink
          .mailsTo(occasion.mailbox.address)
          .find((mail) => findLabel(wholeMail(mail)) || holdsText(wholeMail(mail), foreignPort));
        ensure(!own, `The mail of a ${name} holds the request's ${header} header, or its port.`, {
          seen: own && `${findLabel(wholeMail(own)) ? foreign : foreignPort} in ${describeMail(own)}`,
        });
        const other = sink.mails.slice(earlier).find((mail) => findLabel(wholeMail(mail)));
        ensure(!other, `A mail to ${other?.recipients} holds the ${header} header of an earlier request.`, {
          seen: other && `${foreign} in ${describeMail(other)}`,
        });
      };
      ensureUnused();
      server.scope.atEnd(ensureUnused);
    }),
  );

export const mailChecks = [
  ...Object.entries(OCCASIONS).map(([name, prepare]) =>
    check(`server/mail/${name}-sends-one-code`, { covers: ["MAIL-1"] }, async (server) => {
      const occasion = await prepare(server, server.newMailbox());
      const { mail } = await provoke(occasion);
      const other = occasion.purpose === "verify" ? "reset" : "verify";
      ensure(findCodes(other, mail.text).length === 0, `The mail also holds a ${other} code.`, {
        seen: describeMail(mail),
      });
      await server.onceMailHasSettled(() =>
        ensure(occasion.mailbox.unread.length === 0, `One ${name} sent more than one mail with a code.`, {
          seen: [mail, ...occasion.mailbox.unread].slice(0, 3).map(describeMail).join("; "),
        }),
      );
    }),
  ),

  check(
    "server/mail/goes-to-the-address-alone",
    { covers: ["MAIL-2", "MAIL-4"], hint: "Set the envelope yourself, with no copy to anyone." },
    onEachOccasion(async (occasion, name, server) => {
      const { sink } = server.target.deployment;
      const { length: earlier } = sink.mails;
      const { mail, code } = await provoke(occasion);
      const findCode = seekerOf(fromHex(code));
      const { address } = occasion.mailbox;
      ensureEqual(mail.recipients, [address], `The mail of a ${name} has other recipients.`);
      await server.onceMailHasSettled(() => {
        const copy = sink.mails
          .slice(earlier)
          .find((each) => each.recipients.some((to) => to !== address) && findCode(wholeMail(each)));
        ensure(!copy, `A copy of the code of a ${name} went to another address.`, {
          seen: copy?.recipients.join(", "),
        });
      });
    }, oddMailbox),
  ),

  check(
    "server/mail/uses-smtputf8",
    { covers: ["MAIL-2"], hint: "Add the SMTPUTF8 parameter to MAIL FROM, or a relay may refuse the recipient." },
    onEachOccasion(
      async (occasion, name) => {
        const { mail } = await provoke(occasion);
        ensure(mail.smtpUtf8, `The mail of a ${name} went to a local part beyond ASCII without SMTPUTF8.`, {
          seen: describeMail(mail),
        });
      },
      (server) => server.newMailbox(`${freshName()}é@${SUITE_MAIL_DOMAIN}`),
    ),
  ),

  ignoresHeader("host", (host) => ({ host })),
  // A server may believe these only when the request looks as if it came through a proxy, or only as a list.
  ignoresHeader("x-forwarded-host", (host, turn) => ({
    "x-forwarded-host": turn === 2 ? `${host}, ${host}` : host,
    ...(turn > 0 && { "x-forwarded-for": "127.0.0.1", "x-forwarded-proto": "https" }),
  })),
  ignoresHeader("forwarded", (host, turn) => ({
    forwarded: turn > 0 ? `for=127.0.0.1;proto=https;host="${host}"` : `host=${host};proto=https`,
  })),

  check(
    "server/mail/code-is-not-in-the-response",
    { covers: ["MAIL-4"], hint: "Remove the debugging field or header." },
    onEachOccasion(async (occasion, name) => {
      for (const which of ["first", "repeated"]) {
        const { reply, code } = await provoke(occasion);
        const encoding = findEncoded(wholeAnswer(reply), fromHex(code));
        ensure(!encoding, `The answer to a ${which} ${name} holds the mailed code, as ${encoding}.`);
      }
    }),
  ),

  check(
    "server/mail/code-is-in-no-later-answer",
    { covers: ["MAIL-4"], hint: "Let no error say what was expected, and no answer hold a whole row.", searches: true },
    async (server) => {
      const { replies, echoes, addresses } = await everyAnswer(server);
      await server.onceMailHasSettled(() => {
        const texts = addresses.flatMap((address) => server.newMailbox(address).mails.map(({ text }) => text));
        const codes = texts.flatMap((text) => [...findCodes("verify", text), ...findCodes("reset", text)]);
        const judged = replies.filter((reply) => !echoes.includes(reply));
        const all = Buffer.concat(judged.map(wholeAnswer));
        const leaked = codes.map((code) => Buffer.from(code, "hex")).find((code) => findEncoded(all, code));
        const leak = leaked && judged.find((reply) => findEncoded(wholeAnswer(reply), leaked));
        ensure(!leak, `The ${leak && summarize(leak)} holds a mailed code.`);
      });
    },
  ),

  check(
    "server/mail/code-is-not-in-the-list",
    { covers: ["MAIL-4"], hint: "List the address and its two flags, not the whole row." },
    async (server) => {
      const account = await server.newAccount();
      const { code } = await account.addUnverified();
      const reply = await account.login.send("listAddresses", {});
      await expectSuccess(reply, "a correct request");
      ensure(!findEncoded(wholeAnswer(reply), fromHex(code)), "The list of addresses holds a mailed code.");
    },
  ),

  check(
    "server/mail/secret-is-not-in-the-mail",
    { covers: ["MAIL-4"], hint: "With the secret in the mail, answering a stranger's staging would commit it." },
    async (server) => {
      const account = await server.newAccount();
      const { request } = await account.stage();
      await server.onceMailHasSettled(() => {
        const mails = server.target.deployment.sink.mailsTo(account.address);
        const encoding = findEncoded(Buffer.concat(mails.map(wholeMail)), fromHex(request.secret));
        ensure(!encoding, `A mail holds the staging's secret, as ${encoding}.`);
      });
    },
  ),
];
