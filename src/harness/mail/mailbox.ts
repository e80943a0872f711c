import { randomBytes } from "node:crypto";
import { type CodePurpose, findCodes, markCode, markedCodes, SUITE_MAIL_DOMAIN } from "../../protocol/mail.js";
import { withDeadline } from "../base/deadline.js";
import { ensure, TargetLost, Violation } from "../base/outcomes.js";
import type { CheckScope } from "../checks/check.js";
import type { Mail } from "./mail.js";
import type { MailSink } from "./mail-sink.js";
import { describeMail, explainMissing, hasCodeInHtmlOnly, holdsCode } from "./missing-mail.js";

/** What spec/mail.md allows. */
export const MAIL_SECONDS = 30;

/** Never seeded, so that a run can be repeated on the same database. */
export const freshName = (): string => `u${randomBytes(9).toString("hex")}`;
export const freshAddress = (): string => `${freshName()}@${SUITE_MAIL_DOMAIN}`;

export { holdsCode };

/** What the mailboxes of one sink know together. */
interface Postbook {
  /** The addresses that have had a mailbox, at which a mail is no stray. */
  readonly expected: Set<string>;
  readonly accountIds: Set<string>;
  /** How many mails the sink held at the start of the last whole wait in which no code came for anyone. */
  dryFrom?: number;
}

const postbooks = new WeakMap<MailSink, Postbook>();

function postbookOf(sink: MailSink): Postbook {
  const book = postbooks.get(sink) ?? { expected: new Set(), accountIds: new Set() };
  postbooks.set(sink, book);
  return book;
}

/** So that a mail to it can be told from one to a spoilt address. */
export function noteAccountId(sink: MailSink, accountId: string): void {
  postbookOf(sink).accountIds.add(accountId);
}

const ADVICE = "Put verify-code= or reset-code= before the code, in the text/plain part, and mail the stored address.";

/** The mail for one address, read in the order of its arrival. */
export class Mailbox {
  #read = 0;

  constructor(
    readonly address: string,
    readonly source: { readonly sink: MailSink; readonly mailSeconds: number },
    readonly scope: Pick<CheckScope, "signal" | "record">,
  ) {
    postbookOf(source.sink).expected.add(address);
  }

  /** Those that hold a code. A server may send other mail as it likes. */
  get mails(): readonly Mail[] {
    return this.source.sink.mailsTo(this.address).filter(holdsCode);
  }

  get unread(): readonly Mail[] {
    return this.mails.slice(this.#read);
  }

  async next(): Promise<Mail> {
    const { sink } = this.source;
    const index = this.#read++;
    let look = (): void => {};
    const arrival = new Promise<Mail>((resolve, reject) => {
      look = () => {
        try {
          const mail = this.mails[index];
          if (mail) resolve(mail);
          // No lawful mail has that, so the rest of the wait would change nothing.
          else if (this.#sinceLastCode(sink.mailsTo(this.address)).some(hasCodeInHtmlOnly)) {
            reject(this.#violation("The code is in the mail's HTML, and not in its plain text."));
          }
        } catch (error) {
          reject(error);
        }
      };
    });
    sink.on("mail", look).on("lost", look);
    look();
    try {
      const mail = await this.#await(arrival);
      this.scope.record(`(the mailbox ${this.address})`).received = mail.text.slice(0, 2000);
      return mail;
    } finally {
      sink.off("mail", look).off("lost", look);
    }
  }

  async nextCode(purpose: CodePurpose): Promise<string> {
    const mail = await this.next();
    const [code, ...others] = findCodes(purpose, mail.text);
    ensure(code && others.length === 0, `The mail does not hold one ${purpose} code.`, {
      requirement: "MAIL-1",
      expected: `one code after ${markCode(purpose, "")}`,
      seen: `${markedCodes(mail.text).slice(0, 4).join(" and ")}, in ${describeMail(mail)}`,
    });
    ensure(/^(?:[0-9a-f]{2}){16,32}$/.test(code), "The mailed code is not 16 to 32 bytes in lower-case hex.", {
      requirement: "CODE-1",
      seen: code,
    });
    return code;
  }

  /** A server whose codes have dried up is given up halfway through the next wait, and not waited for in every check. */
  async #await(arrival: Promise<Mail>): Promise<Mail> {
    const { sink, mailSeconds } = this.source;
    const before = sink.mails.length;
    const { dryFrom } = postbookOf(sink);
    const isDry = (from: number) => !sink.mails.slice(from).some(holdsCode);
    const early = await this.#withinHalfTime(arrival);
    if (early) return early;
    if (dryFrom !== undefined && isDry(dryFrom)) {
      const { seen, diagnosis } = this.#explain();
      throw new TargetLost(
        `No mail with a code has reached any address for over ${mailSeconds} s (--mail-timeout). ` +
          `Seen while waiting for ${this.address}: ${seen}. ${diagnosis ?? ADVICE}`,
      );
    }
    const late = await this.#withinHalfTime(arrival);
    if (late) return late;
    if (isDry(before)) postbookOf(sink).dryFrom = before;
    throw this.#missing();
  }

  async #withinHalfTime(arrival: Promise<Mail>): Promise<Mail | undefined> {
    const timeUp = new Error();
    const limit = { seconds: this.source.mailSeconds / 2, late: () => timeUp, signal: this.scope.signal };
    return withDeadline(arrival, limit).catch((error) => (error === timeUp ? undefined : Promise.reject(error)));
  }

  #missing(): Error {
    const { sink, mailSeconds } = this.source;
    if (sink.mails.length === 0) {
      return new TargetLost(
        `No mail at all reached the sink in ${mailSeconds} s. Point the server's SMTP at ${sink.host}:${sink.port}, ` +
          "or move the sink with --smtp-port.",
      );
    }
    return this.#violation(`No mail with a code reached the address in ${mailSeconds} s.`);
  }

  #violation(message: string): Violation {
    const details = { requirement: "MAIL-1", expected: `a mail to ${this.address} with a code in its plain text` };
    return new Violation(message, { ...details, hint: ADVICE, ...this.#explain() });
  }

  #explain(): ReturnType<typeof explainMissing> {
    const { sink } = this.source;
    const isExpected = (address: string) => postbookOf(sink).expected.has(address);
    const isAccountId = (recipient: string) => postbookOf(sink).accountIds.has(recipient);
    return explainMissing({ address: this.address, mails: this.#sinceLastCode(sink.mails), isExpected, isAccountId });
  }

  #sinceLastCode(mails: readonly Mail[]): readonly Mail[] {
    const last = this.mails.at(-1);
    return last ? mails.slice(mails.lastIndexOf(last) + 1) : mails;
  }
}
