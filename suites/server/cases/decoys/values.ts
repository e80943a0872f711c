import { GROUP_BYTES, g, MULTIPLIERS, N, power, type SrpMethod } from "../../../../src/crypto/srp.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { ensureDistinct } from "../../driver/sampling.js";
import type { Server } from "../../driver/server.js";
import { shuffled } from "./chance.js";

/** Even the top bit of a number below N, which is set in a quarter, stays the same in so many with odds of 3 in 10^16. */
const MOST_SAMPLES = 120;
const FEWEST_SAMPLES = 8;
/** The square root of the bound on exponents that are searched. */
const STEPS = 1024;

export type Draw = () => Promise<string>;

const numberOf = (hex: string): bigint => BigInt(`0x${hex}`);

function varyingBits(values: readonly string[]): bigint {
  const [first = 0n, ...rest] = values.map(numberOf);
  return rest.reduce((mask, value) => mask | (value ^ first), 0n);
}

/** Draws until every bit has been seen to vary, which takes about a dozen honest values. */
export async function expectFreshAndFull(draw: Draw, bytes: number, what: string, requirement: string): Promise<void> {
  const everyBit = (1n << BigInt(8 * bytes)) - 1n;
  const values: string[] = [];
  while (values.length < MOST_SAMPLES && varyingBits(values) !== everyBit) {
    values.push(await draw());
    ensureDistinct(values, what, requirement);
  }
  const fixed = (everyBit ^ varyingBits(values)).toString(2).replaceAll("0", "").length;
  ensure(fixed === 0, `The ${what} is fixed in ${fixed} of its bits, and a real one in none.`, {
    requirement,
    seen: `${values.length} values, such as ${values[0]}`,
    hint: bytes === GROUP_BYTES ? "Work B out as for a real account, from a made-up verifier." : undefined,
  });
}

/** For an id whose form is the server's choice: no bit is like a coin in one of the two and fixed in the other. */
export async function expectSameForm(server: Server, real: Draw, decoy: Draw, what: string): Promise<void> {
  const reals: string[] = [];
  const decoys: string[] = [];
  const draws = [async () => reals.push(await real()), async () => decoys.push(await decoy())];
  const oneSided = () => varyingBits(reals) ^ varyingBits(decoys);
  while (reals.length < FEWEST_SAMPLES || (reals.length < MOST_SAMPLES && oneSided() !== 0n)) {
    for (const draw of shuffled(server.random, draws)) await draw();
  }
  const isCoin = (values: string[], bit: bigint) =>
    Math.abs(values.filter((value) => numberOf(value) & bit).length / values.length - 0.5) < 0.2;
  for (let bit = 1n, bits = oneSided(); bit <= bits; bit <<= 1n) {
    ensure(!(bits & bit) || !(isCoin(reals, bit) || isCoin(decoys, bit)), `The ${what} has a form of its own.`, {
      expected: `values like ${reals.slice(0, 3).join(", ")}`,
      seen: decoys.slice(0, 3).join(", "),
    });
  }
}

/** By baby steps and giant steps. */
function smallLogarithm(value: bigint): number | undefined {
  const babySteps = new Map<string, number>();
  for (let step = 0; step < STEPS; step++) babySteps.set((g ** BigInt(step)).toString(32), step);
  const giantStep = power(power(g, BigInt(STEPS)), N - 2n);
  for (let step = 0, rest = value; step < STEPS; step++, rest = (rest * giantStep) % N) {
    const found = babySteps.get(rest.toString(32));
    if (found !== undefined) return step * STEPS + found;
  }
  return undefined;
}

/** A server that saves the work of a real B may leave v out or take 1 for it, and draw a tiny b. */
export function ensureNoTinyExponent(B: bigint, method: SrpMethod, what: string): void {
  for (const v of [0n, 1n]) {
    const b = smallLogarithm((B + N - MULTIPLIERS[method] * v) % N);
    ensure(b === undefined, `The ${what} is ${v ? "k + " : ""}g^${b}, which anyone can see.`, {
      hint: "Draw b as for a real account.",
    });
  }
}
