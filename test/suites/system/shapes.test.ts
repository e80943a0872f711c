import { createCipheriv, randomBytes } from "node:crypto";
import { encode } from "@msgpack/msgpack";
import { chacha20poly1305, xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { xsalsa20poly1305 } from "@noble/ciphers/salsa.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { strengthOf } from "../../../suites/system/cases/guesses/strength.js";
import { partlyRight } from "../../../suites/system/cases/guesses/wrong-codes.js";
import { findOpening } from "../../../suites/system/cases/keys/openings.js";
import { lowerings, mayBeStripped } from "../../../suites/system/cases/lies/alterations.js";
import { spotsIn } from "../../../suites/system/cases/lies/lie.js";
import { fieldAt, fieldsOf, opaqueIn } from "../../../suites/system/driver/shapes/messages.js";

const [VALUE, OTHER] = ["9c".repeat(8) + "f1e2d3c4".repeat(6), "07".repeat(8) + "fbe0d1c2".repeat(6)].map((hex) =>
  Buffer.from(hex, "hex"),
);
const answer = (body, headers = {}) => ({ status: 200, headers, body: Buffer.from(body) });
const json = (value) => JSON.stringify(value);

describe("a value is found, and another written in its place", () => {
  test.each<[string, (bytes: Buffer) => string | Uint8Array]>([
    ["hex in JSON", (bytes) => json({ a: [{ b: bytes.toString("hex").toUpperCase() }] })],
    ["base64 in a form", (bytes) => `a=1&b=${encodeURIComponent(bytes.toString("base64"))}&c=x`],
    ["a list of numbers", (bytes) => json({ type: "Buffer", data: [...bytes] })],
    ["MessagePack in MessagePack", (bytes) => encode({ response: encode({ key: bytes }) })],
    [
      "a JWT's claims",
      (bytes) => `e30.${Buffer.from(json({ key: bytes.toString("hex") })).toString("base64url")}.c2ln`,
    ],
    ["parts joined by colons", (bytes) => json({ content: `004:${bytes.toString("base64")}:e30=` })],
    ["JSON in a JSON string", (bytes) => json({ payload: json({ key: bytes.toString("hex") }) })],
    ["XML", (bytes) => `<r><key>${bytes.toString("hex")}</key></r>`],
  ])("as %s", (_name, write) => {
    const field = opaqueIn(answer(write(VALUE))).find(({ bytes }) => bytes.equals(VALUE));
    expect(field.put(OTHER).body).toEqual(Buffer.from(write(OTHER)));
  });

  test("as a cookie", () => {
    const cookie = (bytes) => ({ "set-cookie": [`sid=${bytes.toString("hex")}; HttpOnly`] });
    expect(opaqueIn(answer("", cookie(VALUE)))[0].put(OTHER).headers).toEqual(cookie(OTHER));
  });
});

test("a cost is found inside a PHC string", () => {
  const { put } = fieldsOf(answer(json({ kdf: "$argon2id$v=19$m=65536,t=3$c29tZXNhbHQ" }))).find(
    ({ value }) => value === 65536,
  );
  expect(String(put(8).body)).toContain("$v=19$m=8,t=3$");
});

test("no lie can send a client to another host, port or account", () => {
  const turnFor = (userId) => ({
    key: "k",
    response: answer(json({ files: { url: "http://127.0.0.1:81/abcdef0123456789" }, port: 81, userId })),
  });
  const spots = spotsIn(turnFor(57));
  expect(opaqueIn(turnFor(57).response)).toEqual([]);
  expect(spots.filter(mayBeStripped).map(({ field }) => field.path)).toEqual(["body.port", "body.userId"]);
  expect(lowerings(spotsIn(turnFor(57)), [turnFor(58)])).toEqual([]);
});

test("any body can be read, and any of its fields stripped or put back", () => {
  const bodies = fc.oneof(
    fc.uint8Array(),
    fc.json(),
    fc.string({ unit: "grapheme" }),
    fc.jsonValue().map((value) => encode(value)),
  );
  const property = fc.property(bodies, (body) => {
    for (const { put, value, path } of fieldsOf(answer(body))) {
      expect(fieldAt(answer(body), path)?.value).toEqual(
        fieldsOf(answer(body)).find((each) => each.path === path).value,
      );
      expect([put(undefined).body, put(value).body]).toEqual([expect.any(Buffer), expect.any(Buffer)]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("the pairs that are exchanged in a code differ", () => {
  const exchanged = partlyRight(4)["A code with two pairs of its characters exchanged"];
  expect(["1234", "12343434", "abcdef=="].map((code) => exchanged(code, ""))).toEqual(["3412", "34123434", "abefcd=="]);
});

describe("a key is found to open", () => {
  const [key, secret] = [randomBytes(32), randomBytes(32)];
  const aes = (name, iv, data = secret) => {
    const cipher = createCipheriv(name, key, iv);
    return Buffer.concat([cipher.update(data), cipher.final(), ...(name.endsWith("gcm") ? [cipher.getAuthTag()] : [])]);
  };
  const [short, iv, long] = [12, 16, 24].map((length) => randomBytes(length));

  test.each<[string, Uint8Array[], Buffer[]?]>([
    ["AES-GCM, after a version", [Buffer.from([1]), short, aes("aes-256-gcm", short)]],
    ["AES-GCM, with a long nonce beside it", [aes("aes-256-gcm", iv)], [iv]],
    ["AES-CTR", [iv, aes("aes-256-ctr", iv)]],
    [
      "AES-CBC, with the secret in JSON",
      [iv, aes("aes-256-cbc", iv, Buffer.from(json({ key: secret.toString("base64") })))],
    ],
    ["AES-ECB", [aes("aes-256-ecb", null)]],
    ["AES key wrap", [aes("id-aes256-wrap", Buffer.alloc(8, 0xa6))]],
    ["ChaCha20-Poly1305", [short, chacha20poly1305(key, short).encrypt(secret)]],
    ["XChaCha20-Poly1305", [long, xchacha20poly1305(key, long).encrypt(secret)]],
    ["a secretbox", [long, xsalsa20poly1305(key, long).encrypt(secret)]],
    ["XOR", [secret.map((byte, at) => byte ^ key[at])]],
  ])("%s, and no other key is", async (_name, parts, neighbours = []) => {
    const tryKey = (bytes) =>
      findOpening(
        [{ name: "key", bytes }],
        [{ name: "wrap", bytes: Buffer.concat(parts), neighbours }],
        [{ name: "SUK", bytes: secret }],
      );
    expect([(await tryKey(key)).secret?.what, await tryKey(randomBytes(32))]).toEqual(["SUK", {}]);
  });
});

test.each([
  ["six digits", (at) => String((at * 738_293) % 1_000_000).padStart(6, "0"), 20],
  ["a fixed prefix", (at) => `reset-${"0a1b2c3d4e5f".slice(at, at + 1)}${"f90e8d7c6b5a".slice(at, at + 1)}`, 8],
  ["a clock", (at) => (1_800_000_000_000 + 401 * at).toString(16), 10],
  ["one code for all", () => "0123456789abcdef0123456789abcdef", 0],
])("a code of %s has few random bits", (_name, codeAt, bits) => {
  expect(Math.ceil(strengthOf(Array.from({ length: 12 }, (_, at) => codeAt(at))).bits)).toBe(bits);
});
