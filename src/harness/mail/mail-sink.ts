import { EventEmitter } from "node:events";
import type { AddressInfo } from "node:net";
import type { Readable } from "node:stream";
import { SMTPServer, type SMTPServerSession } from "smtp-server";
import { markedCodes } from "../../protocol/mail.js";
import { messageOf, TargetLost, UsageError } from "../base/outcomes.js";
import { LOOPBACK } from "../network/loopback.js";
import { greetWithoutPause } from "./greeting.js";
import type { Mail } from "./mail.js";
import { parseMail } from "./parse-mail.js";
import { keepPathsAsWritten } from "./smtp-paths.js";

const MAX_MAIL_BYTES = 2 * 1024 * 1024;
const MAX_HELD_BYTES = 64 * 1024 * 1024;
/** About what the objects round a recipient or a header take. */
const BYTES_PER_ENTRY = 100;
/** The longest that a timer takes. smtp-server cannot be told to keep an idle connection for ever. */
const IDLE_MS = 2 ** 31 - 1;

type Envelope = Pick<Mail, "sender" | "recipients" | "smtpUtf8">;

/** The source holds the rest once more, so the larger of the two counts. */
const sizeOf = ({ source, ...mail }: Mail): number =>
  Math.max(JSON.stringify(mail).length, source?.length ?? 0) +
  BYTES_PER_ENTRY * (mail.recipients.length + mail.headers.length);

function parametersOf({ hostNameAppearsAs, envelope: { mailFrom, rcptTo } }: SMTPServerSession): string {
  const values = [mailFrom, ...rcptTo].flatMap((path) => (path ? Object.values(path.args || {}) : []));
  return `${[hostNameAppearsAs, ...values].join("\n\n")}\n\n`;
}

/**
 * A real SMTP server that keeps what it is sent and relays nothing. It emits `mail` for each arrival. Once it has had to
 * drop one it emits `lost`, and asking for mail throws, since a search of the rest would prove nothing.
 */
export class MailSink extends EventEmitter<{ mail: [Mail]; lost: [] }> {
  readonly #mails: Mail[] = [];
  readonly #byRecipient = new Map<string, Mail[]>();
  readonly #server: SMTPServer;
  #parsing: Promise<unknown> = Promise.resolve();
  readonly #refusals = new Map<string, { responseCode: number; isMeant(mail: Mail): boolean }>();
  #heldBytes = 0;
  #lost?: TargetLost;
  #slowFor: AbortSignal[] = [];

  private constructor(readonly host: string) {
    super();
    this.setMaxListeners(0);
    // smtp-server takes recipients that differ in case for one.
    const recipients = new WeakMap<object, Set<string>>();
    this.#server = new SMTPServer({
      // A target should need no setting but the port: any login will do, and there is no certificate to trust.
      authOptional: true,
      allowInsecureAuth: true,
      authMethods: ["PLAIN", "LOGIN", "CRAM-MD5", "XOAUTH2"],
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      // Judging an address is the checks' job.
      onConnect: (session, done) => {
        for (const each of this.#server.connections) if (each.session === session) keepPathsAsWritten(each);
        done();
      },
      closeTimeout: 1,
      socketTimeout: IDLE_MS,
      onAuth: (auth, _session, done) => done(null, { user: auth.username || "anyone" }),
      onRcptTo: ({ address }, { envelope }, done) => {
        recipients.set(envelope, (recipients.get(envelope) ?? new Set<string>()).add(address));
        done();
      },
      // Even a mail that is too big is answered with 250: a refusal would show as a fault of the route that sent it.
      onData: (stream, session, done) => {
        const { envelope } = session;
        const paths = {
          sender: envelope.mailFrom ? envelope.mailFrom.address : "",
          recipients: [...(recipients.get(envelope) ?? [])],
          smtpUtf8: Boolean(envelope.smtpUtf8),
        };
        this.#receive(stream, paths, parametersOf(session), done);
      },
    });
    greetWithoutPause(this.#server, () => this.#slowFor.some(({ aborted }) => !aborted));
    // A sender that hangs up is no concern of the sink's.
    this.#server.on("error", () => {});
  }

  static async open({ host = LOOPBACK, port = 0 }: { host?: string; port?: number } = {}): Promise<MailSink> {
    const sink = new MailSink(host);
    await new Promise<void>((resolve, reject) => sink.#server.once("error", reject).listen(port, host, resolve)).catch(
      (error: unknown) => {
        throw new UsageError(`The mail sink cannot listen (${messageOf(error)}). Choose another --smtp-port.`);
      },
    );
    return sink;
  }

  get port(): number {
    return (this.#server.server.address() as AddressInfo).port;
  }

  get mails(): readonly Mail[] {
    if (this.#lost) throw this.#lost;
    return this.#mails;
  }

  mailsTo(address: string): readonly Mail[] {
    if (this.#lost) throw this.#lost;
    return [...(this.#byRecipient.get(address) ?? [])];
  }

  /** Frees all but the envelopes and the codes of an address's mail, for a check that has thousands sent. */
  abridge(address: string): void {
    for (const mail of this.#byRecipient.get(address) ?? []) {
      const before = sizeOf(mail);
      // Through a buffer, or the codes would stay slices that keep the whole text alive.
      const text = Buffer.from(markedCodes(mail.text).join("\n")).toString();
      Object.assign(mail, { text, html: "", headers: [], source: undefined });
      this.#hold(sizeOf(mail) - before);
    }
  }

  /**
   * Greets after a pause, as a distant relay would, until the signal aborts. That shows a server which mails before it
   * answers, and widens the gap in one that mails between a test and a write.
   */
  slowDownUntil(signal: AbortSignal): void {
    this.#slowFor = [...this.#slowFor.filter((other) => !other.aborted && other !== signal), signal];
  }

  /** The next such mail to this address is kept like any other, and answered with this SMTP error. */
  refuseOnce(address: string, responseCode: number, isMeant: (mail: Mail) => boolean): void {
    this.#refusals.set(address, { responseCode, isMeant });
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.#server.close(() => resolve()));
  }

  #receive(stream: Readable, envelope: Envelope, parameters: string, done: (error?: Error) => void): void {
    const { recipients } = envelope;
    const chunks: Buffer[] = [];
    let size = 0;
    stream.on("data", (chunk: Buffer) => {
      size += chunk.length;
      this.#hold(chunk.length);
      if (size > MAX_MAIL_BYTES) this.#lose(`A mail to ${recipients[0]} is over 2 MiB, the most that the sink reads.`);
      if (!this.#lost) chunks.push(chunk);
    });
    // The sender hung up in mid-mail.
    stream.on("error", () => this.#hold(-size));
    stream.on("end", () => {
      // Parsing takes many times a mail's size, so mails take turns.
      this.#parsing = this.#parsing
        .then(() => (this.#lost ? undefined : this.#accept(envelope, parameters, Buffer.concat(chunks))))
        .then(() => done(this.#refusalOf(recipients)), done)
        .finally(() => this.#hold(-size));
    });
  }

  #refusalOf([recipient = ""]: readonly string[]): Error | undefined {
    const [refusal, mail] = [this.#refusals.get(recipient), this.#byRecipient.get(recipient)?.at(-1)];
    if (!mail || !refusal?.isMeant(mail)) return undefined;
    this.#refusals.delete(recipient);
    return Object.assign(new Error("The suite refuses this mail"), { responseCode: refusal.responseCode });
  }

  async #accept(envelope: Envelope, parameters: string, raw: Buffer): Promise<void> {
    this.keep({ ...envelope, ...(await parseMail(raw)), source: Buffer.concat([Buffer.from(parameters), raw]) });
  }

  /** For a server in this process, which may hand its mail over without SMTP. */
  keep(mail: Mail): void {
    this.#hold(sizeOf(mail));
    this.#mails.push(mail);
    for (const address of new Set(mail.recipients)) {
      const mails = this.#byRecipient.get(address) ?? [];
      this.#byRecipient.set(address, mails);
      mails.push(mail);
    }
    this.emit("mail", mail);
  }

  #hold(bytes: number): void {
    this.#heldBytes += bytes;
    if (this.#heldBytes > MAX_HELD_BYTES) this.#lose(`The server floods the mail sink, which holds at most 64 MiB.`);
  }

  #lose(why: string): void {
    if (this.#lost) return;
    this.#lost = new TargetLost(why);
    this.emit("lost");
  }
}
