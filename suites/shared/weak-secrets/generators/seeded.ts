import { digest } from "../derivations.js";
import type { Circumstances, Guess } from "../evidence.js";
import type { Reading } from "../numbers.js";
import { glibcOutputs } from "./additive.js";
import { outputs, RAND48 } from "./congruential.js";
import {
  BYTES,
  HEX_DIGITS,
  JAVA_LONGS,
  LOW_BYTE_FIRST,
  LOW_WORD_FIRST,
  make,
  piecewise,
  type Way,
  WORDS,
  way,
} from "./layouts.js";
import { splitMixOutputs } from "./splitmix.js";
import { pythonOutputs, twisterOutputs } from "./twister.js";

interface Seedable {
  readonly name: string;
  outputs(seed: bigint): () => number;
  /** The most usual first. */
  readonly ways: readonly Way[];
}

function javaOutputs(seed: bigint): () => number {
  const next = outputs(RAND48, BigInt.asUintN(48, seed ^ RAND48.multiplier));
  next();
  return next;
}

/** For a choice among 2^n, Python takes n + 1 bits, and draws again while the top one is set. */
function pythonChoices(seed: bigint): () => number {
  const next = pythonOutputs(seed);
  return () => {
    for (;;) {
      const output = next();
      if (output < 2 ** 31) return output;
    }
  };
}

/** Seeded before its first use, it has no other randomness. Each block adds itself and 1 to the state, in signed bytes. */
function sha1PrngOutputs(seed: bigint): () => number {
  const state = new Int8Array(digest("sha1", new Uint8Array(BigUint64Array.of(seed).buffer)));
  const words: number[] = [];
  return () => {
    if (words.length === 0) {
      const block = digest("sha1", new Uint8Array(state.buffer));
      let carry = 1;
      for (const [at, byte] of state.entries()) {
        state[at] = carry += byte + block.readInt8(at);
        carry >>= 8;
      }
      words.push(...WORDS.read(block));
    }
    return words.shift() ?? 0;
  };
}

const SEEDABLES: readonly Seedable[] = [
  { name: "java.util.Random", outputs: javaOutputs, ways: [way(LOW_BYTE_FIRST), way(JAVA_LONGS)] },
  { name: "Java's SHA1PRNG", outputs: sha1PrngOutputs, ways: [way(WORDS)] },
  { name: "SplittableRandom", outputs: splitMixOutputs, ways: [way(LOW_BYTE_FIRST)] },
  {
    name: "Python's random",
    outputs: pythonOutputs,
    ways: [way(LOW_WORD_FIRST), way(LOW_BYTE_FIRST), ...piecewise(32), ...piecewise(32, 2)],
  },
  { name: "Python's random", outputs: pythonChoices, ways: [way(BYTES, 23), way(HEX_DIGITS, 27)] },
  {
    name: "mt_rand or mt19937",
    outputs: twisterOutputs,
    ways: [way(BYTES), way(BYTES, 1), way(HEX_DIGITS, 1), way(WORDS), way(LOW_BYTE_FIRST), ...piecewise(32)],
  },
  {
    name: "glibc's rand",
    outputs: glibcOutputs,
    ways: [way(BYTES), way(HEX_DIGITS), way(BYTES, 23), way(HEX_DIGITS, 27)],
  },
];

/** The first `length` bytes of each generator after each seed, made in at most `mostWays` ways. */
export function* fromSeeds(seeds: Iterable<Reading>, length: number, mostWays = Infinity): Generator<Guess> {
  for (const seed of seeds) {
    for (const { name, outputs, ways } of SEEDABLES) {
      const how = `from ${name}, seeded with ${seed.how}`;
      const next = outputs(BigInt(seed.number));
      const drawn: number[] = [];
      const replay = (at: number): number => {
        drawn[at] ??= next();
        return drawn[at];
      };
      for (const each of ways.slice(0, mostWays)) {
        let at = 0;
        yield { how, bytes: make(each, () => replay(at++), length) };
      }
    }
  }
}

const javaHashCode = (text: string): number =>
  text.split("").reduce((sum, unit) => (Math.imul(sum, 31) + unit.charCodeAt(0)) | 0, 0);

/** The numbers that people type, and those that they make of a name. */
export const plainSeeds = (known: Circumstances["known"]): Reading[] => [
  ...[0, 1, 42, 1234, 12345, 1337].map((number) => ({ how: String(number), number })),
  ...Object.entries(known).flatMap(([name, value]) =>
    typeof value === "string" ? [{ how: `the hashCode of ${name}`, number: javaHashCode(value) }] : [],
  ),
];
