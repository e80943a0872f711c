import type { Match } from "../evidence.js";

/** SplitMix adds a constant gamma to its state, and gives out a mix of the sum that can be undone. */
interface Mixer {
  readonly name: string;
  readonly shifts: readonly [bigint, bigint, bigint];
  readonly factors: readonly [bigint, bigint];
}

const STAFFORD: Mixer = {
  name: "SplittableRandom (SplitMix64)",
  shifts: [30n, 27n, 31n],
  factors: [0xbf58476d1ce4e5b9n, 0x94d049bb133111ebn],
};
const MURMUR: Mixer = {
  name: "ThreadLocalRandom",
  shifts: [33n, 33n, 33n],
  factors: [0xff51afd7ed558ccdn, 0xc4ceb9fe1a85ec53n],
};
const GOLDEN_GAMMA = 0x9e3779b97f4a7c15n;
/** ThreadLocalRandom adds twice the thread's number to gamma. */
const THREAD_BITS = 16;

const long = (value: bigint): bigint => BigInt.asUintN(64, value);
const fold = (value: bigint, shift: bigint): bigint => value ^ (value >> shift);
const unfold = (value: bigint, shift: bigint): bigint => value ^ (value >> shift) ^ (value >> (2n * shift));

/** Newton's method, modulo 2^64. */
function inverse(odd: bigint): bigint {
  let result = odd;
  for (let round = 0; round < 5; round++) result = long(result * (2n - odd * result));
  return result;
}

const mix = ({ shifts, factors }: Mixer, state: bigint): bigint =>
  fold(long(fold(long(fold(long(state), shifts[0]) * factors[0]), shifts[1]) * factors[1]), shifts[2]);

function unmix({ shifts, factors }: Mixer, output: bigint): bigint {
  const middle = unfold(long(unfold(output, shifts[2]) * inverse(factors[1])), shifts[1]);
  return unfold(long(middle * inverse(factors[0])), shifts[0]);
}

/** `new SplittableRandom(seed)`, with the low half of each long first. */
export function splitMixOutputs(seed: bigint): () => number {
  let halves = 0n;
  return () => {
    const output = mix(STAFFORD, seed + (halves / 2n + 1n) * GOLDEN_GAMMA);
    return Number(BigInt.asUintN(32, output >> (32n * (halves++ % 2n))));
  };
}

function statesOf(value: Uint8Array, mixer: Mixer, lowFirst: boolean): bigint[] {
  const view = new DataView(value.buffer, value.byteOffset, value.length);
  return Array.from({ length: value.length >> 3 }, (_, at) => unmix(mixer, view.getBigUint64(8 * at, lowFirst)));
}

/** `new SplittableRandom()` makes its seed and its gamma from one number, and may flip every other bit of gamma. */
function isGammaOfSeed(gamma: bigint, seed: bigint): boolean {
  const made = mix(MURMUR, unmix(STAFFORD, long(seed)) + GOLDEN_GAMMA) | 1n;
  return gamma === made || gamma === (made ^ 0xaaaaaaaaaaaaaaaan);
}

/** `earlier` values may show a gamma of the generator's own. */
export function recoverSplitMix(value: Uint8Array, earlier: readonly Uint8Array[]): Match | undefined {
  for (const mixer of [STAFFORD, MURMUR]) {
    for (const lowFirst of [true, false]) {
      const gammaOf = ([first = 0n, second = 0n]: bigint[]) => long(second - first);
      const states = statesOf(value, mixer, lowFirst);
      const [first = 0n] = states;
      const gamma = gammaOf(states);
      if (gamma % 2n === 0n) continue;
      const isGammaKnown =
        long(gamma - GOLDEN_GAMMA) < 2 ** THREAD_BITS ||
        isGammaOfSeed(gamma, first - gamma) ||
        earlier.some((other) => gammaOf(statesOf(other.subarray(0, 16), mixer, lowFirst)) === gamma);
      const inStep = states.filter((state, at) => state === long(first + BigInt(at) * gamma)).length;
      const bits = 64 * (inStep - 1) - (isGammaKnown ? THREAD_BITS : 64);
      if (bits > 0) return { how: `comes from ${mixer.name}, whose state it gives away`, bits };
    }
  }
  return undefined;
}
