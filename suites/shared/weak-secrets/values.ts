import { byWindow, clockReadings, readingsOf } from "./clock.js";
import {
  type Breadth,
  bareOperands,
  disguises,
  fromOne,
  fromTwo,
  LABELS,
  operands,
  underOneMask,
  WIDE,
} from "./derivations.js";
import { accumulate, type Demonstration, firstOf, type Guess, hex, type Sample } from "./evidence.js";
import { findAdditive } from "./generators/additive.js";
import { recoverCongruential } from "./generators/congruential.js";
import { fromSeeds, plainSeeds } from "./generators/seeded.js";
import { recoverSplitMix } from "./generators/splitmix.js";
import { findTwister } from "./generators/twister.js";
import { findMathRandom } from "./generators/xorshift.js";
import { bestGuess } from "./matching.js";
import { hashedSmallNumbers, spelled } from "./numbers.js";
import { findFixedBits, findPattern, findRepeat } from "./patterns.js";

export interface ValueOptions {
  /** How many bits of each value have to be random. Values have at least 16 bytes. */
  readonly bits: number;
  /** Multiplies the work. */
  readonly depth?: number;
  /** Further draws of the same kind, in any order, for the tests that gain from numbers. */
  readonly others?: readonly Uint8Array[];
}

interface Linked extends Sample {
  readonly earlier: readonly Sample[];
}

const MOST_MILLISECONDS = 16;
const MOST_MICROSECONDS = 3000;

function* fromOneKnown(sample: Linked): Generator<Guess> {
  const inputs = operands(sample.known);
  yield* fromOne(inputs, WIDE);
  yield* disguises(inputs);
  const previous = sample.earlier.at(-1);
  if (previous) yield* underOneMask(sample, previous);
}

/** Labels and clock readings are many, so at first they meet the commonest hash alone. */
const breadthFor = (depth: number): Breadth => (depth > 1 ? WIDE : { ...WIDE, pairHashes: ["sha256"] });

function* fromTwoKnown(known: Sample["known"], depth: number): Generator<Guess> {
  const inputs = operands(known);
  yield* fromTwo(inputs, [], WIDE);
  for (const input of inputs) yield* fromTwo([input], LABELS, breadthFor(depth));
}

function* fromEarlierValues({ earlier }: Linked): Generator<Guess> {
  for (const { value } of earlier.slice(-64))
    yield* fromOne(operands({ "an earlier one": value }), { hashes: ["sha256"] });
}

function* fromClock(sample: Linked, depth: number): Generator<Guess> {
  const { likely: readings, unlikely } = readingsOf(sample, MOST_MILLISECONDS * depth);
  yield* fromOne(spelled(readings, ["in decimal", "as 8 bytes", "as 4 bytes", "as 8 bytes, low first"]), WIDE);
  yield* fromOne(spelled(unlikely, ["in decimal", "as 8 bytes"]), { hashes: WIDE.pairHashes });
  yield* fromSeeds([...readings, ...plainSeeds(sample.known)], 32);
  const times = [...spelled(readings, ["in decimal", "as 8 bytes"])];
  for (const input of bareOperands(sample.known)) yield* fromTwo([input], times, breadthFor(depth));
  const microseconds = clockReadings(sample, "microseconds", MOST_MICROSECONDS * depth);
  yield* fromOne(spelled(microseconds, ["in decimal"]), { hashes: depth > 1 ? ["sha256", "md5", "sha1"] : ["sha256"] });
}

function link(samples: readonly Sample[]): Linked[] {
  return samples.map((sample, at) => {
    const previous = samples[at - 1];
    const known = { ...sample.known, ...(previous && { "the one before it": previous.value }) };
    return { ...sample, known, earlier: samples.slice(0, at) };
  });
}

/** Shows that values, given in the order of their drawing, have fewer random bits than they must, or gives nothing. */
export function findWeakValue(samples: readonly Sample[], options: ValueOptions): Promise<Demonstration | undefined> {
  const { bits, depth = 1, others = [] } = options;
  const values = samples.map(({ value }) => value);
  const pool = [...others, ...values];
  const linked = link(samples);
  const guessing = (order: readonly Linked[], misses: number, guesses: (sample: Linked) => Iterable<Guess>) => () =>
    accumulate(order, { bits, misses: misses * depth }, (sample) => bestGuess(sample.value, guesses(sample)));
  const few = { bits, misses: 4 * depth };
  // The tests that name a cause come before those that only see a pattern.
  return firstOf(
    () => findRepeat(pool),
    () => findFixedBits(values, bits),
    guessing(linked, 4, fromOneKnown),
    () => accumulate(linked, few, ({ value }) => recoverCongruential(value)),
    () =>
      accumulate(linked, few, ({ value }) =>
        recoverSplitMix(
          value,
          values.slice(0, 8).filter((other) => other !== value),
        ),
      ),
    () => findTwister(values, bits),
    () => (others.length > 0 ? findTwister(pool, bits) : undefined),
    () => findMathRandom(values, bits),
    () => findAdditive(values, bits),
    () => findPattern(values, bits),
    guessing(linked.toReversed(), 2, fromEarlierValues),
    guessing(linked.slice(1), 1, ({ known }) => fromTwoKnown(known, depth)),
    guessing(byWindow(linked), 1, (sample) => fromClock(sample, depth)),
    async () => {
      const guesses = await hashedSmallNumbers(pool, depth);
      const starts = new Set(guesses.map(({ bytes }) => hex(bytes.subarray(0, 4))));
      const suspects = pool.filter((value) => starts.has(hex(value.subarray(0, 4)))).map((value) => ({ value }));
      return accumulate(suspects, few, ({ value }) => bestGuess(value, guesses));
    },
  );
}
