import { once } from "node:events";
import { connect, Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { MailSink } from "../../../src/harness/mail/mail-sink.js";
import { wholeMail } from "../../../src/harness/mail/whole-mail.js";
import { findEncoded } from "../../../src/harness/search/encodings.js";
import { wrap } from "../search/printers.js";
import { multipart, openSmtp, plain } from "./smtp.js";

test.each([
  [["a@XN--BCHER-KVA.test"]],
  [['"a b"@xn--bcher-kva.test']],
  [['"a>\\"b"@x.test']],
  [["a@[IPv6:0:0::1]"]],
  [["a@x.test", "A@x.test"]],
])("mail for %j is filed under each name as it was written", async (recipients) => {
  const { sink, send } = await openSmtp();
  await send(recipients, plain("text"));
  await send("next@x.test", plain("text"));
  for (const to of recipients) expect(sink.mailsTo(to)).toMatchObject([{ recipients }]);
  expect(sink.mails[1].recipients).toEqual(["next@x.test"]);
});

test("an idle connection is kept for longer than any run", async () => {
  const timeouts = vi.spyOn(Socket.prototype, "setTimeout");
  onTestFinished(() => timeouts.mockRestore());
  await openSmtp();
  expect(timeouts).toHaveBeenCalled();
  expect(Math.min(...timeouts.mock.calls.map(([ms]) => ms))).toBeGreaterThan(24 * 3600 * 1000);
});

test("a sender is greeted with no wait for a timer, unless a check has slowed the sink down", async () => {
  const sink = await MailSink.open();
  onTestFinished(() => sink.close());
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const dial = () => {
    const socket = connect(sink.port, sink.host).on("error", () => {});
    onTestFinished(() => void socket.destroy());
    const heard = [];
    return {
      heard,
      greeted: once(
        socket.on("data", (line) => heard.push(String(line))),
        "data",
      ),
    };
  };
  const check = new AbortController();
  sink.slowDownUntil(check.signal);
  const timers = vi.getTimerCount();
  const slow = dial();
  while (vi.getTimerCount() === timers) await nextTurn();
  check.abort();
  const quick = dial();

  await quick.greeted;
  expect(slow.heard).toEqual([]);
  vi.advanceTimersByTime(100);
  await slow.greeted;
  expect([slow.heard, quick.heard]).toEqual([
    [expect.stringMatching(/^220 .*\r\n$/)],
    [expect.stringMatching(/^220 .*\r\n$/)],
  ]);
});

test.each([
  [["AUTH CRAM-MD5", btoa("user 00")]],
  [[`AUTH XOAUTH2 ${btoa("user=a\x01auth=Bearer b\x01\x01")}`]],
  [[`AUTH PLAIN ${btoa("\0user\0secret")}`]],
])("any login will do: %j", async (lines) => {
  const { say } = await openSmtp();
  const replies = [];
  for (const line of lines) replies.push(await say(line));
  expect(replies.at(-1)).toMatch(/^235/);
});

const SECRET = Buffer.from("8f14e45fceea167a5a36dedd4bea2543c9f0f895fb98ab9159f51fd0297e236d", "hex");
const HEX = SECRET.toString("hex");
const [START, END] = [HEX.slice(0, 31), HEX.slice(31)];
const attached = (...lines) => multipart("mixed", plain("text"), lines);
const inBase64 = (text) => ["Content-Transfer-Encoding: base64", "", wrap(btoa(text), 76, "\r\n")];
const B_WORDS = `=?utf-8?B?${btoa(START)}?=\r\n =?utf-8?b?${btoa(END)}?=`;

test.each([
  ["an attachment", attached("Content-Type: application/json", ...inBase64(`{"the secret of it":"${HEX}"}`))],
  ["a header of two encoded words", [`Subject: ${B_WORDS}`, ...plain("text")]],
  ["a part's header", attached(`Content-Description: =?utf-8?Q?${START}?= =?utf-8?Q?${END}?=`, "", "")],
  [
    "a split file name",
    attached(`Content-Disposition: attachment; filename*0*=utf-8''${START};`, ` filename*1="${END}"`, "", ""),
  ],
  ["an attached mail's header", attached("Content-Type: message/rfc822", ...inBase64(`Subject: ${B_WORDS}\r\n\r\n`))],
  ["the epilogue", [...attached("", ""), HEX]],
  ["flowed text", ["Content-Type: text/plain; format=flowed; delsp=yes", "", `${START} `, END]],
  ["the envelope's parameters", plain("text"), ` ENVID=${HEX}`],
  [
    "a mail that cannot be parsed",
    [
      ...Array.from({ length: 300 }, (_, at) => `Content-Type: multipart/mixed; boundary=b${at}\r\n\r\n--b${at}`),
      "",
      HEX,
    ],
  ],
])("a secret is found in %s", async (_, message, parameters) => {
  const { sink, send } = await openSmtp();
  await send("a@x.test", message, parameters);
  expect(findEncoded(wholeMail(sink.mails[0]), SECRET)).toBeDefined();
});
