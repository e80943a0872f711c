import { utf8 } from "../../../src/crypto/bytes.js";
import { SEPARATOR } from "./look-alikes.js";
import { charactersWhere, isWireForm, once } from "./unicode.js";

/** All but those that are forbidden, white space or private use, which have forms of their own. */
const CATEGORIES = "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Cf".split(" ");

/** What a server may ask of a character in place of applying the text rule. */
const PROPERTIES = [
  ...CATEGORIES.map((category) => `\\p{${category}}`),
  "(?!\\p{Lu})\\p{Uppercase}",
  "(?!\\p{Ll})\\p{Lowercase}",
  "(?!\\p{Cf})\\p{Default_Ignorable_Code_Point}",
  "\\p{Changes_When_Uppercased}",
  "\\p{Changes_When_Casefolded}",
  "\\p{Changes_When_NFKC_Casefolded}",
  "\\p{Bidi_Control}",
  "\\p{Join_Control}",
  "\\p{Variation_Selector}",
  "\\p{Deprecated}",
  "\\p{Emoji_Presentation}",
  "\\p{Emoji_Modifier}",
  "\\p{Regional_Indicator}",
  "\\p{Unified_Ideograph}",
  "(?=\\p{L})[\\p{Script=Hebrew}\\p{Script=Phoenician}]",
  "(?=\\p{L})\\p{Script=Arabic}",
  "\\p{Script=Hangul}",
  // Spaces in older tables, or by their names.
  "\\u180e",
  "\\u200b",
  "\\u2060",
].map((source) => new RegExp(source, "u"));

const TESTS: readonly ((character: string) => boolean)[] = [
  ...PROPERTIES.map((property) => (each: string) => property.test(each)),
  (each) => each.normalize("NFD") !== each,
  (each) => each.normalize("NFKC") !== each,
  (each) => each.toUpperCase().length > each.length,
];

/** In NFC as they stand, though a quick check says "maybe": marks with nothing to compose with, and a lone vowel. */
const MAYBE_COMPOSED = ["q\u0323\u0301", "\u1161", "\u{110ba}"];

/** For each test, the lowest legal character beyond ASCII that meets it, in the BMP and beyond. */
const specimens = once((): string[] => {
  const planes = [/[\u00a1-\uffff]/u, /[^\0-\uffff]/u].map((plane) => charactersWhere(plane));
  const found = TESTS.flatMap((test) =>
    planes.flatMap((plane) => plane.find((each) => test(each) && !/\s/.test(each) && isWireForm(each)) ?? []),
  );
  return [...new Set([...found, ...MAYBE_COMPOSED])];
});

/** The specimens, as wire forms of at most `size` bytes each. */
export function specimenTexts(size: number): string[] {
  const texts = [SEPARATOR];
  for (const specimen of specimens()) {
    const last = texts.pop() ?? "";
    const joined = isWireForm(last + specimen) ? last + specimen : last + SEPARATOR + specimen;
    texts.push(...(utf8(joined).length <= size ? [joined] : [last, SEPARATOR + specimen]));
  }
  return texts;
}
