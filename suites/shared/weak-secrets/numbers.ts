import { pace } from "../../../src/harness/base/pace.js";
import { digest } from "./derivations.js";
import type { Guess } from "./evidence.js";

export interface Reading {
  readonly how: string;
  readonly number: number;
}

function written(length: number, write: (bytes: Buffer) => unknown): Buffer {
  const bytes = Buffer.alloc(length);
  write(bytes);
  return bytes;
}

const SPELLINGS = {
  "in decimal": (number: number) => Buffer.from(String(number)),
  "as 8 bytes": (number: number) => written(8, (bytes) => bytes.writeBigUInt64BE(BigInt(number))),
  "as 4 bytes": (number: number) => written(4, (bytes) => bytes.writeUInt32BE(number % 2 ** 32)),
  "as 8 bytes, low first": (number: number) => written(8, (bytes) => bytes.writeBigUInt64LE(BigInt(number))),
  "as 2 bytes": (number: number) => written(2, (bytes) => bytes.writeUInt16BE(number % 2 ** 16)),
};
export type Spelling = keyof typeof SPELLINGS;

export function* spelled(readings: Iterable<Reading>, spellings: readonly Spelling[]): Generator<Guess> {
  for (const { how, number } of readings) {
    for (const spelling of spellings) yield { how: `${how} ${spelling}`, bytes: SPELLINGS[spelling](number) };
  }
}

/** Few of a space are needed when many samples are looked up at once. */
const SMALL_NUMBERS: [hash: string, spelling: Spelling, count: number][] = [
  ["sha256", "in decimal", 32_768],
  ["md5", "in decimal", 8192],
  ["sha1", "in decimal", 4096],
  ["sha256", "as 8 bytes", 8192],
  ["sha256", "as 4 bytes", 8192],
  ["sha256", "as 2 bytes", 8192],
  ["sha256", "as 8 bytes, low first", 4096],
  ["sha512", "in decimal", 4096],
];
const firstWords = new Map<string, Int32Array>();

async function firstWordsOf(name: string, spelling: Spelling, count: number): Promise<Int32Array> {
  const key = [name, spelling, count].join();
  const kept = firstWords.get(key);
  if (kept) return kept;
  const words = new Int32Array(count);
  for (let number = 0; number < count; number++) {
    words[number] = digest(name, SPELLINGS[spelling](number)).readInt32BE();
    if (number % 256 === 0) await pace();
  }
  firstWords.set(key, words);
  return words;
}

/** The hashes of counters and other small numbers that start like one of `values`. */
export async function hashedSmallNumbers(values: readonly Uint8Array[], depth: number): Promise<Guess[]> {
  const starts = new Set(values.map((value) => Buffer.from(value).readInt32BE()));
  const guesses: Guess[] = [];
  for (const [name, spelling, count] of SMALL_NUMBERS) {
    (await firstWordsOf(name, spelling, count * Math.min(depth, 64))).forEach((word, number) => {
      if (!starts.has(word)) return;
      const bytes = digest(name, SPELLINGS[spelling](number));
      guesses.push({ how: `${name} of the number ${number} ${spelling}`, bytes });
    });
    await pace();
  }
  return guesses;
}
