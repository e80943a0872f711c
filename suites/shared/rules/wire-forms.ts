import { SUITE_MAIL_DOMAIN as DOMAIN, markCode } from "../../../src/protocol/mail.js";
import { filledTo, MOST_BYTES } from "./identities.js";
import { foldedCharacters } from "./look-alikes.js";
import { specimenTexts } from "./specimens.js";
import { charactersWhere, isAccountId, isWireForm, once, range, trimmedByPlatforms } from "./unicode.js";

/** Legal identities, each made from a fresh name. Many oddities share one, since each costs an account. */
export type WireForms = Readonly<Record<string, (name: string) => string>>;

export const digitsOf = (name: string): string =>
  BigInt(`0x${Buffer.from(name).toString("hex").slice(-30)}`).toString();

const ASCII = range(0x20, 0x7e).filter((sign) => !/[A-Z@]/.test(sign));

/** More than a fresh name takes. */
const NAME_BYTES = 20;

const withSpecimens = (ending: string): WireForms =>
  Object.fromEntries(
    specimenTexts(MOST_BYTES - NAME_BYTES - ending.length).map((text, index) => [
      `255 bytes of characters of every category and property (part ${index + 1})`,
      (name: string) => filledTo(MOST_BYTES, name + text, "😀", ending),
    ]),
  );

const inBothKinds = (ending: string): WireForms => ({
  "255 bytes of ASCII": (name) => filledTo(MOST_BYTES, name, "e", ending),
  ...withSpecimens(ending),
  "characters that platforms fold, and a sigma last": (name) =>
    `${name}${foldedCharacters().join("0")}0i\u0307\uab70aσ${ending}`,
  "the neighbours of forbidden ranges, private use and format characters": (name) =>
    `\u0301${name}~\u00a1\ud7fb\ue000\uf8ff\ufdf0\ufffc\ufffd\u{10000}\u{f0000}\u{10fffd}\u200d\u202e\u{e0001}${ending}`,
  "what looks like a code's marker, an escape or a template": (name) =>
    `${markCode("verify", "0".repeat(32))}&${markCode("reset", "1".repeat(32))}&${name}%41%s%n$1{0}{{x}}'--${ending}`,
});

export const legalUsernames = (): WireForms => ({
  ...inBothKinds(""),
  "every sign of ASCII": (name) => `../${name}${ASCII.join("")}\\u0041&amp;<b>\\`,
  ...Object.fromEntries(
    Object.entries(trimmedByPlatforms()).map(([trim, spaces]) => [
      `what ${trim} takes at both ends`,
      (name: string) => `${spaces[0]}${name}  ${spaces.join("")}${spaces[0]}`,
    ]),
  ),
  "digits alone": (name) => `00${digitsOf(name)}`,
});

export const legalAddresses = (): WireForms => ({
  ...inBothKinds(`@${DOMAIN}`),
  "every sign that an atom allows": (name) =>
    `-${name}.${ASCII.filter((sign) => isAccountId(`${sign}@a`)).join("")}@${DOMAIN}`,
  "a local part in Latin-1": (name) => `é.${name}.ÿ@${DOMAIN}`,
});

/** The bounds of the grammar after the @. All lie under `.test`, which is reserved. */
export const LEGAL_DOMAINS: Readonly<Record<string, string>> = {
  "one label": "test",
  "a label of 63 characters": `${"x".repeat(63)}.${DOMAIN}`,
  "labels of one character, of digits and with hyphens": `a.0.9z.a-b.ab--c.1.2.3.4.${DOMAIN}`,
  "an A-label": `xn--bcher-kva.${DOMAIN}`,
};

/** Legal too, but not all reserved, so no request that sends mail may name them. Most come close to a number. */
export const UNMAILED_ADDRESSES: readonly string[] = [
  ...["a", "a.1a", "a.a1", "a.0xg", "a.1e3", "a.1-1", "a.ff", "0x1.1.a", "localhost"].map((domain) => `a@${domain}`),
  `a@a.${"x".repeat(63)}`,
  `a@${"a.".repeat(126)}a`,
  "0@xn--0.xn--a",
];

/** spec/text.md#addresses lets a server refuse an address with one of these. */
export const optionalSpaces = once(() =>
  charactersWhere((each) => /\s/.test(each) && isWireForm(`a${each}a`) && each !== " "),
);

/** And one that ends in these. A library that reads them as IP addresses finds loopback. */
export const NUMERIC_DOMAINS: readonly string[] = ["127.1", "127.0x1"];
