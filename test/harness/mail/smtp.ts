import { connect } from "node:net";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { MailSink } from "../../../src/harness/mail/mail-sink.js";

/** A sink, and one connection to it on which each line is written out. */
export async function openSmtp() {
  const sink = await MailSink.open();
  const socket = connect(sink.port, sink.host).on("error", () => {});
  onTestFinished(() => sink.close().then(() => void socket.destroy()));
  const lines = createInterface({ input: socket })[Symbol.asyncIterator]();
  const reply = async () => {
    const { value } = await lines.next();
    return value[3] === "-" ? reply() : value;
  };
  const say = (line) => {
    socket.write(`${line}\r\n`);
    return reply();
  };
  await reply();
  await say("EHLO localhost");
  const send = async (to, message, parameters = "") => {
    await say(`MAIL FROM:<a@localhost>${parameters}`);
    for (const each of [to].flat()) await say(`RCPT TO:<${each}>`);
    await say("DATA");
    return say(`${[message].flat().join("\r\n")}\r\n.`);
  };
  return { sink, say, send };
}

export const multipart = (kind, ...parts) => [
  `Content-Type: multipart/${kind}; boundary=${kind}`,
  "",
  ...parts.flatMap((part) => [`--${kind}`, ...part]),
  `--${kind}--`,
];
export const plain = (text) => ["Content-Type: text/plain", "", text];
export const html = (text) => ["Content-Type: text/html", "", `<p>${text}</p>`];
