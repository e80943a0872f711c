import { toHex } from "../../../src/crypto/bytes.js";
import { N, PAD } from "../../../src/crypto/srp.js";
import type { Credentials } from "../../../src/protocol/messages.js";
import { matches } from "./places.js";
import { anyOf, type Classes, membersOf, rule } from "./rule.js";
import { inOtherScripts } from "./unicode.js";

export const overwrite = (text: string, at: number, part: string): string =>
  text.slice(0, at) + part + text.slice(at + part.length);

function looseHex(hex: string): Classes {
  const [middle, last] = [2 * Math.floor(hex.length / 4), hex.length - 1];
  const letters = [...hex.matchAll(/[a-f]/g)].map(({ index }) => index);
  const capitalAt = (at?: number) => overwrite(hex, at ?? last, at === undefined ? "A" : hex.charAt(at).toUpperCase());
  const inserted = (part: string) => hex.slice(0, middle) + part + hex.slice(middle);
  const atEachPart = (signs: string) =>
    [...signs].flatMap((sign) => [0, middle, last].map((at) => overwrite(hex, at, sign)));
  const digitAt = Math.max(0, hex.search(/\d\D*$/));
  return {
    "in upper case": hex.toUpperCase(),
    "with its first letter in upper case": capitalAt(letters[0]),
    "with a middle letter in upper case": capitalAt(letters[letters.length >> 1]),
    "with its last letter in upper case": capitalAt(letters.at(-1)),
    "with a plus for its first digit": overwrite(hex, 0, "+"),
    "with a minus for its first digit": overwrite(hex, 0, "-"),
    "with a sign inside it": anyOf([overwrite(hex, middle, "+"), overwrite(hex, middle, "-")]),
    "with 0x before it": `0x${hex}`,
    "with 0x for its first byte": overwrite(hex, 0, "0x"),
    "with a separator inside it": anyOf([" ", "  ", "_", "-", ":"].map(inserted)),
    "with spaces for a byte": overwrite(hex, middle, "  "),
    "with a space round it": anyOf([` ${hex}`, `${hex} `]),
    "with a newline after it": `${hex}\n`,
    "with a newline for its last digit": overwrite(hex, last, "\n"),
    "with more after it that is not hex": anyOf([`${hex}zz`, `${hex}\0\0`, `${hex}\nzz`]),
    "with a digit of another script": anyOf(
      inOtherScripts(hex.charAt(digitAt)).map((digit) => overwrite(hex, digitAt, digit)),
    ),
    "with a letter that is not hex": overwrite(hex, last, "g"),
    "with a neighbour of the digits in ASCII": anyOf(atEachPart("/:`g")),
    "a digit short": anyOf([hex.slice(1), hex.slice(0, -1)]),
    "a digit too long": `${hex}0`,
    "a byte short": hex.slice(0, -2),
    "with a zero byte before it": `00${hex}`,
    "with a zero byte after it": `${hex}00`,
    "cut to 15 bytes": hex.slice(0, 30),
    "filled up to 33 bytes": hex.padEnd(66, "0"),
    "with no digits": "",
  };
}

/** Some types allow several widths, so the schema says which of these values are wrong. */
export const hexRule = rule("HTTP-2", {
  on: ["Bytes16", "Bytes32", "Bytes256", "WrappedKey", "Code", "Seal"],
  refuses: (honest: string, { type }) =>
    Object.fromEntries(
      Object.entries(looseHex(honest)).map(([what, values]) => [
        what,
        anyOf(membersOf(values).filter((text) => !matches(type, String(text)))),
      ]),
    ),
});

/** The bare form may have a branch of its own. The likeliest mistakes are always tried, and the others take turns. */
function looseBareForm(hex: string): Classes {
  const others = Object.values(looseHex(hex)).flatMap(membersOf);
  return {
    "of the bare form in upper case": hex.toUpperCase(),
    "of the bare form with a letter that is not hex": overwrite(hex, hex.length - 1, "g"),
    "of the bare form with a newline after it": `${hex}\n`,
    "of the bare form in loose hex": anyOf(others.filter((text) => !matches("WrappedKey", String(text)))),
  };
}

export const wrappedKeyRules = [
  rule("CRED-2", {
    on: ["WrappedKey"],
    refuses: (honest: string) => ({
      "a byte too long": `${honest}00`,
      "without its HMAC": honest.slice(0, 98),
      "of form 0": overwrite(honest, 0, "00"),
      "of form 3": overwrite(honest, 0, "03"),
      "of form 1 with the top bit set": overwrite(honest, 0, "81"),
    }),
  }),
  rule("CRED-2", {
    on: ["WrappedKey"],
    namesAnOffer: true,
    refuses: (honest: string) => ({
      "of the bare form with an HMAC": overwrite(honest, 0, "02"),
      "of the bare form and a byte too long": `02${honest.slice(2, 100)}`,
      "of the bare form and a byte short": `02${honest.slice(2, 96)}`,
      ...looseBareForm(`02${honest.slice(2, 96)}ab`),
    }),
  }),
];

const toVerifier = (v: bigint): string => toHex(PAD(v));

export const recordRule = rule("CRED-2", {
  on: ["Credentials"],
  refuses({ kdf, WSUK, srp, token }: Credentials) {
    const bytes32 = WSUK.slice(2, 66);
    const beside = (other: unknown) => ({ kdf, WSUK, srp: srp ?? other, token: token ?? other });
    return {
      "with neither srp nor token": { kdf, WSUK },
      "with both srp and token": beside(srp ? { hash: bytes32 } : { s: bytes32, v: toVerifier(N >> 1n) }),
      "with the other kind as null": beside(null),
      "with the other kind as an empty object": beside({}),
      "with the other kind as a scalar": anyOf([false, "", 0].map(beside)),
      "with each kind under the other's name": { kdf, WSUK, srp: token, token: srp },
      "with numbers in place of the KDF's name": { kdf: { rounds: 1, N: 2, r: 1, p: 1 }, WSUK, srp, token },
    };
  },
});

const UNSAFE_VERIFIERS = {
  "0": 0n,
  "1": 1n,
  "N − 1": N - 1n,
  N,
  "N + 1": N + 1n,
  "N + 2": N + 2n,
  "2^2048 − 1": 2n ** 2048n - 1n,
};

export const verifierRule = rule("CRED-1", {
  on: ["srp"],
  refuses: (honest: object) =>
    Object.fromEntries(
      Object.entries(UNSAFE_VERIFIERS).map(([name, v]) => [`with v = ${name}`, { ...honest, v: toVerifier(v) }]),
    ),
});

/** The exponents of the group's elements at its edges. 2 generates the whole group, so 2^((N − 1) / 2) is −1. */
export const EDGE_EXPONENTS = { "1": 0n, "2": 1n, "N − 2": (N + 1n) / 2n, "N − 1": (N - 1n) / 2n };

const atBothEnds = (part: string) => (hex: string) => part + hex.slice(part.length, -part.length) + part;

/** Bytes that do not survive being kept as a number, a C string or text. Each keeps the length of the hex it is given. */
export const FRAGILE_BYTES: Readonly<Record<string, (hex: string) => string>> = {
  "zero bytes at both ends": atBothEnds("0000"),
  "bytes that are no UTF-8 at both ends": atBothEnds("ff80"),
  "spaces at both ends": atBothEnds("2020"),
  "only decimal digits in their hex": (hex) => `1${hex.slice(1).replace(/[a-f]/g, "7")}`,
};
