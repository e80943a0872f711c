import { findWeakValue, type Sample } from "../../../shared/weak-secrets/index.js";
import { decodeOpaque } from "../../driver/shapes/encodings.js";

/** With so many random bits, a secret needs no limit on guesses. */
export const UNGUESSABLE_BITS = 64;

export interface Strength {
  /** An upper bound. */
  readonly bits: number;
  readonly bitsPerCharacter: number;
  /** Completes "The code …". */
  readonly why: string;
}

const [DIGITS, LETTERS] = ["0123456789", "abcdefghijklmnopqrstuvwxyz"];

/** The least of the usual alphabets that holds these characters, in the order of ASCII. */
function alphabetOf(seen: string): string[] {
  const kinds = /^[0-9a-f]*$/i.test(seen) ? [DIGITS, "abcdef", "ABCDEF"] : [DIGITS, LETTERS, LETTERS.toUpperCase()];
  const used = kinds.filter((kind) => [...seen].some((character) => kind.includes(character)));
  return [...new Set(used.join("") + seen)].sort();
}

/** What the form of codes, given in the order of their drawing, leaves to chance. Twelve are enough. */
export function strengthOf(codes: readonly string[]): Strength {
  const length = Math.max(...codes.map((code) => code.length));
  const varying = Array.from({ length }, (_, at) => at).filter((at) => new Set(codes.map((code) => code[at])).size > 1);
  const alphabet = alphabetOf(codes.flatMap((code) => varying.map((at) => code[at] ?? "")).join(""));
  const bitsPerCharacter = Math.log2(Math.max(alphabet.length, 2));
  const byForm = {
    bits: varying.length * bitsPerCharacter,
    bitsPerCharacter,
    why: `has ${varying.length} characters that vary, among ${alphabet.length}`,
  };
  if (new Set(codes).size <= codes.length / 2) return { bitsPerCharacter, bits: 0, why: "is much the same each time" };
  const numberOf = (code: string): bigint =>
    varying.reduce((sum, at) => sum * BigInt(alphabet.length) + BigInt(alphabet.indexOf(code[at] ?? "")), 0n);
  const steps = codes.slice(1).map((code, at) => numberOf(code) - numberOf(codes[at] ?? ""));
  const bits = Math.log2(Math.max(...steps.map(Number), 1)) + 1;
  if (steps.some((step) => step < 0n) || bits >= byForm.bits) return byForm;
  return { bitsPerCharacter, bits, why: "rises from one to the next, as a counter or a clock does" };
}

/** Puts secrets that are hex or base64 to the tests for weak generators. Gives what completes "The code …". */
export async function findWeakText(drawn: readonly (Omit<Sample, "value"> & { readonly text: string })[]) {
  const samples = drawn.flatMap(({ text, ...rest }) => {
    const { bytes } = decodeOpaque(text.replaceAll(" ", "")) ?? {};
    return bytes && String(bytes) !== text ? { ...rest, value: bytes } : [];
  });
  return samples.length === drawn.length ? findWeakValue(samples, { bits: UNGUESSABLE_BITS }) : undefined;
}
