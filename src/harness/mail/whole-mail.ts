import type { Mail } from "./mail.js";

const known = new WeakMap<Mail, Buffer>();

/**
 * All of a mail and its envelope, as bytes to search. The search undoes the encodings of parts and headers. It knows no
 * character sets, so the decoded texts are there too.
 */
export function wholeMail(mail: Mail): Buffer {
  const { sender = "", recipients, text, html, source = Buffer.alloc(0) } = mail;
  const whole =
    known.get(mail) ?? Buffer.concat([Buffer.from([sender, ...recipients, text, html, ""].join("\n\n")), source]);
  known.set(mail, whole);
  return whole;
}
