import { ensure } from "../../../../src/harness/base/outcomes.js";
import type { Mail } from "../../../../src/harness/mail/mail.js";
import { holdsCode, type Mailbox } from "../../../../src/harness/mail/mailbox.js";
import type { CodePurpose } from "../../../../src/protocol/mail.js";
import { show } from "../../../shared/rules/json-text.js";
import type { Server } from "../../driver/server.js";

/** The codes that went to this address, or to any that was made from the same fresh name. */
export function mailsToKinOf({ target }: Server, address: string): Mail[] {
  const name = /u[0-9a-f]{18}/.exec(address)?.[0] ?? address;
  return target.deployment.sink.mails.filter(
    (mail) => mail.recipients.some((recipient) => recipient.toLowerCase().includes(name)) && holdsCode(mail),
  );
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
