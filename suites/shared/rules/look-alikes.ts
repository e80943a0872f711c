import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import { charactersWhere, isAccountId, isInUnicode13, once } from "./unicode.js";

/** Two pieces of text that some platform takes for the same. */
export interface Pair {
  readonly way: string;
  readonly plain: string;
  readonly odd: string;
}

const isAscii = (text: string): boolean => /^[ -~]*$/.test(text);
const simpleUpper = (character: string): string =>
  [...character.toUpperCase()].length === 1 ? character.toUpperCase() : character;

const LETTERS = [..."abcdefghijklmnopqrstuvwxyz"];
const spellings = once(() => [...LETTERS, ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second))]);
const collator = once(() => new Intl.Collator("en", { sensitivity: "base" }));

/** The Latin letters that have no accent to strip, and that a collation still spells in ASCII. */
function collated(character: string, letters: number): string {
  if (!/[\u00df-\u017f]/.test(character) || character.normalize("NFKD") !== character) return character;
  return spellings().find((each) => each.length === letters && collator().compare(each, character) === 0) ?? character;
}

/** Each way in which platforms compare or store text, as what it makes of one character. */
const FOLDS: Readonly<Record<string, (character: string) => string>> = {
  "upper-casing, and full case folding": (each) => each.toUpperCase().toLowerCase(),
  "Java's equalsIgnoreCase": (each) => simpleUpper(each).toLowerCase(),
  "simple case folding": (each) => {
    const folded = simpleUpper(each).toLowerCase();
    return folded !== each && new RegExp(folded, "iu").test(each) ? folded : each;
  },
  NFKC: (each) => each.normalize("NFKC"),
  "a collation that ignores width": (each) => (/[\uff41-\uff5a]/.test(each) ? each.normalize("NFKC") : each),
  "a collation that ignores kana": (each) =>
    each.replace(/[ァ-ヶ]/, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60)),
  "a collation's base letters": (each) => collated(each, 1),
  "a collation's expansions": (each) => collated(each, 2),
  "accent stripping": (each) => each.normalize("NFD").replace(/(?<=.)\p{M}/gu, ""),
  "dropping marks": (each) => each.replace(/\p{Mn}/u, ""),
  "dropping ignorable characters": (each) => each.replace(/\p{Default_Ignorable_Code_Point}/u, ""),
  "dropping characters of no width": (each) => each.replace(/\p{Join_Control}/u, ""),
  "encoding as ASCII": (each) => (/\p{Ll}/u.test(each) && !isAscii(each) ? "?" : each),
  "encoding as Latin-1": (each) => each.replace(/[^\0-\xff]/u, "?"),
  "a cast of characters to bytes": (each) =>
    each.replace(/[\u0161-\u017a]/, (wide) => String.fromCharCode(wide.charCodeAt(0) & 0xff)),
  "a collation with one weight beyond U+FFFF": (each) => each.replace(/[^\0-\uffff]/u, "\ufffd"),
};

/** Those that come from a syntax, and not from Unicode's tables. */
const BY_SYNTAX: readonly Pair[] = [
  { way: "SQL's LIKE", plain: "x", odd: "_" },
  { way: "SQL's LIKE", plain: "xyz", odd: "%" },
  { way: "a glob", plain: "xyz", odd: "*" },
  { way: "a regular expression", plain: "x", odd: "." },
  { way: "dropping dots", plain: "", odd: "." },
  { way: "percent-decoding", plain: "a", odd: "%61" },
  { way: "Java's hashCode", plain: "an", odd: "c0" },
];

/** Stands between pieces, since nothing composes with it. */
export const SEPARATOR = "0";

const fitsAnAddress = (piece: string): boolean =>
  isAccountId(`${SEPARATOR}${piece}${SEPARATOR}@a`) && !/\s/.test(piece);

/** So many of a fold's pairs are enough to choose from. */
const KEPT_PER_CLASS = 64;

/** For each fold, the pairs that lead into ASCII, and those that do not. Each class is in the order of its code points. */
const pairClasses = once((): Pair[][] => {
  const candidates = charactersWhere(
    (each) => !isAscii(each) && each.toLowerCase() === each && each.normalize() === each,
  );
  return Object.entries(FOLDS).flatMap(([way, fold]) => {
    const [intoAscii, others]: [Pair[], Pair[]] = [[], []];
    for (const odd of candidates) {
      const plain = fold(odd);
      if (plain === odd) continue;
      const pairs = isAscii(plain) ? intoAscii : others;
      if (pairs.length < KEPT_PER_CLASS && isInUnicode13(plain) && [plain, odd].every(fitsAnAddress)) {
        pairs.push({ way, plain, odd });
      }
    }
    return [intoAscii, others].filter((pairs) => pairs.length > 0);
  });
});

export const foldedCharacters = (): string[] => [...new Set(pairClasses().map(([first]) => first?.odd ?? ""))];

/**
 * The lowest code point of each class, which the oldest tables know too, and `depth` − 1 more by the seed. The pairs
 * that lead into ASCII come first.
 */
export function lookAlikePairs(random: SeededRandom, depth: number): Pair[] {
  const chosen = pairClasses().flatMap((pairs) =>
    Array.from({ length: depth }, (_, turn) => pairs[turn && random.below(pairs.length)] as Pair),
  );
  const pairs = [...BY_SYNTAX, ...chosen];
  return pairs
    .filter((pair) => pair === pairs.find(({ plain, odd }) => plain === pair.plain && odd === pair.odd))
    .sort((a, b) => Number(isAscii(b.plain)) - Number(isAscii(a.plain)));
}
