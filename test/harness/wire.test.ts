import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { MailSink } from "../../src/harness/mail/mail-sink.js";
import { HttpClient } from "../../src/harness/network/http-client.js";
import { bareMailer } from "../../suites/evidence/alterations/bare-mailer.js";

test.each(["\u2003a\u3000@x.test", "a\u200b\ufeff@x.test", "a@xn--bcher-kva.test", "$1$&@127.1"])(
  "the sink reports the recipient %j as it was written",
  async (to) => {
    const sink = await MailSink.open();
    onTestFinished(() => sink.close());
    await bareMailer()(`smtp://${sink.host}:${sink.port}`).send({ to, subject: "", text: "text\n" });
    expect(sink.mails).toMatchObject([{ sender: "accounts@localhost", recipients: [to], smtpUtf8: true }]);
  },
);

const answer = (status: number): string => `HTTP/1.1 ${status} X\r\nContent-Length: 2\r\n\r\n{}`;

test.each([
  ["misreads the next request", [413, 400], 400],
  ["reads the next request", [413, 200], 200],
  ["hangs up", [413], undefined],
])("a request that follows another shows a server that %s", async (_what, statuses, nextStatus) => {
  const server = createServer((socket) => {
    const left = [...statuses];
    socket.on("error", () => {});
    socket.on("data", () => socket[left.length > 1 ? "write" : "end"](answer(left.shift() ?? 0)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = new HttpClient(`http://127.0.0.1:${server.address().port}`, { pins: [], timeoutSeconds: 5 });
  onTestFinished(() => client.close().then(() => void server.close()));
  const response = await client.send({ method: "POST", path: "/", body: "{}", framing: { followedBy: "/" } });
  expect([response.status, response.nextStatus]).toEqual([413, nextStatus]);
});
