import { fromInteger } from "../../../src/crypto/bytes.js";
import { g, N, power } from "../../../src/crypto/srp.js";
import { pace } from "../../../src/harness/base/pace.js";

/**
 * Baby-step giant-step, for g = 2. Doubling y modulo N shifts the binary expansion of y / N by one place, so the baby
 * steps are a window that slides along one long division, at a few nanoseconds each.
 */
const BABY_STEPS = 2 ** 20;
const GIANT_STEPS = 2 ** 14;
const CHUNK_BITS = 2 ** 17;
const FILTER_BITS = 21;

interface GiantSteps {
  /** By the first 32 bits of the expansion of g^(index · stride) / N. */
  readonly indices: Map<number, number[]>;
  readonly filter: Uint8Array;
}

const TOP_OF_N = N >> 1920n;
const tables = new Map<number, Promise<GiantSteps>>();

async function takeGiantSteps(count: number, stride: number): Promise<GiantSteps> {
  const table: GiantSteps = { indices: new Map(), filter: new Uint8Array(2 ** (FILTER_BITS - 3)) };
  const factor = power(g, BigInt(stride));
  for (let index = 0, y = 1n; index <= count; index++, y = (y * factor) % N) {
    const window = Number((y >> 1888n) / TOP_OF_N) | 0;
    table.indices.set(window, [...(table.indices.get(window) ?? []), index]);
    const slot = window >>> (32 - FILTER_BITS);
    table.filter[slot >>> 3] = (table.filter[slot >>> 3] ?? 0) | (1 << (slot & 7));
    if (index % 64 === 0) await pace();
  }
  return table;
}

/** The places in an expansion at which a giant step may stand, with the window there. */
function meetings(expansion: Uint8Array, { indices, filter }: GiantSteps): [place: number, window: number][] {
  const found: [number, number][] = [];
  const view = new DataView(expansion.buffer, expansion.byteOffset);
  for (let at = 0; at < CHUNK_BITS / 8; at++) {
    const word = view.getInt32(at);
    const next = view.getUint8(at + 4);
    for (let shift = 0; shift < 8; shift++) {
      const window = (word << shift) | (next >>> (8 - shift));
      const slot = window >>> (32 - FILTER_BITS);
      if ((filter[slot >>> 3] ?? 0) & (1 << (slot & 7)) && indices.has(window)) found.push([8 * at + shift, window]);
    }
  }
  return found;
}

/** The e with g^e = y, if its size is under 2^33 · depth². It may be negative, as a signed integer is. */
export async function shortLogarithm(y: bigint, depth: number): Promise<bigint | undefined> {
  const count = GIANT_STEPS * Math.min(depth, 16);
  const stride = BABY_STEPS * depth;
  const pending = tables.get(depth) ?? takeGiantSteps(count, stride);
  tables.set(depth, pending);
  const table = await pending;
  const offset = BigInt(count / 2) * BigInt(stride);
  const target = (y * power(g, offset)) % N;
  const chunkFactor = power(g, BigInt(CHUNK_BITS));
  for (let start = 0, current = target; start < stride; start += CHUNK_BITS, current = (current * chunkFactor) % N) {
    await pace();
    const expansion = fromInteger((current << BigInt(CHUNK_BITS + 32)) / N, CHUNK_BITS / 8 + 4);
    for (const [place, window] of meetings(expansion, table)) {
      for (const index of table.indices.get(window) ?? []) {
        const exponent = BigInt(index) * BigInt(stride) - BigInt(start + place);
        if (exponent >= 0n && power(g, exponent) === target) return exponent - offset;
      }
    }
  }
  return undefined;
}
