import { fromHex } from "../../../../src/crypto/bytes.js";
import { type CodePurpose, findCodes } from "../../../../src/protocol/mail.js";
import type { Server } from "../../driver/server.js";

/** The codes of the whole run so far. A mail that a relay delivered twice counts once. */
export function mailedCodes(server: Server, purpose: CodePurpose, to?: string): Uint8Array[] {
  const { sink } = server.target.deployment;
  const byDelivery = new Map<string, Uint8Array>();
  for (const { text, recipients } of to ? sink.mailsTo(to) : sink.mails) {
    const [code = "", ...others] = findCodes(purpose, text);
    // Any other mail breaks MAIL-1 or CODE-1, which other checks report.
    if (others.length === 0 && /^(?:[0-9a-f]{2}){16,32}$/.test(code))
      byDelivery.set(`${code} ${recipients}`, fromHex(code));
  }
  return [...byDelivery.values()];
}
