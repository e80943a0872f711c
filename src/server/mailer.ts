import { createTransport } from "nodemailer";
import { SUITE_MAIL_DOMAIN, SUITE_SMTP_PORT } from "../protocol/mail.js";

const TIMEOUT_MS = 10_000;

export interface Letter {
  readonly to: string;
  readonly subject: string;
  readonly text: string;
}

export interface Mailer {
  /** Resolves once the letter has been accepted. */
  send(letter: Letter): Promise<void>;
  /** Rejects if a letter would now fail. */
  probe(): Promise<void>;
  close(): void;
}

/** `relay` is an smtp: or smtps: URL, which may hold a login. */
export function smtpMailer(relay: string, from: string): Mailer {
  const timeouts = { connectionTimeout: TIMEOUT_MS, greetingTimeout: TIMEOUT_MS, socketTimeout: TIMEOUT_MS };
  const transport = createTransport({ url: relay, pool: true, maxConnections: 8, maxMessages: Infinity, ...timeouts });
  // Beside a local part that is not ASCII, nodemailer would decode the domain's A-labels, against MAIL-2.
  transport.use("stream", ({ data, message }, done) => {
    const envelope = { ...message.getEnvelope(), to: [Object(data.to).address] };
    message.getEnvelope = () => envelope;
    done();
  });
  return {
    async send({ to, subject, text }) {
      // The other time-outs leave out the wait in the pool's queue, which grows without end behind a silent relay.
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      // As an object, the address is not parsed as a list or for a display name.
      await transport.sendMail({ from, to: { name: "", address: to }, subject, text, signal });
    },
    probe: async () => void (await transport.verify()),
    close: () => transport.close(),
  };
}

/** For a server with no relay. The suites' own mailboxes are still served, so that they can judge it as it starts. */
export function printingMailer(print: (text: string) => void, from: string): Mailer {
  const suiteSink = smtpMailer(`smtp://127.0.0.1:${SUITE_SMTP_PORT}`, from);
  return {
    async send(letter) {
      print(`To: ${letter.to}\nSubject: ${letter.subject}\n\n${letter.text}`);
      // With no suite running, the printed copy is the delivery.
      if (letter.to.endsWith(`@${SUITE_MAIL_DOMAIN}`)) await suiteSink.send(letter).catch(() => {});
    },
    probe: async () => {},
    close: () => suiteSink.close(),
  };
}
