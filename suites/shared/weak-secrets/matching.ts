import { pace } from "../../../src/harness/base/pace.js";
import type { Guess, Match } from "./evidence.js";

const WORD = 4;

const wordAt = (bytes: Uint8Array, at: number): number =>
  ((bytes[at] ?? 0) << 24) | ((bytes[at + 1] ?? 0) << 16) | ((bytes[at + 2] ?? 0) << 8) | (bytes[at + 3] ?? 0);

/** The length of the run that two byte strings share round a place in each. */
function sharedRun(a: Uint8Array, inA: number, b: Uint8Array, inB: number): number {
  let before = 0;
  let after = 0;
  while (before < inA && a[inA - before - 1] === b[inB - before - 1]) before++;
  while (inA + after < a.length && a[inA + after] === b[inB + after]) after++;
  return before + after;
}

/** The guess that shares the longest run of bytes with `value`, so that either may be cut at either end. */
export async function bestGuess(value: Uint8Array, guesses: Iterable<Guess>): Promise<Match | undefined> {
  const places = new Map<number, number>();
  for (let at = value.length - WORD; at >= 0; at--) places.set(wordAt(value, at), at);
  let best: Match | undefined;
  let tried = 0;
  for (const { how, bytes } of guesses) {
    for (let at = 0; at + WORD <= bytes.length; at += WORD) {
      const place = places.get(wordAt(bytes, at));
      const length = place === undefined ? 0 : sharedRun(value, place, bytes, at);
      if (8 * length <= (best?.bits ?? 0)) continue;
      if (length === value.length) return { how: `is ${how}`, bits: 8 * length };
      best = { how: `takes ${length} of its bytes from ${how}`, bits: 8 * length };
    }
    if (++tried % 64 === 0) await pace();
  }
  return best;
}
