import { utf8 } from "../../../src/crypto/bytes.js";
import { SUITE_MAIL_DOMAIN as DOMAIN } from "../../../src/protocol/mail.js";
import { raw } from "./json-text.js";
import type { Place } from "./places.js";
import { anyOf, type Classes, mapClasses, rule } from "./rule.js";
import { charactersWhere, isAccountId, isInUnicode13, once, range } from "./unicode.js";

export const MOST_BYTES = 255;
/** One character of each length in UTF-8. The last is two UTF-16 units. */
export const FILLERS = ["e", "é", "用", "😀"];

export function filledTo(size: number, name: string, filler: string, ending = ""): string {
  const room = size - utf8(name + ending).length;
  const width = utf8(filler).length;
  return name + filler.repeat(Math.floor(room / width)) + "e".repeat(room % width) + ending;
}

const nameIn = (identity: string): string => identity.replace(/@.*/s, "");

const described = (prefix: string, classes: Classes): Classes =>
  Object.fromEntries(Object.entries(classes).map(([what, values]) => [prefix + what, values]));

/** `ending` makes a name an address. An account ID is tried both with it and without. */
const identityRule = (requirement: string, forms: (name: string, ending: string) => Classes) =>
  rule(requirement, {
    on: ["Identity"],
    refuses: (honest: string, { field }: Place) => ({
      ...described("as an address ", forms(nameIn(honest), `@${DOMAIN}`)),
      ...(field === "accountId" && described("as a username ", forms(nameIn(honest), ""))),
    }),
  });

const changedByTheRule = once((): Classes => {
  const capitals = charactersWhere((each) => each.toLowerCase() !== each && isInUnicode13(each.toLowerCase()));
  const unstable = charactersWhere((each) => each.toLowerCase() === each && each.normalize() !== each);
  const composed = charactersWhere(
    (each) => /\p{Ll}/u.test(each) && each.normalize() === each && each.normalize("NFD") !== each,
  );
  const among = (characters: string[], pattern: RegExp) => anyOf(characters.filter((each) => pattern.test(each)));
  return {
    "with a capital of ASCII": among(capitals, /[A-Z]/),
    "with a capital of Latin-1": among(capitals, /[À-Þ]/),
    "with a capital beyond Latin-1": among(capitals, /(?=[\u0100-\uffff])\p{Lu}/u),
    "with a capital beyond U+FFFF": among(capitals, /[^\0-\uffff]/u),
    "with a letter in title case": among(capitals, /\p{Lt}/u),
    "with a capital that is no letter": among(capitals, /\P{L}/u),
    "with a capital whose lower case is longer": anyOf(
      capitals.filter((each) => each.toLowerCase().length > each.length),
    ),
    "with a final sigma": "ς",
    "with a final sigma inside a word": "ςa",
    "with a decomposed letter": anyOf(composed.map((each) => each.normalize("NFD"))),
    "with a character that NFC replaces": anyOf(unstable.filter((each) => [...each.normalize()].length === 1)),
    "with a character that NFC takes apart": anyOf(unstable.filter((each) => [...each.normalize()].length > 1)),
    "with marks out of their order": "q\u0301\u0323",
    "with a syllable in its parts": "한".normalize("NFD"),
  };
});

export const wireFormRule = identityRule("TEXT-2", (name, ending) => ({
  ...mapClasses(changedByTheRule(), (part) => `${name}${part}${ending}`),
  "with a capital first": name.charAt(0).toUpperCase() + name.slice(1) + ending,
  ...(ending && {
    "with a capital in its domain": anyOf([name + ending.toUpperCase(), `${name + ending.slice(0, -1)}T`]),
  }),
  "with a space before it": ` ${name}${ending}`,
  "with a space after it": `${name}${ending} `,
  "with a newline after it": `${name}${ending}\n`,
  "with another blank at an end": anyOf(
    [..."\t\r\n"].flatMap((blank) => [blank + name + ending, name + ending + blank]),
  ),
}));

const codePoint = (character: string): string =>
  `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;

const FORBIDDEN: Classes = {
  ...Object.fromEntries(
    [..."\0\t\n\r\x1f\x7f\x80\x85\x9f\ufdd0\ufdef\ufffe\uffff\u{10ffff}"].map((each) => [
      `with ${codePoint(each)}`,
      each,
    ]),
  ),
  "with a C0 control": anyOf(range(0x01, 0x1e)),
  "with a C1 control": anyOf(range(0x81, 0x9e)),
  "with a lone high surrogate": anyOf(["\ud800", "\udbff"]),
  "with a lone low surrogate": anyOf(["\udc00", "\udfff"]),
  "with surrogates in the wrong order": "\ude00\ud83d",
  "with a noncharacter beyond U+FFFF": anyOf(["\u{1fffe}", "\u{1ffff}", "\u{efffe}", "\u{ffffe}"]),
  // Unicode has no plans for these, so newer tables will refuse them too.
  "with an unassigned code point": anyOf(["\u0378", "\u2065", "\ufff0"]),
  "with an unassigned code point beyond U+FFFF": anyOf(["\u{50000}", "\u{dfffd}", "\u{e0080}"]),
};

export const forbiddenRule = identityRule("TEXT-2", (name, ending) => ({
  ...mapClasses(FORBIDDEN, (part) => `${name}${part}x${ending}`),
  "with a control first": anyOf([..."\0\x1f\x85"].map((control) => control + name + ending)),
  "with a control last": anyOf([..."\0\x1f\x85"].map((control) => name + ending + control)),
  "with a high surrogate last": `${name}\ud83d${ending}`,
}));

export const lengthRule = identityRule("TEXT-2", (name, ending) => ({
  ...Object.fromEntries(
    FILLERS.map((filler, index) => [
      `of 256 bytes, in characters of ${index + 1}`,
      filledTo(MOST_BYTES + 1, name, filler, ending),
    ]),
  ),
  "of 256 bytes more than its own": filledTo(256 + name.length + ending.length, name, "e", ending),
  "of no bytes": "",
}));

/** The signs of ASCII that may not stand for the `*` of this address. */
const signsBarredFrom = (pattern: string): string[] =>
  range(0x20, 0x7e).filter((sign) => !/[A-Z]/.test(sign) && !isAccountId(pattern.replace("*", () => sign)));

const BARRED_FROM_ATOMS = signsBarredFrom("a*a@a");
const BARRED_FROM_LABELS = signsBarredFrom("a@a*a");

const malformedLabels = (inDomain: (label: string) => string, where: string): Classes => ({
  [`with a hyphen at the start of ${where}`]: inDomain("-x"),
  [`with a hyphen at the end of ${where}`]: inDomain("x-"),
  [`with 64 characters in ${where}`]: inDomain("x".repeat(64)),
  [`with nothing in ${where}`]: inDomain(""),
  [`with an underscore in ${where}`]: inDomain("x_x"),
  [`with a sign in ${where}`]: anyOf(BARRED_FROM_LABELS.map((sign) => inDomain(`x${sign}x`))),
  [`with more than ASCII in ${where}`]: anyOf([..."éſı٣。"].map((each) => inDomain(`x${each}x`))),
});

export const addressRule = rule("TEXT-8", {
  on: ["Identity"],
  refuses(honest: string, { field }) {
    const name = nameIn(honest);
    const address = `${name}@${DOMAIN}`;
    return {
      ...Object.fromEntries(
        BARRED_FROM_ATOMS.map((sign) => [`with "${sign}" in its local part`, `x${sign}${address}`]),
      ),
      ...malformedLabels((label) => `${name}@${label}.${DOMAIN}`, "its first label"),
      ...malformedLabels((label) => `${name}@x.${label}.test`, "an inner label"),
      ...malformedLabels((label) => `${address}.${label}`, "its last label"),
      "with a dot first": `.${address}`,
      "with a dot before the @": `${name}.@${DOMAIN}`,
      "with two dots in a row": `x..${address}`,
      "with two @ in a row": `${name}@@${DOMAIN}`,
      "with no local part": `@${name}.${DOMAIN}`,
      "with no domain": `${name}@`,
      "with a display name": `${address} <other${address}>`,
      "in angle brackets": `<${address}>`,
      "as a list": `${address},other${address}`,
      "with a comment": `${name}(x)@${DOMAIN}`,
      "with quotes": `"${name}"@${DOMAIN}`,
      "with a domain literal": `${name}@[127.0.0.1]`,
      ...(field === "address" && { "with no @": name }),
    };
  },
});

/** Every way in which bytes fail to be UTF-8, as hex. */
export const NOT_UTF8: Classes = mapClasses(
  {
    "a lone continuation byte": anyOf(["80", "bf"]),
    "a character that is cut short": anyOf(["c3", "e794", "f09f98", "e9"]),
    "an overlong form": anyOf(["c1a1", "e081a1", "f08081a1", "c080"]),
    "an encoded surrogate": anyOf(["eda080", "edbfbf"]),
    "an encoded pair of surrogates": "eda0bdedb880",
    "a code point beyond U+10FFFF": anyOf(["f4908080", "f5808080", "f888808080"]),
    "a byte that UTF-8 never has": anyOf(["ff", "fe"]),
  },
  (hex) => Buffer.from(String(hex), "hex"),
);

export const encodingRule = rule("HTTP-2", {
  on: ["Identity"],
  refuses: (honest: string) =>
    described(
      "with ",
      mapClasses(NOT_UTF8, (bytes) => raw('"x', bytes as Buffer, JSON.stringify(honest).slice(1))),
    ),
});
