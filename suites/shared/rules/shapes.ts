import { isObject } from "../../../src/crypto/bytes.js";
import { Renamed } from "./places.js";
import { anyOf, type Classes, rule } from "./rule.js";

/** The spellings of a name that a binder which ignores case would take for it. */
export const inOtherCases = (name: string): string[] =>
  [...new Set([name.toUpperCase(), name.toLowerCase(), name.charAt(0).toUpperCase() + name.slice(1)])].filter(
    (other) => other !== name,
  );

export const presenceRule = rule("HTTP-2", {
  refuses: (_honest, { field }) => ({
    "left out": undefined,
    "as null": null,
    "under its name in another case": anyOf(inOtherCases(field).map((name) => new Renamed(name))),
  }),
});

function coercible(honest: unknown): Classes {
  if (typeof honest === "string") {
    return {
      "as a number": /^[1-9]\d*$/.test(honest) ? BigInt(honest) : 1,
      "as a boolean": anyOf([true, false]),
      "as an object": anyOf([{ $ne: null }, {}]),
      "as an empty array": [],
    };
  }
  const asText = { "as a string": JSON.stringify(honest), "as an empty string": "" };
  if (!isObject(honest)) return { ...asText, "as an object": {} };
  return { ...asText, "as an array of its values": Object.values(honest), "as a scalar": anyOf([true, false, 0, 1]) };
}

export const typeRule = rule("HTTP-2", {
  refuses: (honest) => ({ "inside an array": [honest], ...coercible(honest) }),
});

export const booleanRule = rule("HTTP-2", {
  on: ["recovery", "verified"],
  refuses: (honest: boolean) => ({
    "as the number 0": 0,
    "as the number 1": 1,
    "as the string of its opposite": String(!honest),
    "as a word": anyOf(["yes", "on", "1", "0", "True"]),
  }),
});

export const versionRule = rule("MOVE-1", {
  on: ["version"],
  refuses: (honest: number) => ({
    "as another version": anyOf([honest - 1, honest + 1]),
    "with a fraction": honest + 0.5,
    "as true": true,
  }),
});

const misspelled = (name: string): Classes => ({
  "in another case": anyOf(inOtherCases(name)),
  "with white space round it": anyOf([` ${name}`, `${name} `]),
  "with a newline after it": `${name}\n`,
  "with more after it": anyOf([`${name}2`, `${name}256`]),
  "with more before it": `x${name}`,
  "with a zero byte after it": `${name}\0`,
  "cut short": name.slice(0, -1),
  "as an empty string": "",
  "as an ordinal": anyOf(["0", "1"]),
  "as a name that every object has": anyOf(["constructor", "toString", "__proto__"]),
});

export const kdfRule = rule("CRED-2", {
  on: ["Kdf"],
  namesAnOffer: true,
  refuses: (honest: string) => ({ ...misspelled(honest), "as an unknown name": "md5" }),
});

export const methodRule = rule("HTTP-2", {
  on: ["method"],
  namesAnOffer: true,
  refuses: (honest: string) => ({
    ...misspelled(honest),
    "as the name of a constant": honest.replaceAll("-", "_"),
    "as a method that is not SRP": "token",
  }),
});

export const algorithmRule = rule("CERT-6", {
  on: ["algorithm"],
  refuses: (honest: string) => ({ ...misspelled(honest), "as another algorithm": "DS", "as JWK's name": "RSA" }),
});
