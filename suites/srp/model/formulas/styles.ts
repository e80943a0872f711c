import type { FunctionName } from "./functions.js";
import { allOf, type Choices, mapped, oneOf, only, type Rated, remembered } from "./rarity.js";
import { call, isNamed, joined, quoted, type Term } from "./terms.js";

/** How a library writes what it hashes. It mostly keeps to one way, so a search pays for an unusual style once. */
export interface Style {
  readonly rarity: number;
  /** What it does with N, g, v, A, B and S. */
  readonly numbers?: FunctionName;
  /** It leaves salts and hashes as they are, as a rule. */
  readonly numbersOnly?: boolean;
  /** Its big integers may have a sign byte. That is a width, and so shows in a formula only around N. */
  readonly signs?: boolean;
  readonly separator?: string;
}

export const PLAIN: Style = { rarity: 0 };
export const SIGNS: Style = { rarity: 3, signs: true };

const STYLES: readonly Style[] = [
  PLAIN,
  { rarity: 2, numbers: "hex" },
  { rarity: 3, numbers: "HEX" },
  SIGNS,
  { rarity: 4, numbers: "LE", numbersOnly: true },
  { rarity: 4, numbers: "DEC", separator: ":" },
  { rarity: 5, numbers: "DEC" },
  { rarity: 6, numbers: "BASE64" },
  { rarity: 6, numbers: "SIZED" },
  { rarity: 6, numbers: "hex", separator: ":" },
  { rarity: 6, separator: ":" },
];

/** Each style, for a library whose earlier formulas have shown the style `house`. */
export const stylesAfter = (house: Style): Rated<Style>[] =>
  STYLES.map((style) => [style === house ? 0 : Math.max(style.rarity, 1), style]);

export const isHex = ({ numbers }: Style): boolean => numbers === "hex" || numbers === "HEX";

export function number({ numbers, signs }: Style, term: Term): Term {
  if (signs && isNamed(term, "N")) return call("SIGNED", term);
  return numbers ? call(numbers, term) : term;
}

/** A salt or a hash. It may be text where numbers are bytes or the reverse, or be taken for a number as wide as N. */
export function blob({ numbers, numbersOnly }: Style, term: Term): Choices<Term> {
  if (!numbers) {
    const asText = (["hex", "HEX", "BASE64"] as const).map((name, i): Rated<Term> => [2 + 2 * i, call(name, term)]);
    return remembered(oneOf([0, term], [2, call("PAD", term)], ...asText));
  }
  const [usual, other] = numbersOnly ? [term, call(numbers, term)] : [call(numbers, term), term];
  const inHex: Rated<Term>[] = numbers === "hex" ? [] : [[2, call("hex", term)]];
  return remembered(oneOf([0, usual], [2, other], [3, call(numbers, call("PAD", term))], ...inHex));
}

/** Makes `hex(A) ‖ hex(B)` into `hex(A ‖ B)`, so that each formula has one name. */
function merged(parts: readonly Term[]): Term[] {
  const runs: { spelling?: "hex" | "HEX"; parts: Term[] }[] = [];
  for (const part of parts) {
    const last = runs.at(-1);
    if (part.kind !== "call" || (part.name !== "hex" && part.name !== "HEX")) runs.push({ parts: [part] });
    else if (last?.spelling === part.name) last.parts.push(...part.parts);
    else runs.push({ spelling: part.name, parts: [...part.parts] });
  }
  return runs.map(({ spelling, parts }) => (spelling ? call(spelling, joined(parts)) : joined(parts)));
}

export function concatenation({ separator }: Style, parts: readonly Term[]): Term {
  if (separator === undefined) return joined(merged(parts));
  return joined(parts.flatMap((part, index) => (index > 0 ? [quoted(separator), part] : [part])));
}

/** One or more terms that stand together in a hash. */
export type Phrase = Choices<readonly Term[]>;

export const phrase = (...parts: (Term | Choices<Term>)[]): Phrase =>
  allOf(parts.map((part) => (typeof part === "function" ? part : only(part))));

export const concatenations = (style: Style, phrases: Phrase): Choices<Term> =>
  mapped(phrases, (parts) => concatenation(style, parts));
