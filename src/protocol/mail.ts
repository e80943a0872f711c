export type CodePurpose = "verify" | "reset";

/** The domain of the suites' mailboxes. `.test` is reserved, so nobody real has an address there. */
export const SUITE_MAIL_DOMAIN = "keywrap.test";
/** Where the suites' mail sink listens unless told otherwise. */
export const SUITE_SMTP_PORT = 2525;

/** How a code stands in a mail. See spec/mail.md. */
export const markCode = (purpose: CodePurpose, code: string): string => `${purpose}-code=${code}`;

/** Each marker of either purpose in a mail's text, with the code after it if there is one. */
export const markedCodes = (text: string): string[] => text.match(/(?:verify|reset)-code=[0-9A-Za-z]*/g) ?? [];

/** The distinct codes of one purpose in a mail's text, whatever their length. */
export function findCodes(purpose: CodePurpose, text: string): string[] {
  const marker = markCode(purpose, "");
  return [...new Set(text.match(new RegExp(`(?<=${marker})[0-9A-Za-z]+`, "g")))];
}
