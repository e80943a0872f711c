import type { SeededRandom } from "../../../src/harness/seeded-random.js";

/** One character differs, within its kind. It is in the middle, since the last of a base64 text has spare bits. */
export function misspelt(code: string): string {
  const middle = Math.floor(code.length / 2);
  const other = (character: string): string => {
    const [usual = "", spare = ""] = /\d/.test(character) ? "12" : /[a-z]/.test(character) ? "ab" : "AB";
    return character === usual ? spare : usual;
  };
  const rest = code.slice(middle).replace(/[0-9A-Za-z]/, other);
  return rest === code.slice(middle) ? code.replace(/./, other) : code.slice(0, middle) + rest;
}

/** A wrong code of the right form: each character is that of some other code at its place. */
export function guessAt(code: string, others: readonly string[], random: SeededRandom): string {
  const guess = Array.from(code, (own, at) => random.pick(others)[at] ?? own).join("");
  return guess.toLowerCase() === code.toLowerCase() ? misspelt(code) : guess;
}

/** Ways to be partly right, with `kept` characters at one end. Each gives the wrong code, given the right one and a guess. */
export const partlyRight = (kept: number): Record<string, (code: string, guess: string) => string> => ({
  "A guess": (_code, guess) => guess,
  "An empty code": () => "",
  "The first character of the code": (code) => code.slice(0, 1),
  [`A code that is right only in its first ${kept} characters`]: (code, guess) =>
    code.slice(0, kept) + guess.slice(kept),
  [`A code that is right only in its last ${kept} characters`]: (code, guess) =>
    guess.slice(0, -kept) + code.slice(-kept),
});
