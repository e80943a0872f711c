import type { SeededRandom } from "../../../../src/harness/base/seeded-random.js";

function anotherLike(character: string): string {
  const [usual = "", spare = ""] = /\d/.test(character) ? "12" : /[a-z]/.test(character) ? "ab" : "AB";
  return character === usual ? spare : usual;
}

/** The first letter or digit from `from` on differs, within its kind. The last of a base64 text has spare bits. */
export function misspelt(code: string, from = Math.floor(code.length / 2)): string {
  const rest = code.slice(from).replace(/[0-9A-Za-z]/, anotherLike);
  return rest === code.slice(from) ? code.replace(/./, anotherLike) : code.slice(0, from) + rest;
}

/** Where the last character stands that has no spare bits. */
export const lastPlaceIn = (code: string): number =>
  code.replace(/=+$/, "").length - (/^[0-9a-f-]+$/i.test(code) ? 1 : 2);

/** Of the same form, with no character left. */
export const unlike = (code: string): string => code.replace(/[0-9A-Za-z]/g, anotherLike);

/** A wrong code of the right form: each character is that of some other code at its place. */
export function guessAt(code: string, others: readonly string[], random: SeededRandom): string {
  const guess = Array.from(code, (own, at) => random.pick(others)[at] ?? own).join("");
  return guess.toLowerCase() === code.toLowerCase() ? misspelt(code) : guess;
}

/** Ways to be partly right, with `kept` characters at one end. Each gives the wrong code, given the right one and a guess. */
export const partlyRight = (kept: number): Record<string, (code: string, guess: string) => string> => ({
  "A guess": (_code, guess) => guess,
  "An empty code": () => "",
  "A code with a wrong character at its end": (code) => misspelt(code, lastPlaceIn(code)),
  // The start of a code in several parts may only name the account.
  "A code with a wrong first character": (code, guess) => (/^[0-9a-z]+$/i.test(code) ? misspelt(code, 0) : guess),
  // A sum or an XOR of the differences comes to zero.
  "A code with two pairs of its characters exchanged": (code) =>
    code.replace(/^(.*)(\w\w)(?!\2)(\w\w)(?=(?:..)*$)/, "$1$3$2"),
  "The first character of the code": (code) => code.slice(0, 1),
  [`A code that is right only in its first ${kept} characters`]: (code, guess) =>
    code.slice(0, kept) + guess.slice(kept),
  [`A code that is right only in its last ${kept} characters`]: (code, guess) =>
    guess.slice(0, -kept) + code.slice(-kept),
});
