import { expect, onTestFinished, test } from "vitest";
import { MailSink } from "../../src/harness/mail/mail-sink.js";
import { smtpMailer } from "../../src/server/mailer.js";

test.each(["a@xn--bcher-kva.keywrap.test", "é@xn--bcher-kva.keywrap.test"])("%s is mailed as it is", async (to) => {
  const sink = await MailSink.open();
  const mailer = smtpMailer(`smtp://${sink.host}:${sink.port}`, "accounts@localhost");
  onTestFinished(() => sink.close());
  onTestFinished(() => mailer.close());

  await mailer.send({ to, subject: "A code", text: "Here it is." });

  expect(sink.mails).toMatchObject([{ recipients: [to], smtpUtf8: to.startsWith("é") }]);
});
