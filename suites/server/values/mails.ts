import type { Mail } from "../../../src/harness/mail-sink.js";
import { holdsCode } from "../../../src/harness/mailbox.js";
import type { Server } from "../driver/server.js";

/** The codes that went to this address, or to any that was made from the same fresh name. */
export function mailsToKinOf({ target }: Server, address: string): Mail[] {
  const name = /u[0-9a-f]{18}/.exec(address)?.[0] ?? address;
  return target.deployment.sink.mails.filter(
    (mail) => mail.recipients.some((recipient) => recipient.toLowerCase().includes(name)) && holdsCode(mail),
  );
}
