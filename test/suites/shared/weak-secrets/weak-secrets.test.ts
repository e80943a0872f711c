import { createHash, createHmac } from "node:crypto";
import { describe, expect, test } from "vitest";
import { concat, fromHex, toInteger } from "../../../../src/crypto/bytes.js";
import { clientPublic, N, power } from "../../../../src/crypto/srp.js";
import { SeededRandom } from "../../../../src/harness/base/seeded-random.js";
import { findMathRandom } from "../../../../suites/shared/weak-secrets/generators/xorshift.js";
import { findWeakExponent, findWeakValue } from "../../../../suites/shared/weak-secrets/index.js";
// From OpenJDK 17, glibc 2.36, Python 3, PHP 8.2 and Node 20. Seeds from the clock lie in `window`.
import realOutputs from "./real-outputs.json" with { type: "json" };

const window = [1_700_000_000_121, 1_700_000_000_125] as const;
const hash = (name, ...parts) =>
  createHash(name)
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();
const xor = (a, b) => a.map((byte, at) => byte ^ b[at]);

function judge(draw, { bits = 128, count = 24 } = {}) {
  const random = new SeededRandom(String(draw));
  let previous = random.bytes(16);
  const samples = Array.from({ length: count }, (_, index) => {
    const known = { address: `${random.hex(4)}@keywrap.test`, secret: random.bytes(32) };
    previous = draw({ ...known, random, index, previous });
    return { value: previous, known, window };
  });
  return findWeakValue(samples, { bits });
}

function judgeExponents(draw) {
  const random = new SeededRandom(String(draw));
  const samples = [0, 1].map((index) => {
    const known = { id: random.bytes(16) };
    const exponent = draw({ ...known, random, index });
    return { power: clientPublic((exponent + N - 1n) % (N - 1n)), known, window };
  });
  return findWeakExponent(samples);
}

describe("the outputs of real generators", () => {
  const entries = Object.entries(realOutputs);

  test.each(entries.filter(([name]) => !name.startsWith("exponent")))("%s", async (_name, outputs) => {
    const samples = outputs.split(" ").map((digits) => ({ value: fromHex(digits), known: {}, window }));
    const found = await findWeakValue(samples, { bits: 8 * samples[0].value.length });
    expect(found?.how).toMatch(/^(comes|is) from/);
  });

  test.each([4, 8, 16, 32])("Math.random, %i bits at a time, wherever V8 starts a new batch", async (bits) => {
    const piece = () => (Math.floor(2 ** bits * Math.random()) + 2 ** bits).toString(16).slice(1);
    const digits = Array.from({ length: 64 * 5 }, piece);
    for (let start = 0; start < 64; start++) {
      // A whole number of batches apart, so that each key is cut at the same place.
      const keys = [0, 64, 128].map((at) => fromHex(digits.slice(start + at, start + at + 256 / bits).join("")));
      expect((await findMathRandom(keys, 128))?.how, `from output ${start}`).toMatch(/Math.random/);
    }
  });

  test.each(entries.filter(([name]) => name.startsWith("exponent")))("%s", async (_name, digits) => {
    const samples = [new SeededRandom().integer(32), BigInt(`0x${digits}`)];
    const found = await findWeakExponent(samples.map((each) => ({ power: power(2n, each), known: {}, window })));
    expect(found?.how).toMatch(/seeded with the time/);
  });
});

const MASK = new SeededRandom("mask").bytes(32);

test.each([
  [/sha512 of the hex of secret/, ({ secret }) => hash("sha512", Buffer.from(secret).toString("hex")).subarray(-16)],
  [/takes 8 .* md5 of address/, ({ address, random }) => concat(random.bytes(8), hash("md5", address).subarray(0, 8))],
  [
    /HMAC-sha256 of address under secret/,
    ({ address, secret }) => createHmac("sha256", secret).update(address).digest(),
  ],
  [/"reset", ":", then secret/, ({ secret }) => hash("sha256", "reset:", secret)],
  [/secret XOR a constant/, ({ secret }) => xor(secret, MASK)],
  [/sha1 of the one before it/, ({ previous }) => hash("sha1", previous)],
  [/microseconds/, ({ index }) => hash("sha256", String(1000 * window[0] + 7 * index + 1))],
  [/the number 1000/, ({ index }) => hash("sha256", String(1000 + index))],
  [/bits that vary/, ({ index }) => concat(MASK.subarray(0, 15), Uint8Array.of(index))],
  [
    /hex digits too seldom/,
    ({ random }) => random.bytes(16).map((byte) => 16 * ((byte >> 4) % 15) + ((byte & 15) % 15)),
  ],
  [/mirrors/, ({ random }) => ((half) => concat(half, half.toReversed()))(random.bytes(8))],
  [/16 places before/, ({ random }) => ((half) => concat(half, half))(random.bytes(8))],
])("a weak value is shown: %s", async (how, draw) => {
  expect((await judge(draw))?.how).toMatch(how);
});

test.each([
  ["16 random bytes", ({ random }) => random.bytes(16)],
  ["a keyed function of the address", ({ address }) => createHmac("sha256", MASK).update(address).digest()],
  ["16 zeros and 16 random bytes", ({ random }) => concat(new Uint8Array(16), random.bytes(16))],
  ["16 random bytes and 16 derived", ({ random, secret }) => concat(random.bytes(16), hash("md5", secret))],
  ["16 random bytes twice", ({ random }) => ((half) => concat(half, half))(random.bytes(16))],
  ["16 random bytes as hex text", ({ random }) => Buffer.from(random.hex(16))],
  ["16 to 32 random bytes", ({ random, index }) => random.bytes(16 + (index % 17))],
])("128 good bits raise no alarm: %s", async (_what, draw) => {
  expect(await judge(draw, { count: 56 })).toBeUndefined();
});

test.each([
  [/is short/, ({ random }) => random.integer(4)],
  [/is short/, ({ random }) => -random.integer(4)],
  [/differs little/, ({ random }) => toInteger(MASK) + random.integer(4)],
  [/followed by zeros/, ({ random }) => random.integer(4) << 224n],
  [/repeated/, ({ random }) => BigInt(`0x${random.hex(4).repeat(8)}`)],
  [/sha256 of id/, ({ id }) => toInteger(hash("sha256", id))],
])("a weak exponent is shown: %s", async (how, draw) => {
  expect((await judgeExponents(draw))?.how).toMatch(how);
});

test("a good exponent raises no alarm", async () => {
  expect(await judgeExponents(({ random }) => random.integer(32))).toBeUndefined();
});

describe("a hash of the clock is shown", () => {
  const start = window[0];
  /** Draws 24 times, `every` ms apart. Each takes `lasts` ms, and the target's clock reads `offset` from its start. */
  const drawn = ({ every, lasts, offset }) =>
    Array.from({ length: 24 }, (_, index) => {
      const from = start + Math.floor(index * every);
      return { value: hash("sha256", String(from + offset(index))), known: {}, window: [from, from + lasts] };
    });
  const asPowers = (samples) => samples.map((each) => ({ ...each, power: clientPublic(toInteger(each.value)) }));

  describe.each([
    [
      "has to advance, and so runs ahead of quick draws",
      { every: 0.5, lasts: 0, offset: (at) => 1 + Math.ceil(at / 2) },
    ],
    ["is coarse, and so lags", { every: 10, lasts: 1, offset: () => -3 }],
    ["is read late in a slow draw", { every: 100, lasts: 50, offset: () => 45 }],
  ])("if the clock %s", (_how, clock) => {
    test("in a value", async () => {
      expect((await findWeakValue(drawn(clock), { bits: 256 }))?.how).toMatch(/sha256 of the time in milliseconds/);
    });

    test("in an exponent", async () => {
      expect((await findWeakExponent(asPowers(drawn(clock))))?.how).toMatch(/sha256 of the time in milliseconds/);
    });
  });

  test("in an exponent, if the clock is far ahead by the quickest draw", async () => {
    const samples = drawn({ every: 0, lasts: 1, offset: (at) => at });
    samples[23].window = [start + 1, start + 1];
    expect((await findWeakExponent(asPowers(samples)))?.how).toMatch(/sha256 of the time in milliseconds/);
  });
});
