import { expect, test } from "vitest";
import { CodeHistory, Codes } from "../../../suites/system/driver/codes.js";
import { html, multipart, openSmtp, plain } from "../../harness/mail/smtp.js";

const CODE = "0f1e2d3c4b5a69788796";

async function codesOf(pattern) {
  const smtp = await openSmtp();
  const system = { deployment: { sink: smtp.sink }, traits: { codes: { reset: { pattern } } } };
  return { ...smtp, codes: new Codes({ system }, new CodeHistory()) };
}

test.each([
  ["HTML alone", html(`key=${CODE}`)],
  ["HTML with entities", html(`<a href="/?a&#x3D;b&amp;key&#x3D;${CODE}">Go</a>`)],
  ["HTML with tags, beside a plain footer", multipart("mixed", html(`key=<b>${CODE}</b>`), plain("Bye"))],
])("a system's code is read from %s, at a domain in A-labels", async (_, message) => {
  const { send, codes } = await codesOf("key=(\\w+)");
  await send("a@xn--bcher-kva.test", message);
  expect(codes.inSink("a@bücher.test", "reset")).toEqual([CODE]);
});

test("a copy of a code is seen in an attachment", async () => {
  const { send, codes } = await codesOf("key=(\\w+)");
  await send("a@x.test", plain(`key=${CODE}`));
  await send("archive@x.test", ["Content-Type: application/json", "Content-Transfer-Encoding: base64", "", btoa(CODE)]);
  expect(codes.otherRecipients(CODE, "a@x.test")).toEqual(["archive@x.test"]);
});
