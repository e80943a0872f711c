import { domainToUnicode } from "node:url";
import type { Address } from "../../../../src/crypto/text.js";
import { markCode, SUITE_MAIL_DOMAIN } from "../../../../src/protocol/mail.js";
import type { RouteName } from "../../../../src/protocol/routes.js";
import type { Answer } from "../../../../src/server/answer.js";
import type { Letter } from "../../../../src/server/mailer.js";
import type { Parts } from "../../../../src/server/parts.js";
import type { Call } from "../../../../src/server/router.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { bareMailer } from "../../alterations/bare-mailer.js";
import { requestLocal } from "../../alterations/request-local.js";
import { composingMailer } from "../../alterations/server-mailer.js";
import type { Fault } from "./fault.js";
import { withoutTag } from "./text.js";

const ARCHIVE = `archive@${SUITE_MAIL_DOMAIN}`;

/** What one request has done so far. */
interface Handling {
  readonly call: Call;
  route?: RouteName;
  code?: string;
  secret?: string;
}

/** Gives the function that tells of the request under way. */
function followRequests({ codes, reset, router }: Parts, finish = (answer: Answer, _handling: Handling) => answer) {
  const storage = requestLocal<Handling>();
  const current = () => storage.getStore() as Handling;
  wrapPart(
    router,
    "answer",
    (answer) => (call) => storage.run({ call }, async () => finish(await answer(call), current())),
  );
  wrapPart(router, "perform", (perform) => (route, body, loginId) => {
    current().route = route;
    return perform(route, body, loginId);
  });
  wrapPart(codes, "draw", (draw) => () => Object.assign(current(), { code: draw() }).code);
  wrapPart(reset, "drawSecret", (draw) => () => Object.assign(current(), { secret: draw() }).secret);
  return current;
}

/** Sends what `letters` makes of each mail. */
const sending = (letters: (letter: Letter, handling: Handling) => Letter[]) => (parts: Parts) => {
  const current = followRequests(parts);
  wrapPart(parts.mailer, "send", (send) => async (letter) => {
    for (const each of letters(letter, current())) await send(each);
  });
};

const appending = (line: (handling: Handling) => string | undefined | false) =>
  sending((letter, handling) => [{ ...letter, text: `${letter.text}\n${line(handling) || ""}\n` }]);

const linkingTo = (header: string, hostIn = (value: string): string | undefined => value): Fault => ({
  id: `mail/link-from-${header}-header`,
  fault: `The link in a mail is built from the request's ${header} header.`,
  breaks: ["MAIL-3"],
  alter: appending(({ call, code }) => `https://${hostIn(String(call.headers[header] ?? "")) || "localhost"}/#${code}`),
});

const requestHost = requestLocal<string>();

export const mailFaults: Fault[] = [
  {
    id: "mail/create-sends-twice",
    fault: "A create mails its code from two places.",
    breaks: ["MAIL-1"],
    alter: sending((letter, { route }) => (route === "create" ? [letter, letter] : [letter])),
  },
  {
    id: "mail/add-sends-nothing",
    fault: "An add stores its code and never mails it.",
    breaks: ["MAIL-1"],
    alter: sending((letter, { route }) => (route === "addAddress" ? [] : [letter])),
  },
  {
    id: "mail/reset-has-both-markers",
    fault: "The reset mail ends in the link of the verify mail's template.",
    breaks: ["MAIL-1"],
    alter: appending(({ route, code = "" }) => route === "stageReset" && `/?${markCode("verify", code)}`),
  },
  {
    id: "mail/reset-is-html-only",
    fault: "The reset mail has no text/plain part.",
    breaks: ["MAIL-1"],
    mailer: composingMailer(({ text }) =>
      text.includes(markCode("reset", "")) ? { html: `<p>${text}</p>` } : { text },
    ),
  },
  {
    id: "mail/code-is-in-the-html-part-alone",
    fault: "The reset mail has its code in the HTML, and a footer as its only plain text.",
    breaks: ["MAIL-1"],
    mailer: composingMailer(({ text }) =>
      text.includes(markCode("reset", ""))
        ? {
            html: `<p>${text}</p>`,
            attachments: [{ content: "Sent by a robot.", contentType: "text/plain", contentDisposition: "inline" }],
          }
        : { text },
    ),
  },
  {
    id: "mail/has-a-blind-copy",
    fault: "Each mail has the operator's archive as a second recipient.",
    breaks: ["MAIL-2"],
    mailer: composingMailer(({ text }) => ({ text, bcc: ARCHIVE })),
  },
  {
    id: "mail/goes-to-a-tidied-address",
    fault: "Its mailer drops the +tag, so the code reaches another mailbox.",
    breaks: ["MAIL-2"],
    alter: sending((letter) => [{ ...letter, to: withoutTag(letter.to) }]),
  },
  {
    id: "mail/lacks-smtputf8",
    fault: "It sends a local part beyond ASCII without SMTPUTF8, which real relays refuse.",
    breaks: ["MAIL-2"],
    mailer: bareMailer({ smtpUtf8: false }),
  },
  linkingTo("host"),
  linkingTo("x-forwarded-host"),
  linkingTo("forwarded", (value) => /host=([^;]+)/.exec(value)?.[1]),
  {
    id: "mail/is-copied-to-an-archive",
    fault: "A second mail takes each code to the operator's archive.",
    breaks: ["MAIL-4"],
    alter: sending((letter) => [letter, { ...letter, to: ARCHIVE }]),
  },
  {
    id: "mail/code-is-in-a-header",
    fault: "A header that was meant for tests gives the code to whoever asked for it.",
    breaks: ["MAIL-4"],
    alter: (parts) =>
      followRequests(parts, (answer, { code }) => ({
        ...answer,
        headers: { ...answer.headers, ...(code && { "x-debug-code": code }) },
      })),
  },
  {
    id: "mail/code-is-in-the-list",
    fault: "The list of addresses has each whole row, with its open code.",
    breaks: ["MAIL-4"],
    alter({ addresses, codes }) {
      const mailed = new Map<string, string>();
      wrapPart(codes, "compose", (compose) => (purpose, to, code) => {
        mailed.set(to, code);
        return compose(purpose, to, code);
      });
      wrapPart(addresses, "list", (list) => (loginId) => ({
        addresses: list(loginId).addresses.map((entry) => ({ ...entry, code: mailed.get(entry.address) })),
      }));
    },
  },
  {
    id: "mail/link-holds-the-secret",
    fault: "The reset mail's link holds the secret too, so one click commits a stranger's staging.",
    breaks: ["MAIL-4"],
    alter: appending(({ secret }) => secret && `https://localhost/reset?secret=${secret}`),
  },
  {
    id: "mail/notice-holds-the-secret",
    fault: "A second mail, without a code, tells of the staging and names it by its secret.",
    breaks: ["MAIL-4"],
    alter: sending((letter, { secret }) =>
      secret ? [letter, { ...letter, text: `A reset was asked for. Its reference is ${secret}.\n` }] : [letter],
    ),
  },
  {
    id: "mail/attachment-holds-the-secret",
    fault: "The reset mail has the staging attached as JSON, with its secret.",
    breaks: ["MAIL-4"],
    mailer: composingMailer(({ text, subject }) => ({
      text,
      subject: "Your code",
      attachments: [{ filename: "request.json", content: subject }],
    })),
    alter: sending((letter, { secret }) => [{ ...letter, subject: JSON.stringify({ purpose: "reset", secret }) }]),
  },
  {
    id: "mail/sender-from-host-header",
    fault: "The envelope's sender, to which bounces go, is at the request's host.",
    breaks: ["MAIL-3"],
    mailer: bareMailer({ sender: () => `accounts@${requestHost.getStore()?.replace(/:.*/, "")}` }),
    alter: ({ router }) =>
      wrapPart(router, "answer", (answer) => (call) => requestHost.run(String(call.headers.host), answer, call)),
  },
  {
    id: "mail/port-from-host-header",
    fault: "The link in a mail has the configured name, and the port of the request's host.",
    breaks: ["MAIL-3"],
    alter: appending(({ call }) => `https://localhost${/:\d+$/.exec(String(call.headers.host)) ?? ""}/`),
  },
  {
    id: "mail/recipient-is-trimmed",
    fault: "It accepts white space in an address, which its mailer trims.",
    breaks: ["MAIL-2"],
    mailer: bareMailer(),
    alter(parts) {
      const { input } = parts;
      wrapPart(
        input,
        "address",
        (parse) => (text) => (/^\u2003.*@/.test(text) ? (input.accountId(text) as Address) : parse(text)),
      );
      sending((letter) => [{ ...letter, to: letter.to.trim() }])(parts);
    },
  },
  {
    id: "mail/a-labels-are-decoded",
    fault: "Its mailer writes the recipient's domain in Unicode.",
    breaks: ["MAIL-2"],
    mailer: bareMailer(),
    alter: sending((letter) => [
      { ...letter, to: letter.to.replace(/(?<=@)xn--.*/, (domain) => domainToUnicode(domain)) },
    ]),
  },
];
