import { pace } from "../../../../src/harness/base/pace.js";
import type { Demonstration } from "../evidence.js";
import { BYTES, HEX_DIGITS, SHORTS, WORDS } from "./layouts.js";

const STATE_BITS = 128;
/** 96 bits more than the state. */
const WINDOW_BITS = 224;
const MAX_WINDOWS = 64;
/** V8 makes this many outputs at a time, and hands them out backwards. */
const BATCH = 64;

/** The first two batches of V8's xorshift128, in the order in which they are handed out. */
function outputsFrom(state: bigint): bigint[] {
  let [older, newer] = [BigInt.asUintN(64, state), state >> 64n];
  const outputs: bigint[] = [];
  while (outputs.length < 2 * BATCH) {
    outputs.push(older);
    const mixed = BigInt.asUintN(64, older ^ (older << 23n));
    [older, newer] = [newer, mixed ^ (mixed >> 17n) ^ newer ^ (newer >> 26n)];
  }
  return [...outputs.slice(0, BATCH).reverse(), ...outputs.slice(BATCH).reverse()];
}

/** The top bits of outputs side by side, of which the first `ofEarlierBatch` end one batch and the rest start the next. */
function windowOf(outputs: readonly bigint[], bits: number, ofEarlierBatch: number): bigint {
  const first = BATCH - ofEarlierBatch;
  const drawn = outputs.slice(first, first + WINDOW_BITS / bits);
  return drawn.reduce((window, output) => (window << BigInt(bits)) | (output >> BigInt(64 - bits)), 0n);
}

/** What is left of a vector over GF(2) outside the span of a basis in which no two have the same top bit. */
function remainder(vector: bigint, basis: readonly bigint[]): bigint {
  let rest = vector;
  for (const row of basis) if ((rest ^ row) < rest) rest ^= row;
  return rest;
}

let unitOutputs: bigint[][] | undefined;
const bases = new Map<string, bigint[]>();

/** Outputs are linear in the state, so the windows that can come up are a small subspace. */
function basisFor(bits: number, ofEarlierBatch: number): bigint[] {
  const key = `${bits} ${ofEarlierBatch}`;
  const basis = bases.get(key) ?? [];
  if (basis.length > 0) return basis;
  unitOutputs ??= Array.from({ length: STATE_BITS }, (_, bit) => outputsFrom(1n << BigInt(bit)));
  for (const outputs of unitOutputs) basis.push(remainder(windowOf(outputs, bits, ofEarlierBatch), basis));
  bases.set(key, basis);
  return basis;
}

/** A window in one batch may start anywhere. The first is also tried with a batch's end at each place in it. */
function* placements(bits: number): Generator<[start: number, ofEarlierBatch: number]> {
  const outputs = WINDOW_BITS / bits;
  for (let start = 0; start < MAX_WINDOWS; start++) yield [start, outputs];
  for (let ofEarlierBatch = 1; ofEarlierBatch < outputs; ofEarlierBatch++) yield [0, ofEarlierBatch];
}

/** Short values have to be drawn back to back. */
export async function findMathRandom(values: readonly Uint8Array[], bits: number): Promise<Demonstration | undefined> {
  // A window that could lie mostly in a value's spare bits would show nothing.
  if (values.some(({ length }) => 8 * length - bits > STATE_BITS)) return undefined;
  const stream = Buffer.concat(values).toString("hex");
  const digits = WINDOW_BITS / 4;
  for (const layout of [HEX_DIGITS, BYTES, SHORTS, WORDS]) {
    for (const [start, ofEarlierBatch] of placements(layout.bits)) {
      await pace();
      const window = stream.slice((start * layout.bits) / 4).slice(0, digits);
      if (window.length < digits) continue;
      const vector = BigInt(`0x${window}`);
      if (vector !== 0n && remainder(vector, basisFor(layout.bits, ofEarlierBatch)) === 0n) {
        return {
          how: "comes from JavaScript's Math.random",
          seen: `${window}, which one state of V8's generator gives`,
        };
      }
    }
  }
  return undefined;
}
