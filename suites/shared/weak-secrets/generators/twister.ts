import { pace } from "../../../../src/harness/base/pace.js";
import { type Demonstration, hex } from "../evidence.js";
import { LOW_BYTE_FIRST, LOW_WORD_FIRST, WORDS } from "./layouts.js";

/** MT19937: x[k + 624] = x[k + 397] ^ twist(x[k], x[k + 1]), and each output is a tempered x. */
export const TWISTER_WORDS = 624;
const MIDDLE = 397;

function twist(first: number, second: number): number {
  const joined = (first & 0x80000000) | (second & 0x7fffffff);
  return (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
}

const TEMPERING: ((word: number) => number)[] = [
  (word) => word >>> 11,
  (word) => (word << 7) & 0x9d2c5680,
  (word) => (word << 15) & 0xefc60000,
  (word) => word >>> 18,
];

const temper = (word: number): number => TEMPERING.reduce((sum, shifted) => sum ^ shifted(sum), word) >>> 0;

const untemper = (output: number): number =>
  TEMPERING.reduceRight((tempered, shifted) => {
    let word = tempered;
    for (let round = 0; round < 4; round++) word = tempered ^ shifted(word);
    return word;
  }, output);

const spread = (word = 0, factor: number): number => Math.imul(word ^ (word >>> 30), factor);

function seededState(seed: number): number[] {
  const state = [seed | 0];
  for (let at = 1; at < TWISTER_WORDS; at++) state.push((spread(state[at - 1], 1812433253) + at) | 0);
  return state;
}

function outputsOf(state: number[]): () => number {
  return () => {
    const at = state.length - TWISTER_WORDS;
    const word = (state[at + MIDDLE] ?? 0) ^ twist(state[at] ?? 0, state[at + 1] ?? 0);
    state.push(word);
    return temper(word);
  };
}

/** As PHP and C++ seed it. */
export const twisterOutputs = (seed: bigint): (() => number) =>
  outputsOf(seededState(Number(BigInt.asUintN(32, seed))));

/** Python seeds it by `init_by_array`, with the words of the number. */
export function pythonOutputs(seed: bigint): () => number {
  const key = (seed >> 32n > 0n ? [seed, seed >> 32n] : [seed]).map((word) => Number(BigInt.asUintN(32, word)));
  const state = seededState(19650218);
  for (let count = 0; count < 2 * TWISTER_WORDS - 1; count++) {
    const at = 1 + (count % (TWISTER_WORDS - 1));
    const inKey = count % key.length;
    const factor = count < TWISTER_WORDS ? 1664525 : 1566083941;
    const added = count < TWISTER_WORDS ? (key[inKey] ?? 0) + inKey : -at;
    state[at] = (((state[at] ?? 0) ^ spread(state[at - 1], factor)) + added) | 0;
    if (at === TWISTER_WORDS - 1) state[0] = state[at] ?? 0;
  }
  state[0] = 0x80000000 | 0;
  return outputsOf(state);
}

const PROBES = 12;
const MAX_VALUES = 2048;
/** Each is 64 bits that agree, among at most 2^28 pairs of places. */
const CONVINCING_HITS = 3;

/**
 * Looks for the recurrence between neighbouring words of any three values, so order, gaps and the seed do not matter.
 * The values have to span 624 outputs.
 */
export async function findTwister(all: readonly Uint8Array[], bits: number): Promise<Demonstration | undefined> {
  const values = all.slice(0, MAX_VALUES);
  for (const layout of [LOW_BYTE_FIRST, LOW_WORD_FIRST, WORDS]) {
    const runs = values.map((value) => layout.read(value).map(untemper));
    const pairs = runs.flatMap((words) => words.slice(1).map((next, at) => [words[at] ?? 0, next] as const));
    const following = new Map(pairs);
    const explained = new Set<number>();
    const hits = new Set<number>();
    for (const [index, words] of runs.slice(0, PROBES).entries()) {
      for (let at = 0; at + 2 < Math.min(words.length, 8); at++) {
        await pace();
        const [first = 0, second = 0, third = 0] = words.slice(at);
        const [sum, nextSum] = [twist(first, second), twist(second, third)];
        if (sum === 0 || !pairs.some(([word, next]) => following.get(word ^ sum) === (next ^ nextSum))) continue;
        hits.add(sum);
        for (const place of [at, at + 1, at + 2]) explained.add(place);
        const value = values[index] ?? new Uint8Array();
        if (hits.size >= CONVINCING_HITS && 8 * value.length - 32 * explained.size < bits) {
          return {
            how: "comes from the Mersenne Twister (Python's random, PHP's mt_rand, C++'s mt19937)",
            seen: `${hex(value)}, which with a second value gives away part of a third`,
          };
        }
      }
    }
  }
  return undefined;
}
