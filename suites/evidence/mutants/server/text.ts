import { utf8 } from "../../../../src/crypto/bytes.js";
import { type Address, parseIdentity } from "../../../../src/crypto/text.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { insteadOf, refuse, reviveRequests } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

type Field = "accountId" | "address";

/** Lets text through that the reference refuses, if `passes` holds. */
const alsoTaking =
  (fields: Field[], passes: (text: string) => boolean) =>
  ({ input }: Parts) => {
    for (const field of fields) {
      wrapPart(input, field, (parse) => (text: string) => {
        const lenient = () => (passes(text) ? (text as Address) : refuse("invalid-request"));
        return insteadOf("invalid-request", () => parse(text) as Address, lenient);
      });
    }
  };

const alsoRefusing =
  (field: Field, pattern: RegExp) =>
  ({ input }: Parts) =>
    wrapPart(input, field, (parse) => (text: string) => {
      return pattern.test(text) ? refuse("invalid-request") : (parse(text) as Address);
    });

const repairing = (repaired: Field, messages: RegExp) => (parts: Parts) =>
  reviveRequests(parts, (field, value, message) =>
    field === repaired && messages.test(message) && typeof value === "string" ? value.trim().toLowerCase() : value,
  );

/** Finds an account by whatever `fold` makes of its ID. */
const lookingUpBy =
  (fold: (accountId: string) => string) =>
  ({ store: { accounts, database } }: Parts) =>
    wrapPart(accounts, "byId", (byId) => (wanted) => {
      const rows = database.all<{ accountId: string }>("SELECT accountId FROM accounts");
      return byId(rows.find(({ accountId }) => fold(accountId) === fold(wanted))?.accountId ?? wanted);
    });

export const withoutAccents = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "");
export const withoutTag = (address: string): string => address.replace(/\+[^@]*@/, "@");

function isWireForm(text: string): boolean {
  try {
    return parseIdentity(text) === text;
  } catch {
    return false;
  }
}

export const textFaults: Fault[] = [
  {
    id: "text/repairs-ids",
    fault: "It trims and lower-cases an account ID, so the ID is no longer the client's salt.",
    breaks: ["TEXT-2"],
    alter: repairing("accountId", /./),
  },
  {
    id: "text/token-routes-repair-ids",
    fault: "The token routes trim and lower-case the account ID that the other routes refuse.",
    breaks: ["TEXT-2"],
    tls: true,
    alter: repairing("accountId", /^Token/),
  },
  {
    id: "text/add-repairs-addresses",
    fault: "An add trims and lower-cases its address.",
    breaks: ["TEXT-2"],
    alter: repairing("address", /^MarkedAddress$/),
  },
  {
    id: "text/takes-any-normal-form",
    fault: "It checks case and white space, but not that text is in NFC.",
    breaks: ["TEXT-2"],
    alter: alsoTaking(["accountId", "address"], (text) => text !== text.normalize() && isWireForm(text.normalize())),
  },
  {
    id: "text/forbids-ascii-controls-alone",
    fault: "Of the forbidden code points it refuses only the ASCII controls.",
    breaks: ["TEXT-2"],
    alter: alsoTaking(["accountId"], (text) => /[\u0080-\u009f\p{Cn}]/u.test(text)),
  },
  {
    id: "text/counts-characters",
    fault: "It limits an account ID to 255 characters, not bytes.",
    breaks: ["TEXT-2"],
    alter: alsoTaking(["accountId"], (text) => utf8(text).length > 255),
  },
  {
    id: "text/any-text-with-an-at-is-an-address",
    fault: "An address needs only an @, so a list or a display name reaches the mailer.",
    breaks: ["TEXT-8"],
    alter: alsoTaking(["address"], (text) => isWireForm(text) && /.@./.test(text)),
  },
  {
    id: "text/ids-skip-the-address-grammar",
    fault: "An account ID gets the text rule alone, even with an @ in it.",
    breaks: ["TEXT-8"],
    alter: alsoTaking(["accountId"], isWireForm),
  },
  {
    id: "text/usernames-are-ascii",
    fault: "A username may hold only letters, digits, dots, hyphens and underscores of ASCII.",
    breaks: ["TEXT-3"],
    alter: alsoRefusing("accountId", /^[^@]*[^\w.@-][^@]*$/),
  },
  {
    id: "text/addresses-match-a-common-pattern",
    fault: "It matches addresses against a well-known pattern that lacks most signs of an atom.",
    breaks: ["TEXT-3"],
    alter: alsoRefusing("address", /[^\w.%+@-]/),
  },
  {
    id: "text/collation-ignores-accents",
    fault: "Its database compares account IDs without their accents.",
    breaks: ["TEXT-3"],
    alter: lookingUpBy(withoutAccents),
  },
  {
    id: "text/plus-tags-are-dropped",
    fault: "It takes a+x@ and a@ for one account.",
    breaks: ["TEXT-3"],
    alter: lookingUpBy(withoutTag),
  },
  {
    id: "text/refuses-capitals-by-category",
    fault: "It refuses every upper-case letter, also one that has no lower case.",
    breaks: ["TEXT-3"],
    alter: alsoRefusing("accountId", /\p{Lu}/u),
  },
  {
    id: "text/last-label-starts-with-a-letter",
    fault: "It takes any last label that starts with a digit for a number.",
    breaks: ["TEXT-3"],
    alter: alsoRefusing("address", /\.\d[^.@]*$/),
  },
];
