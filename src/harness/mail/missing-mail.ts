import { domainToUnicode } from "node:url";
import { markedCodes } from "../../protocol/mail.js";
import type { ViolationDetails } from "../base/outcomes.js";
import { holdsText } from "../search/encodings.js";
import type { Mail } from "./mail.js";
import { wholeMail } from "./whole-mail.js";

const MOST_SHOWN = 4;
const SHOWN_CHARACTERS = 200;
const MARKED_CODE = /(?:verify|reset)-code(?:=|&#61;|&#x3d;|&equals;)[0-9a-f]{32}/i;
const MISSPELT_MARKER = /(?:verify|verification|reset)[-_ ]?code(?:%3d|\W{1,3})(?=[0-9a-f]{32})/i;

export const holdsCode = ({ text }: Mail): boolean => markedCodes(text).length > 0;
export const hasCodeInHtmlOnly = (mail: Mail): boolean => !holdsCode(mail) && MARKED_CODE.test(mail.html);

const excerptOf = (text: string): string =>
  JSON.stringify(text.trim().slice(0, SHOWN_CHARACTERS)) + (text.trim().length > SHOWN_CHARACTERS ? "…" : "");

export function describeMail(mail: Mail): string {
  const { recipients, text, html } = mail;
  const bodies = [
    text.trim() ? `the plain text ${excerptOf(text)}` : "no plain text",
    ...(html && !holdsCode(mail) ? [`the HTML ${excerptOf(html)}`] : []),
  ];
  return `a mail to ${recipients.slice(0, MOST_SHOWN).join(", ")} with ${bodies.join(" and ")}`;
}

/** Without all that a mailer may tidy: case, quotes, dots, a tag, accents and the form of the domain. */
function coreOf(address: string): string {
  const at = address.lastIndexOf("@");
  const [local, domain] = [address.slice(0, at).replace(/\+.*/s, ""), address.slice(at + 1)];
  return `${local}@${domainToUnicode(domain) || domain}`
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\s"'\\.\p{M}]/gu, "");
}

/** What a wait for a mail has to go on. */
export interface Vigil {
  readonly address: string;
  /** All that came since the last code for the address, to anyone. */
  readonly mails: readonly Mail[];
  /** Whether some check expects mail at that address, which then is no stray. */
  isExpected(address: string): boolean;
  isAccountId(recipient: string): boolean;
}

function diagnoseOwn(mail: Mail): string | undefined {
  if (hasCodeInHtmlOnly(mail)) return "The code is in the HTML part alone. Put it in a text/plain part too.";
  const [misspelt] = MISSPELT_MARKER.exec(mail.text) ?? [];
  if (misspelt) return `The code follows ${JSON.stringify(misspelt)}. Write exactly verify-code= or reset-code=.`;
  if (!["verify-code=", "reset-code="].some((marker) => holdsText(wholeMail(mail), marker))) return undefined;
  return "The mail has a marker, but not in its text/plain body as that is decoded. Put it there.";
}

/** It names no recipient, so that a report tells each cause once. */
function diagnoseStray(recipient: string, { address, isAccountId }: Vigil): string | undefined {
  if (isAccountId(recipient)) return "The code went to the account ID. Mail it to the request's `address`.";
  if (coreOf(recipient) !== coreOf(address)) return undefined;
  return "The code went to a tidied form of the address. Mail the stored address exactly as it is.";
}

/** Says what came in the place of a code, and names a cause only if those mails show it. */
export function explainMissing(vigil: Vigil): Pick<ViolationDetails, "diagnosis"> & { seen: string } {
  const { address, mails, isExpected } = vigil;
  const core = coreOf(address);
  const name = /u[0-9a-f]{18}/.exec(address)?.[0];
  const isNear = (to: string) => coreOf(to) === core || (name !== undefined && to.toLowerCase().includes(name));
  const own = mails.filter(({ recipients }) => recipients.includes(address));
  const others = mails.filter(({ recipients }) => !recipients.includes(address));
  const near = others.filter(({ recipients }) => recipients.some(isNear));
  const unasked = others.filter(({ recipients }) => !recipients.some(isExpected));
  const shown = [...new Set([...own.toReversed(), ...near.toReversed(), ...unasked.toReversed()])].slice(0, MOST_SHOWN);
  const rest = mails.length - shown.length;
  const count = `${rest} ${shown.length > 0 ? "more " : ""}${rest === 1 ? "mail" : "mails"}`;
  const withCodes = mails.filter((mail) => holdsCode(mail) && !shown.includes(mail)).length;
  const seen = [
    ...(own.length === 0 ? ["no mail to this address"] : []),
    ...shown.map(describeMail),
    ...(rest > 0 ? [`${count}, ${withCodes} with a code for another address`] : []),
  ];
  const stray = near.findLast((mail) => holdsCode(mail) && unasked.includes(mail))?.recipients.find(isNear);
  const strayed = stray && diagnoseStray(stray, vigil);
  return { seen: seen.join("; "), diagnosis: own.map(diagnoseOwn).findLast(Boolean) ?? strayed };
}
