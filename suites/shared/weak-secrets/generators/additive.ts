import { pace } from "../../../../src/harness/base/pace.js";
import { CONVINCING_BITS, type Demonstration } from "../evidence.js";
import { BYTES, HEX_DIGITS } from "./layouts.js";

/** glibc's rand and random: r[i] = r[i − 3] + r[i − 31], and each output is an r without its last bit. */
const [NEAR, FAR] = [3, 31];
const WARM_UP = 344;
const UNSEEN = -1;
const MAX_VALUES = 24;

export function glibcOutputs(seed: bigint): () => number {
  const state = [Number(BigInt.asIntN(32, seed)) || 1];
  while (state.length < FAR) state.push((((16807 * (state.at(-1) ?? 0)) % 0x7fffffff) + 0x7fffffff) % 0x7fffffff);
  state.push(...state.slice(0, NEAR));
  const next = () => {
    const word = ((state.at(-NEAR) ?? 0) + (state.at(-FAR) ?? 0)) | 0;
    state.push(word);
    return word >>> 1;
  };
  while (state.length < WARM_UP) next();
  return next;
}

/** What a code saves that has one bit for whether the sum holds, and then the carry or the whole number. */
function bitsSaved(runs: readonly number[][], gap: number, bits: number): number {
  const stream = new Int16Array(runs.reduce((sum, { length }) => sum + length + gap, 0)).fill(UNSEEN);
  let filled = 0;
  for (const run of runs) {
    stream.set(run, filled);
    filled += run.length + gap;
  }
  let saved = 0;
  for (let at = FAR; at < stream.length; at++) {
    const number = stream[at] ?? UNSEEN;
    const near = stream[at - NEAR] ?? UNSEEN;
    const far = stream[at - FAR] ?? UNSEEN;
    if (Math.min(number, near, far) === UNSEEN) continue;
    saved += ((number - near - far) & ((1 << bits) - 1)) <= 1 ? bits - 2 : -1;
  }
  return saved;
}

/** Any run of bits obeys the sum, but for a carry. Each draw may be followed by a fixed number of others. */
export async function findAdditive(all: readonly Uint8Array[], bits: number): Promise<Demonstration | undefined> {
  const values = all.slice(0, MAX_VALUES);
  const spareBits = values.reduce((sum, { length }) => sum + 8 * length - bits, 0);
  for (const layout of [BYTES, HEX_DIGITS]) {
    const runs = values.map(layout.read);
    // After a longer gap, the sums that are left lie within one value.
    for (let gap = 0; gap <= FAR; gap++) {
      await pace();
      if (bitsSaved(runs, gap, layout.bits) - Math.log2(2 * (FAR + 1)) - spareBits >= CONVINCING_BITS) {
        const seen = `in ${values.length} samples, digits or bytes are the sum of those drawn 3 and 31 places before`;
        return { how: "comes from glibc's rand or random", seen };
      }
    }
  }
  return undefined;
}
