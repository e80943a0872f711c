import { pace } from "../../../../src/harness/base/pace.js";
import type { Demonstration } from "../evidence.js";
import { BYTES, HEX_DIGITS, SHORTS, WORDS } from "./layouts.js";

const STATE_BITS = 128;
/** 96 bits more than the state, and few enough hex digits to lie in one of the batches of 64 that V8 makes. */
const WINDOW_BITS = 224;
const MAX_WINDOWS = 64;

/** The top bits of outputs of V8's xorshift128, side by side. It hands a batch out backwards, so the first is lowest. */
function windowFrom(state: bigint, bits: number): bigint {
  let [older, newer] = [BigInt.asUintN(64, state), state >> 64n];
  let window = 0n;
  for (let filled = 0; filled < WINDOW_BITS; filled += bits) {
    window |= (older >> BigInt(64 - bits)) << BigInt(filled);
    const mixed = BigInt.asUintN(64, older ^ (older << 23n));
    [older, newer] = [newer, mixed ^ (mixed >> 17n) ^ newer ^ (newer >> 26n)];
  }
  return window;
}

/** What is left of a vector over GF(2) outside the span of a basis in which no two have the same top bit. */
function remainder(vector: bigint, basis: readonly bigint[]): bigint {
  let rest = vector;
  for (const row of basis) if ((rest ^ row) < rest) rest ^= row;
  return rest;
}

const bases = new Map<number, bigint[]>();

/** Outputs are linear in the state, so the windows that can come up are a small subspace. */
function basisFor(bits: number): bigint[] {
  const basis = bases.get(bits) ?? [];
  if (basis.length > 0) return basis;
  for (let bit = 0; bit < STATE_BITS; bit++) basis.push(remainder(windowFrom(1n << BigInt(bit), bits), basis));
  bases.set(bits, basis);
  return basis;
}

/** Short values have to be drawn back to back. */
export async function findMathRandom(values: readonly Uint8Array[], bits: number): Promise<Demonstration | undefined> {
  // A window that could lie mostly in a value's spare bits would show nothing.
  if (values.some(({ length }) => 8 * length - bits > STATE_BITS)) return undefined;
  const stream = Buffer.concat(values).toString("hex");
  const digits = WINDOW_BITS / 4;
  for (const layout of [HEX_DIGITS, BYTES, SHORTS, WORDS]) {
    const basis = basisFor(layout.bits);
    for (let count = 0; count < MAX_WINDOWS; count++) {
      await pace();
      const window = stream.slice((count * layout.bits) / 4).slice(0, digits);
      if (window.length < digits) break;
      const vector = BigInt(`0x${window}`);
      if (vector !== 0n && remainder(vector, basis) === 0n) {
        return {
          how: "comes from JavaScript's Math.random",
          seen: `${window}, which one state of V8's generator gives`,
        };
      }
    }
  }
  return undefined;
}
