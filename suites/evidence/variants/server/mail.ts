import { randomInt } from "node:crypto";
import { randomBytes, toHex } from "../../../../src/crypto/bytes.js";
import { markCode } from "../../../../src/protocol/mail.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { composingMailer } from "../../alterations/server-mailer.js";
import { everyNth, type Trait } from "./trait.js";

/** Written out, so that no mail library chooses the form. */
const rawMail = (lines: (text: string) => string[]): Trait => ({
  mailer: composingMailer(({ to: address, text }) => ({
    envelope: { from: "accounts@localhost", to: { name: "", address } },
    raw: ["Subject: =?utf-8?Q?Cl=C3=A9?=", "MIME-Version: 1.0", ...lines(text), ""].join("\r\n"),
  })),
});

const inLines = (text: string, width: number): string[] => text.match(new RegExp(`.{1,${width}}`, "g")) ?? [];

/** The plain text is base64 of UTF-16, after the HTML, in a multipart inside another. */
export const multipartMail = rawMail((text) => [
  'Content-Type: multipart/mixed; boundary="outer"',
  "",
  "--outer",
  'Content-Type: multipart/alternative; boundary="inner"',
  "",
  "--inner",
  "Content-Type: text/html",
  "",
  "<p>Your code is in the plain text.</p>",
  "--inner",
  "Content-Type: text/plain; charset=utf-16le",
  "Content-Transfer-Encoding: base64",
  "",
  ...inLines(Buffer.from(text, "utf16le").toString("base64"), 76),
  "--inner--",
  "--outer",
  "Content-Type: image/gif",
  "Content-Disposition: attachment; filename=logo.gif",
  "Content-Transfer-Encoding: base64",
  "",
  "R0lGODlh",
  "--outer--",
]);

/** Its soft line breaks fall inside the marker and the code. */
export const quotedPrintableMail = rawMail((text) => {
  const escaped = (line: string) => line.replace(/[= ]/g, (sign) => (sign === "=" ? "=3D" : "=20"));
  return [
    "Content-Type: text/plain; charset=iso-8859-1",
    "Content-Transfer-Encoding: Quoted-Printable",
    "",
    "Ch=E8re cliente,",
    ...text.split("\n").map((line) => inLines(line, 9).map(escaped).join("=\r\n")),
  ];
});

/** Codes of 32 bytes with a fixed start, which stand in two links. */
export const codesInLinks: Trait = {
  alter({ codes }) {
    wrapPart(codes, "draw", () => () => `0001${toHex(randomBytes(30))}`);
    wrapPart(codes, "compose", (compose) => (purpose, to, code) => {
      const marked = markCode(purpose, code);
      const text = `Open <https://id.example/?${marked}&lang=en>,\nor else id.example/#${marked}.\n`;
      return { ...compose(purpose, to, code), text };
    });
  },
};

/** Mail follows the answer from a queue that keeps no order, and now and then takes seconds. */
export const lateMail: Trait = {
  alter({ mailer, logFault }) {
    const isStuck = everyNth(200);
    wrapPart(mailer, "send", (send) => async (letter) => {
      setTimeout(() => send(letter).catch(logFault), isStuck() ? 2000 : randomInt(60)).unref();
    });
  },
};

/** A mail without a code comes before each one that has one, and after each new record. */
export const notices: Trait = {
  alter({ accounts, mailer, store, logFault }) {
    const send = mailer.send.bind(mailer);
    const notify = (to: string, text: string) => send({ to, subject: "About your account", text });
    wrapPart(mailer, "send", () => async (letter) => {
      await notify(letter.to, "A code is on its way.\n");
      await send(letter);
    });
    wrapPart(accounts, "install", (install) => (instance, credentials) => {
      install(instance, credentials);
      for (const { address, verified } of store.addresses.list(instance)) {
        if (verified) notify(address, "Your password was changed.\n").catch(logFault);
      }
    });
  },
};
