import { createHmac, hash } from "node:crypto";
import type { Circumstances, Guess } from "./evidence.js";

/** How widely to guess. A guess at an exponent costs a power, which is as much as 300 hashes. */
export interface Breadth {
  readonly hashes: readonly string[];
  readonly pairHashes: readonly string[];
  readonly separators: readonly string[];
}

export const WIDE: Breadth = {
  hashes: ["sha256", "sha512", "sha1", "md5", "sha384", "sha224", "sha3-256", "sha512-256", "blake2b512", "blake2s256"],
  pairHashes: ["sha256", "sha512", "sha1", "md5"],
  separators: ["", ":", "|", "\0"],
};
export const NARROW: Breadth = { hashes: ["sha256", "sha512"], pairHashes: ["sha256"], separators: [""] };

/** What people write as a label, or leave as a key. */
const WORDS = "0 1 code reset reset-code verify verify-code secret staging salt decoy decoy-salt key token changeme";
export const LABELS: readonly Guess[] = [
  // HMAC pads its key with zeros, so this stands for a key of zeros too.
  { how: "nothing", bytes: new Uint8Array() },
  ...WORDS.split(" ").map((word) => ({ how: `"${word}"`, bytes: Buffer.from(word) })),
];

export const digest = (name: string, bytes: Uint8Array | string): Buffer => hash(name, bytes, "buffer");

export const xor = (a: Uint8Array, b: Uint8Array): Uint8Array =>
  Uint8Array.from(a.subarray(0, b.length), (byte, at) => byte ^ (b[at] ?? 0));

export const bareOperands = (known: Circumstances["known"]): Guess[] =>
  Object.entries(known).map(([how, value]) => ({ how, bytes: Buffer.from(value) }));

/** Bytes are taken as they are, and as the hex text in which they travel. */
export const operands = (known: Circumstances["known"]): Guess[] => [
  ...bareOperands(known),
  ...Object.entries(known).flatMap(([name, value]) =>
    typeof value === "string"
      ? []
      : [{ how: `the hex of ${name}`, bytes: Buffer.from(Buffer.from(value).toString("hex")) }],
  ),
];

export function* fromOne(inputs: Iterable<Guess>, { hashes }: Pick<Breadth, "hashes">): Generator<Guess> {
  for (const { how, bytes } of inputs) {
    yield { how, bytes };
    for (const name of hashes) yield { how: `${name} of ${how}`, bytes: digest(name, bytes) };
  }
}

/** Steps that look like mixing, and can be followed by anyone. */
export function* disguises(inputs: readonly Guess[]): Generator<Guess> {
  for (const { how, bytes } of inputs) {
    yield { how: `${how}, reversed`, bytes: Uint8Array.from(bytes).reverse() };
    yield { how: `${how}, inverted`, bytes: Uint8Array.from(bytes, (byte) => ~byte) };
    yield { how: `the XOR of the halves of ${how}`, bytes: xor(bytes, bytes.subarray(bytes.length >> 1)) };
    const once = digest("sha256", bytes);
    yield { how: `sha256, twice, of ${how}`, bytes: digest("sha256", once) };
    yield { how: `sha256 of the hex of sha256 of ${how}`, bytes: digest("sha256", once.toString("hex")) };
  }
}

function* fromPair(a: Guess, b: Guess, { pairHashes, separators }: Breadth): Generator<Guess> {
  for (const [index, separator] of separators.entries()) {
    const joined = Buffer.concat([a.bytes, Buffer.from(separator), b.bytes]);
    const how = `${a.how}, ${separator && `${JSON.stringify(separator)}, `}then ${b.how}`;
    // Rare hashes are tried with the common separators alone.
    for (const name of pairHashes.slice(0, index < 2 ? undefined : 1)) {
      yield { how: `${name} of ${how}`, bytes: digest(name, joined) };
    }
  }
  for (const name of pairHashes.slice(0, 2)) {
    yield { how: `HMAC-${name} of ${b.how} under ${a.how}`, bytes: createHmac(name, a.bytes).update(b.bytes).digest() };
  }
}

/** Each of `inputs` with each later one and each of `extras`, both ways round. */
export function* fromTwo(inputs: readonly Guess[], extras: readonly Guess[], breadth: Breadth): Generator<Guess> {
  for (const [index, a] of inputs.entries()) {
    for (const b of [...inputs.slice(index + 1), ...extras]) {
      if (Math.min(a.bytes.length, b.bytes.length) >= 16)
        yield { how: `${a.how} XOR ${b.how}`, bytes: xor(a.bytes, b.bytes) };
      yield* fromPair(a, b, breadth);
      yield* fromPair(b, a, breadth);
    }
  }
}

/** A constant mask, however secret, drops out between two samples. */
export function* underOneMask(
  { known }: Circumstances,
  previous: Circumstances & { value: Uint8Array },
): Generator<Guess> {
  const forms = (each: Circumstances["known"]) => [...fromOne(operands(each), NARROW)];
  const before = new Map(forms(previous.known).map(({ how, bytes }) => [how, bytes]));
  for (const { how, bytes } of forms(known)) {
    const earlier = before.get(how);
    if (earlier) yield { how: `${how} XOR a constant`, bytes: xor(xor(bytes, earlier), previous.value) };
  }
}
