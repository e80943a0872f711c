import { expect, test } from "vitest";
import { Violation } from "../../../src/harness/base/outcomes.js";
import { Mailbox, noteAccountId } from "../../../src/harness/mail/mailbox.js";
import { html, multipart, openSmtp, plain } from "./smtp.js";

const CODE = "0f1e2d3c4b5a69788796a5b4c3d2e1f0";
const MARKED = `verify-code=${CODE}`;
const ADDRESS = "ann+x@xn--bcher-kva.test";
const NEIGHBOUR = "ann@xn--bcher-kva.test";
const ACCOUNT_ID = "ann+id@xn--bcher-kva.test";

/** All mail is there before the wait starts. */
async function codeAfter(mails, others = []) {
  const { sink, send } = await openSmtp();
  const scope = { signal: new AbortController().signal, record: () => ({}) };
  const [mailbox] = [ADDRESS, ...others].map((address) => new Mailbox(address, { sink, mailSeconds: 0.01 }, scope));
  noteAccountId(sink, ACCOUNT_ID);
  for (const [to, message] of mails) await send(to, message);
  return mailbox.nextCode("verify").catch((error) => error);
}

test.each([
  ["both alternatives", multipart("alternative", plain(MARKED), html(MARKED))],
  ["the plain part beside HTML", multipart("mixed", html("Hello"), plain(MARKED))],
  ["the second plain part", multipart("mixed", plain("Hello"), multipart("alternative", plain(MARKED), html("Hi")))],
  ["a mail without a type", ["Subject: a", "", MARKED]],
])("a code is read from %s", async (_, message) => {
  expect(await codeAfter([[ADDRESS, message]])).toBe(CODE);
});

test.each([
  ["HTML alone", ADDRESS, html(MARKED), "HTML part alone"],
  ["HTML beside a plain footer", ADDRESS, multipart("mixed", html(MARKED), plain("Bye")), "HTML part alone"],
  ["one alternative", ADDRESS, multipart("alternative", plain("See the HTML"), html(MARKED)), "HTML part alone"],
  ["the subject", ADDRESS, [`Subject: ${MARKED}`, ...plain("See above")], "not in its text/plain"],
  ["text with another marker", ADDRESS, plain(`verify_code: ${CODE}`), 'follows "verify_code: "'],
  ["a mail to a tidied address", NEIGHBOUR, plain(MARKED), "went to a tidied form"],
  ["a mail to the domain in Unicode", "ann+x@bücher.test", plain(MARKED), "went to a tidied form"],
  ["a mail to the account ID", ACCOUNT_ID, plain(MARKED), "went to the account ID"],
])("a code in %s breaks MAIL-1, and the failure says why", async (_, to, message, cause) => {
  const error = await codeAfter([[to, message]]);
  expect(error).toBeInstanceOf(Violation);
  expect(error.details).toMatchObject({
    requirement: "MAIL-1",
    seen: expect.stringContaining(`a mail to ${to}`),
    diagnosis: expect.stringContaining(cause),
  });
});

test.each([
  ["a notice", ADDRESS, plain("Welcome"), '"Welcome"'],
  ["a code for a stranger", "bob@x.test", plain(MARKED), "no mail to this address; a mail to bob@x.test"],
  ["a code that a near address waits for", NEIGHBOUR, plain(MARKED), `a mail to ${NEIGHBOUR}`],
])("%s is shown, and no cause is named", async (_, to, message, seen) => {
  const { details } = await codeAfter([[to, message]], [NEIGHBOUR]);
  expect(details).toMatchObject({ seen: expect.stringContaining(seen), hint: expect.any(String) });
  expect(details.diagnosis).toBeUndefined();
});
