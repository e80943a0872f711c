import { pace } from "../../../../src/harness/base/pace.js";
import type { Guess, Match } from "../evidence.js";
import { Lattice } from "./lattice.js";
import {
  BYTES,
  HEX_DIGITS,
  JAVA_LONGS,
  LOW_BYTE_FIRST,
  make,
  piecewise,
  SHORTS,
  type Way,
  WORDS,
  way,
} from "./layouts.js";

/** state ← multiplier · state + increment, modulo a power of two. An output is the state without its low 16 bits. */
export interface Congruential {
  readonly name: string;
  readonly multiplier: bigint;
  readonly increment: bigint;
  readonly ways: readonly Way[];
}

const HIDDEN_BITS = 16;
const STATE_BITS = 48;

export const RAND48: Congruential = {
  name: "java.util.Random or C's rand48",
  multiplier: 0x5deece66dn,
  increment: 11n,
  ways: [
    ...[LOW_BYTE_FIRST, JAVA_LONGS, WORDS].map((layout) => way(layout)),
    ...piecewise(32),
    // A Java double or long takes two outputs, and lrand48 drops one more bit.
    ...piecewise(32, 2),
    ...[BYTES, HEX_DIGITS].map((layout) => way(layout, 1)),
    way(SHORTS, 16),
    way(SHORTS),
  ],
};

const CONGRUENTIALS: readonly Congruential[] = [
  RAND48,
  { name: "Microsoft's rand", multiplier: 214013n, increment: 2531011n, ways: piecewise(15) },
  { name: "the C standard's rand", multiplier: 1103515245n, increment: 12345n, ways: piecewise(15) },
];

const step = ({ multiplier, increment }: Congruential, state: bigint): bigint =>
  BigInt.asUintN(STATE_BITS, multiplier * state + increment);

/** The first output is that of `state` itself. */
export function outputs(generator: Congruential, state: bigint): () => number {
  let current = state;
  return () => {
    const output = Number(current >> BigInt(HIDDEN_BITS));
    current = step(generator, current);
    return output;
  };
}

/** Low bits of the state never depend on higher ones, so only so many matter. */
const stateBitsOf = ({ layout, shift }: Way): number => HIDDEN_BITS + shift + layout.bits;

function statesFrom(generator: Congruential, each: Way, first: bigint): number[] {
  let state = first;
  return Array.from({ length: Math.ceil((2 * stateBitsOf(each)) / each.layout.bits) }, () => {
    const current = Number(BigInt.asUintN(stateBitsOf(each), state));
    for (let count = 0; count < each.stride; count++) state = step(generator, state);
    return current;
  });
}

const lattices = new Map<Way, Lattice>();

/** Runs of states, less the run from 0, form a lattice. Their known top bits are near one of its points. */
function recoverState(generator: Congruential, each: Way, numbers: readonly number[]): bigint {
  let lattice = lattices.get(each);
  if (!lattice) {
    const powers = statesFrom({ ...generator, increment: 0n }, each, 1n);
    const wrapAt = (row: number) => powers.map((_, at) => (at === row ? 2 ** stateBitsOf(each) : 0));
    lattice = new Lattice(powers.map((_, row) => (row === 0 ? powers : wrapAt(row))));
    lattices.set(each, lattice);
  }
  const unit = 2 ** (HIDDEN_BITS + each.shift);
  const target = statesFrom(generator, each, 0n).map((drift, at) => ((numbers[at] ?? 0) + 0.5) * unit - drift);
  return BigInt.asUintN(stateBitsOf(each), BigInt((target[0] ?? 0) - (lattice.offsetOf(target)[0] ?? 0)));
}

interface Recovery extends Match {
  readonly generator: Congruential;
  readonly way: Way;
  readonly state: bigint;
}

/** Works within one value, so neither the seed nor other draws matter. */
export async function recoverCongruential(value: Uint8Array): Promise<Recovery | undefined> {
  for (const part of value.length > 16 ? [value, value.subarray(-16)] : [value]) {
    for (const generator of CONGRUENTIALS) {
      for (const each of generator.ways) {
        await pace();
        const state = recoverState(generator, each, each.layout.read(part.subarray(0, 16)));
        const sharedOf = (count: number): number => {
          const made = make(each, outputs(generator, state), count + 8);
          const differs = part.subarray(0, count).findIndex((byte, at) => byte !== made[at]);
          return differs < 0 ? count : differs;
        };
        if (sharedOf(16) < 16) continue;
        const length = sharedOf(part.length);
        const how = `comes from ${generator.name}, whose state it gives away`;
        return { how, bits: 8 * length - stateBitsOf(each), generator, way: each, state };
      }
    }
  }
  return undefined;
}

/** The inverse of RAND48's multiplier. */
const BACKWARDS = 0xdfe05bcb1365n;
const NEARBY_OUTPUTS = 72;

/** What the generator that made `revealed` gave just before and after it. */
export async function drawnNear(name: string, revealed: Uint8Array, length: number): Promise<Guess[]> {
  const found = await recoverCongruential(revealed);
  if (found?.generator !== RAND48) return [];
  let { state } = found;
  for (let count = 0; count < NEARBY_OUTPUTS; count++) state = BACKWARDS * (state - RAND48.increment);
  const how = `from ${RAND48.name}, whose state ${name} gives away`;
  return Array.from({ length: 2 * NEARBY_OUTPUTS }).flatMap(() => {
    state = step(RAND48, state);
    return [found.way, way(LOW_BYTE_FIRST)].map((each) => ({ how, bytes: make(each, outputs(RAND48, state), length) }));
  });
}
