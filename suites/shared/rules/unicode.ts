import { parseAccountId, parseIdentity } from "../../../src/crypto/text.js";
import unicode13 from "./unicode-13.json" with { type: "json" };

export function once<Value>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}

export const range = (first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, step) => String.fromCodePoint(first + step));

const RANGES = unicode13.bounds.flatMap((first, index, bounds): [first: number, last: number][] =>
  index % 2 ? [] : [[first, (bounds[index + 1] ?? 0x110000) - 1]],
);

/** Ideographs, Hangul syllables and private use come in long ranges, whose members all behave alike. */
const LONGEST_RANGE_OF_INTEREST = 3000;

/** The characters of Unicode 13, to which spec/text.md keeps the checks. Their properties are the engine's. */
const repertoire = once(() =>
  RANGES.flatMap(([first, last]) => range(first, Math.min(last, first + LONGEST_RANGE_OF_INTEREST))).filter(
    (character) => !/[\p{Cc}\p{Cs}\p{Cn}\p{Co}]/u.test(character),
  ),
);

export const charactersWhere = (holds: RegExp | ((character: string) => boolean)): string[] =>
  repertoire().filter((character) => (holds instanceof RegExp ? holds.test(character) : holds(character)));

const ONLY_UNICODE_13 = new RegExp(
  `^[${RANGES.map(([first, last]) => `\\u{${first.toString(16)}}-\\u{${last.toString(16)}}`).join("")}]*$`,
  "u",
);

export const isInUnicode13 = (text: string): boolean => ONLY_UNICODE_13.test(text);

function isKeptBy(parse: (text: string) => string, text: string): boolean {
  try {
    return parse(text) === text;
  } catch {
    return false;
  }
}

export const isWireForm = (text: string): boolean => isKeptBy(parseIdentity, text);
/** A username, or an address that matches the grammar. */
export const isAccountId = (text: string): boolean => isKeptBy(parseAccountId, text);

/** Each script's ten digits stand in a row. */
const otherDigits = once(() => charactersWhere(/(?![0-9])(?=[\0-\uffff])\p{Nd}/u));

/** The digits that Java, Python and .NET read as this one. */
export const inOtherScripts = (digit: string): string[] =>
  otherDigits().filter((_, index) => index % 10 === Number(digit));

/** What each platform's trim takes, though the text rule leaves it. Java's `trim` and PHP's take nothing of the kind. */
export const trimmedByPlatforms = once(() => {
  const taken = (pattern: RegExp) => charactersWhere(pattern).filter((character) => isWireForm(character));
  return {
    "Java's strip": taken(/(?![\u00a0\u2007\u202f])\p{Z}/u),
    "the trim of Python, Go, Rust and .NET": taken(/\p{White_Space}/u),
    "JavaScript's trim": taken(/\s/).reverse(),
  };
});
