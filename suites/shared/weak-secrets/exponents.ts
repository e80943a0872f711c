import { toInteger } from "../../../src/crypto/bytes.js";
import { EPHEMERAL_BYTES, g, N, power } from "../../../src/crypto/srp.js";
import { pace } from "../../../src/harness/base/pace.js";
import { byWindow, readingsOf } from "./clock.js";
import { bareOperands, fromOne, fromTwo, NARROW, operands } from "./derivations.js";
import { type Circumstances, type Demonstration, firstOf, type Guess } from "./evidence.js";
import { drawnNear } from "./generators/congruential.js";
import { fromSeeds, plainSeeds } from "./generators/seeded.js";
import { spelled } from "./numbers.js";
import { shortLogarithm } from "./short-logarithm.js";

/** An exponent that is seen only as its power of g, in SRP's group. */
export interface PowerSample extends Circumstances {
  readonly power: bigint;
}

const ORDER_OF_SQUARES = N >> 1n;
const MOST_MILLISECONDS = 8;

/** Ways in which 4 bytes fill 32, each as the number that they are multiplied by. */
const FILLINGS = {
  "followed by zeros": 1n << 224n,
  repeated: (2n ** 256n - 1n) / (2n ** 32n - 1n),
};

function inverse(value: bigint, modulus: bigint): bigint {
  let [rest, nextRest, factor, nextFactor] = [modulus, value, 0n, 1n];
  while (nextRest !== 0n) {
    const times = rest / nextRest;
    [rest, nextRest, factor, nextFactor] = [nextRest, rest - times * nextRest, nextFactor, factor - times * nextFactor];
  }
  return (factor + modulus) % modulus;
}

/** Finds an exponent that is short, or that differs little from the one before it, as a counter or a clock does. */
export async function findShortExponent(powers: readonly bigint[], depth = 1): Promise<Demonstration | undefined> {
  const [first, second] = powers;
  if (!first || !second) return undefined;
  const searching = (y: bigint, tell: (found: bigint) => Demonstration) => async () => {
    const found = await shortLogarithm(y, depth);
    return found === undefined ? undefined : tell(found);
  };
  return firstOf(
    searching(first, (found) => ({
      how: "is short",
      seen: `${found}, which the suite worked out from its power of g`,
    })),
    searching((second * inverse(first, N)) % N, (found) => ({
      how: "differs little from the one before it",
      seen: `a step of ${found}, which the suite worked out from their powers of g`,
    })),
    ...Object.entries(FILLINGS).map(([filling, factor]) =>
      searching(power(first, 2n * inverse(factor, ORDER_OF_SQUARES)), (twice) => ({
        how: `is a few bytes, ${filling}`,
        seen: `0x${((twice / 2n) * factor).toString(16)}, which the suite worked out from its power of g`,
      })),
    ),
  );
}

function* guessesAt(sample: Circumstances, depth: number): Generator<Guess> {
  const { likely: readings, unlikely } = readingsOf(sample, MOST_MILLISECONDS * depth);
  yield* fromOne(operands(sample.known), NARROW);
  yield* fromSeeds([...readings, ...plainSeeds(sample.known).slice(depth > 1 ? 0 : 6)], EPHEMERAL_BYTES, 2 * depth);
  yield* fromOne(spelled([...readings, ...unlikely], ["in decimal", "as 8 bytes"]), { hashes: ["sha256"] });
  const bare = bareOperands(sample.known);
  yield* fromTwo(depth > 1 ? operands(sample.known) : bare, [], NARROW);
  const names = bare.filter(({ how }) => typeof sample.known[how] === "string");
  for (const name of names) yield* fromTwo([name], [...spelled(readings, ["in decimal"])], NARROW);
}

/** A guess that is meant for one draw may fit another, and comparing costs nothing beside the power. */
async function tryGuesses(powers: readonly bigint[], guesses: Iterable<Guess>): Promise<Demonstration | undefined> {
  for (const { how, bytes } of guesses) {
    await pace();
    const exponent = toInteger(bytes);
    if (powers.includes(power(g, exponent))) {
      return { how: `is ${how}`, seen: `0x${exponent.toString(16)}, which the suite reproduced` };
    }
  }
  return undefined;
}

/**
 * Shows that exponents, given in the order of their drawing, are not 256 random bits, or gives nothing. Each
 * demonstration is an exponent or a step that was checked by a power, out of fewer than 2^64, so chance plays no part.
 */
export function findWeakExponent(samples: readonly PowerSample[], depth = 1): Promise<Demonstration | undefined> {
  const powers = samples.map((sample) => sample.power);
  const [quickest] = byWindow(samples.slice(1));
  if (!quickest) throw new RangeError("At least two samples are needed");
  const drawnValues = Object.entries(quickest.known).filter(
    (entry): entry is [string, Uint8Array] => typeof entry[1] !== "string" && entry[1].length >= 16,
  );
  return firstOf(
    () => (new Set(powers).size < powers.length ? { how: "came twice", seen: "the same power of g" } : undefined),
    () => findShortExponent(powers, depth),
    ...drawnValues.map(
      ([name, value]) =>
        async () =>
          tryGuesses(powers, await drawnNear(name, value, EPHEMERAL_BYTES)),
    ),
    () => tryGuesses(powers, guessesAt(quickest, depth)),
  );
}
