import { ensure } from "../../../../src/harness/base/outcomes.js";
import type { Mail } from "../../../../src/harness/mail/mail.js";
import type { MailSink } from "../../../../src/harness/mail/mail-sink.js";
import { holdsCode, type Mailbox } from "../../../../src/harness/mail/mailbox.js";
import type { CodePurpose } from "../../../../src/protocol/mail.js";
import { show } from "../../../shared/rules/json-text.js";
import type { Server } from "../../driver/server.js";

const FRESH_NAME = /u[0-9a-f]{18}/g;

/** A run has thousands of mails and asks thousands of times, so each mail is filed once. */
const filed = new WeakMap<MailSink, { count: number; readonly byName: Map<string, Mail[]> }>();

function mailsNaming(sink: MailSink, name: string): readonly Mail[] {
  const files = filed.get(sink) ?? { count: 0, byName: new Map<string, Mail[]>() };
  filed.set(sink, files);
  for (const mail of sink.mails.slice(files.count)) {
    for (const each of new Set(mail.recipients.join().toLowerCase().match(FRESH_NAME))) {
      const mails = files.byName.get(each) ?? [];
      files.byName.set(each, mails);
      mails.push(mail);
    }
    files.count++;
  }
  return files.byName.get(name) ?? [];
}

/** The codes that went to this address, or to any that was made from the same fresh name. */
export function mailsToKinOf({ target }: Server, address: string): Mail[] {
  const { sink } = target.deployment;
  const [name] = address.match(FRESH_NAME) ?? [];
  const isKin = ({ recipients }: Mail) => recipients.some((recipient) => recipient.toLowerCase().includes(address));
  return (name ? mailsNaming(sink, name) : sink.mails.filter(isKin)).filter(holdsCode);
}

function ensureNoStrayMail(server: Server, address: string): void {
  const stray = mailsToKinOf(server, address).find(({ recipients }) => recipients.join() !== address);
  ensure(!stray, `The mail for ${show(address)} has other recipients.`, {
    requirement: "MAIL-2",
    seen: stray && show(stray.recipients),
  });
}

/** Now, and again when the run ends. */
export function forbidStrayMail(server: Server, address: string): void {
  ensureNoStrayMail(server, address);
  server.scope.atEnd(() => ensureNoStrayMail(server, address));
}

/** Does not wait on for a code that has gone to a tidied address. */
export async function nextExactCode(server: Server, mailbox: Mailbox, purpose: CodePurpose): Promise<string> {
  const { sink } = server.target.deployment;
  let look = (): void => {};
  const strayed = new Promise<never>((_resolve, reject) => {
    look = () => {
      try {
        ensureNoStrayMail(server, mailbox.address);
      } catch (error) {
        reject(error);
      }
    };
  });
  sink.on("mail", look);
  look();
  try {
    return await Promise.race([strayed, mailbox.nextCode(purpose)]);
  } finally {
    sink.off("mail", look);
  }
}
