import { fromHex, toHex, utf8 } from "../../../src/crypto/bytes.js";
import { deriveDomainKey } from "../../../src/crypto/domain-keys.js";
import { parseOrigin } from "../../../src/crypto/origin.js";
import { type Identity, parseIdentity, parsePassword } from "../../../src/crypto/text.js";
import { allHex, reference } from "../../../src/vectors/reference.js";
import { refuseUnless } from "../../../src/vectors/second/refuse.js";
import { always, type Mistake, mistake } from "./mistake.js";
import { stretchWith } from "./stretching.js";

type Step = (text: string) => string;

const keep: Step = (text) => text;
const without =
  (forbidden: RegExp): Step =>
  (text) => {
    refuseUnless(!forbidden.test(text));
    return text;
  };
const sizedBy =
  (sizeOf: (text: string) => number, least: number, most: number): Step =>
  (text) => {
    refuseUnless(sizeOf(text) >= least && sizeOf(text) <= most);
    return text;
  };
const inBytes = (text: string): number => utf8(text).length;
const inUnits = (text: string): number => text.length;

/** The steps of spec/text.md, in order, for a mistake to replace one of. */
const IDENTITY = {
  trim: (text) => text.replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, ""),
  allow: without(/[\p{Cc}\p{Cs}\p{Cn}]/u),
  lower: (text) => text.toLowerCase(),
  sigma: (text) => text.replaceAll("ς", "σ"),
  normalize: (text) => text.normalize("NFC"),
  size: sizedBy(inBytes, 1, 255),
} satisfies Record<string, Step>;

const PASSWORD = { ...IDENTITY, trim: keep, lower: keep, sigma: keep, size: sizedBy(inBytes, 1, 1024) };

type Steps = Partial<typeof IDENTITY>;

const inTurn =
  (steps: Steps): Step =>
  (typed) =>
    Object.values(steps).reduce((text, step) => step(text), typed);

function identityRule(changes: Steps): Mistake["handlers"] {
  const rule = inTurn({ ...IDENTITY, ...changes });
  return {
    identity: ({ text }) => ({ identity: rule(text) }),
    async address({ text }) {
      // Only the grammar is wanted of the reference, and that takes any run beyond ASCII where it takes one é.
      await reference.address({
        text: rule(text).replace(/[^\0-\x9f]+/g, "é"),
      });
      return { address: rule(text) };
    },
    stretch: stretchWith({ accountId: (typed) => utf8(rule(typed)) }),
    domainKey({ userKey, category, email, origin }) {
      const { domainKey } = deriveDomainKey(
        { category, userKey: fromHex(userKey) },
        rule(email) as Identity,
        parseOrigin(origin),
      );
      return allHex({ key: domainKey });
    },
  };
}

const passwordBytes = (encode: (typed: string) => Uint8Array): Mistake["handlers"] => ({
  password: ({ text }) => ({ password: toHex(encode(text)) }),
  stretch: stretchWith({ password: encode }),
});

const passwordRule = (changes: Steps): Mistake["handlers"] =>
  passwordBytes((typed) => utf8(inTurn({ ...PASSWORD, ...changes })(typed)));

/** Mistakes that either rule can have. */
const inBoth = (id: string, breaks: string | undefined, does: (what: string) => string, changes: Steps): Mistake[] => [
  mistake(`identity/${id}`, breaks ?? "TEXT-1", does("an identity"), identityRule(changes)),
  mistake(`password/${id}`, breaks ?? "TEXT-5", does("the password"), passwordRule(changes)),
];

const ofIdentity = (id: string, does: string, changes: Steps): Mistake =>
  mistake(`identity/${id}`, "TEXT-1", does, identityRule(changes));
const ofPassword = (id: string, does: string, changes: Steps): Mistake =>
  mistake(`password/${id}`, "TEXT-5", does, passwordRule(changes));
const eachCodePoint =
  (map: Step): Step =>
  (text) =>
    [...text].map(map).join("");

const cutTo = (length: number): Mistake =>
  mistake(
    `password/cut-to-${length}-bytes`,
    "TEXT-5",
    `uses only the first ${length} bytes of the password`,
    passwordBytes((typed) => utf8(parsePassword(typed)).subarray(0, length)),
  );

/** Java's modified UTF-8, and any encoder that takes UTF-16 one unit at a time. */
function cesu8(text: string): Uint8Array {
  const encode = (unit: number) =>
    unit >> 11 === 0x1b
      ? [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]
      : [...utf8(String.fromCharCode(unit))];
  return Uint8Array.from(text.split("").flatMap((unit) => encode(unit.charCodeAt(0))));
}

const addressBy = (grammar: RegExp): Mistake["handlers"] => ({
  address({ text }) {
    refuseUnless(grammar.test(parseIdentity(text)));
    return { address: parseIdentity(text) };
  },
});

export const textMistakes: Mistake[] = [
  ...(["NFD", "NFKC", "NFKD"] as const).flatMap((form) =>
    inBoth(form.toLowerCase(), undefined, (what) => `takes the ${form} form of ${what}, not NFC`, {
      normalize: (text) => text.normalize(form),
    }),
  ),
  ...inBoth("not-normalized", undefined, (what) => `does not normalize ${what} to NFC`, { normalize: keep }),
  ...inBoth("controls-allowed", "TEXT-6", (what) => `allows control characters in ${what}`, {
    allow: without(/[\p{Cs}\p{Cn}]/u),
  }),
  ...inBoth("c1-controls-allowed", "TEXT-6", (what) => `allows U+0080 to U+009F in ${what}`, {
    allow: without(/[^ -~\x80-\u{10ffff}]|[\p{Cs}\p{Cn}]/u),
  }),
  ...inBoth("unassigned-allowed", "TEXT-6", (what) => `allows unassigned code points in ${what}`, {
    allow: without(/[\p{Cc}\p{Cs}]/u),
  }),
  ...inBoth("surrogate-replaced", "TEXT-6", (what) => `turns a lone surrogate in ${what} into U+FFFD`, {
    allow: (text) => IDENTITY.allow(text.replace(/\p{Cs}/gu, "\ufffd")),
  }),
  ...inBoth("format-refused", undefined, (what) => `refuses all of category C in ${what}, format and private use too`, {
    allow: without(/\p{C}/u),
  }),

  ofIdentity("not-trimmed", "does not trim an identity", { trim: keep }),
  ofIdentity("unicode-trim", "trims all Unicode white space from an identity, not only space, tab, CR and LF", {
    trim: (text) => text.trim(),
  }),
  mistake(
    "identity/trims-controls",
    "TEXT-6",
    "trims every control character from an identity, as Java's trim() does",
    identityRule({ trim: (text) => text.replace(/^[\0- ]+|[\0- ]+$/g, "") }),
  ),
  ofIdentity("case-kept", "does not lower-case an identity", { lower: keep }),
  ofIdentity("ascii-lower-casing", "lower-cases only the ASCII letters of an identity", {
    lower: (text) => text.replace(/[A-Z]/g, IDENTITY.lower),
  }),
  ofIdentity("turkish-locale", "lower-cases an identity in a Turkish locale", {
    lower: (text) => text.toLocaleLowerCase("tr"),
  }),
  ofIdentity("case-folding", "case-folds an identity in place of lower-casing it", {
    lower: eachCodePoint((letter) => (letter === "ı" ? letter : letter.toLowerCase().toUpperCase().toLowerCase())),
  }),
  ofIdentity("simple-lower-casing", "lower-cases one code point to one, so that U+0130 loses its dot", {
    lower: (text) => text.replaceAll("İ", "i").toLowerCase(),
  }),
  ofIdentity("lower-cases-utf16-units", "lower-cases UTF-16 units, and so nothing beyond the BMP", {
    lower: (text) => text.split("").map(IDENTITY.lower).join(""),
  }),
  ofIdentity("final-sigma-kept", "leaves a final sigma in an identity", { sigma: keep }),
  ofIdentity("nfc-before-lower-casing", "normalizes an identity before lower-casing it, and not after", {
    lower: (text) => text.normalize("NFC").toLowerCase(),
    normalize: keep,
  }),
  ofIdentity("size-in-characters", "counts an identity's characters, not its bytes", {
    size: sizedBy(inUnits, 1, 255),
  }),
  ofIdentity("size-before-normalizing", "measures an identity before normalizing it", {
    normalize: (text) => IDENTITY.size(text).normalize("NFC"),
    size: keep,
  }),
  ofIdentity("limit-254", "limits an identity to 254 bytes", { size: sizedBy(inBytes, 1, 254) }),
  ofIdentity("empty-allowed", "allows an empty identity", { size: sizedBy(inBytes, 0, 255) }),

  ofPassword("trimmed", "trims the password", { trim: IDENTITY.trim }),
  ofPassword("lower-cased", "lower-cases the password", { lower: IDENTITY.lower }),
  ofPassword("spaces-mapped", "maps other spaces in the password to U+0020, as PRECIS does", {
    trim: (text) => text.replace(/\p{Zs}/gu, " "),
  }),
  ofPassword("size-in-characters", "counts the password's characters, not its bytes", {
    size: sizedBy(inUnits, 1, 1024),
  }),
  ofPassword("empty-allowed", "allows an empty password", { size: sizedBy(inBytes, 0, 1024) }),
  ...[32, 64, 72, 255].map(cutTo),
  mistake(
    "password/latin-1",
    "TEXT-5",
    "keeps the low byte of each character of the password (Latin-1), not UTF-8",
    passwordBytes((typed) => Buffer.from(parsePassword(typed), "latin1")),
  ),
  mistake(
    "password/cesu-8",
    "TEXT-5",
    "encodes each half of a surrogate pair on its own, as modified UTF-8 does",
    passwordBytes((typed) => cesu8(parsePassword(typed))),
  ),
  ...always(
    mistake(
      "password/utf-16",
      "TEXT-5",
      "encodes the password as UTF-16, not UTF-8",
      passwordBytes((typed) => Buffer.from(parsePassword(typed), "utf16le")),
    ),
  ),

  mistake("address/any-at-sign", "TEXT-7", "takes any text with an @ inside for an address", addressBy(/^.+@.+$/su)),
  mistake(
    "address/one-at-sign",
    "TEXT-7",
    "takes any text with one @ and no space for an address",
    addressBy(/^[^@ ]+@[^@ ]+$/u),
  ),
  mistake(
    "address/common-pattern",
    "TEXT-7",
    "matches an address with a narrower pattern than the spec's grammar",
    addressBy(/^[a-z0-9._%+-]+@[a-z0-9.-]+\.[a-z]{2,}$/),
  ),
];
