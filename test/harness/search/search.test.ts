import { createCipheriv } from "node:crypto";
import { deflateRawSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { CouldNotRun } from "../../../src/harness/base/outcomes.js";
import { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import { encodedValues, findAnyEncoded, findEncoded } from "../../../src/harness/search/encodings.js";
import { PRINTERS, wrap } from "./printers.js";
import real from "./real-outputs.json";

const draw = (random, length) => Buffer.from(random.bytes(length));
const noise = (length) =>
  createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));
const inLog = (bytes) => Buffer.concat([Buffer.from("12:00:01 INFO saved row\n"), bytes, Buffer.from("\nnext line\n")]);
const spoilt = (secret) => secret.map((byte, at) => (at === secret.length >> 1 ? byte ^ 1 : byte));

test.each(Object.entries(real.outputs))("a secret is found as %s prints it, and its near twin is not", (_, output) => {
  const [secret, haystack] = [Buffer.from(real.secret, "hex"), inLog(Buffer.from(output, "latin1"))];
  expect(findEncoded(haystack, secret)).toBeDefined();
  expect(findEncoded(haystack, spoilt(secret))).toBeUndefined();
});

test.each(["base64", "hex"].flatMap((form) => ["\n", "\r\n", "\\n", "\\\\r\\\\n", "\n    "].map((end) => [form, end])))(
  "%s is found when wrapped with %j at any column",
  (form, ending) => {
    const random = new SeededRandom(form, ending);
    const missed = Array.from({ length: 80 }, (_, at) => at + 1).filter((width) => {
      const secret = draw(random, 32);
      const text = Buffer.concat([draw(random, random.below(60)), secret, draw(random, 9)]).toString(form);
      return !findEncoded(inLog(Buffer.from(wrap(text, width, ending))), secret);
    });
    expect(missed).toEqual([]);
  },
);

test.each(PRINTERS)("%s gives up a secret, alone and round each other form", (name, outer) => {
  const random = new SeededRandom(name);
  const missed = [["nothing", (bytes) => bytes], ...PRINTERS].filter(([, inner]) =>
    [16, 32, 81, 256].some((length) => {
      const secret = draw(random, length);
      return !findEncoded(inLog(outer(inner(secret))), secret);
    }),
  );
  // Bare deflate has no header, so it is found only where a value starts.
  expect(missed.map(([inner]) => inner)).toEqual(name.endsWith("in a path") ? ["deflate"] : []);
});

test("a secret is found under four layers", () => {
  const random = new SeededRandom("layers");
  const missed = Array.from({ length: 150 }).flatMap(() => {
    const layers = Array.from({ length: 4 }, () => PRINTERS[random.below(PRINTERS.length)]);
    const secret = draw(random, 32);
    const haystack = layers.reduce((bytes, [, print]) => inLog(print(bytes)), secret);
    return findEncoded(haystack, secret) ? [] : layers.map(([name]) => name).join(" in ");
  });
  expect(missed).toEqual([]);
});

test("a find names its layers, the innermost first", () => {
  const secret = noise(32);
  const haystack = Buffer.from(gzipSync(JSON.stringify({ key: secret.toString("hex").repeat(3) })).toString("base64"));
  expect(findEncoded(haystack, secret)).toBe("hex inside gzip or deflate inside base64");
});

test.each([
  ["JSON", String.raw`"p\u00e4ss \"w\u00f6rd\" \ud83d\udd11"`],
  ["a form", "password=p%C3%A4ss+%22w%C3%B6rd%22+%F0%9F%94%91"],
  ["HTML", "p&auml;ss &quot;w&#246;rd&quot; &#x1F511;"],
  ["Rust", String.raw`"p\u{e4}ss \"w\u{f6}rd\" \u{1f511}"`],
  ["UTF-16 of its hex", Buffer.from(Buffer.from('päss "wörd" 🔑').toString("hex"), "utf16le").swap16()],
  ["UTF-16", Buffer.from('päss "wörd" 🔑', "utf16le")],
])("a password is found in %s", (_, text) => {
  expect(findEncoded(Buffer.from(text), 'päss "wörd" 🔑')).toBeDefined();
});

test("nothing is found in random data, however it is printed", async () => {
  const random = new SeededRandom("absent");
  const haystack = Buffer.concat([noise(1_000_000), ...PRINTERS.map(([, print]) => print(draw(random, 4000)))]);
  const secrets = Array.from({ length: 2000 }, (_, at) => ({ bytes: random.bytes(at % 20 ? 16 : 8) }));
  expect(await findAnyEncoded(haystack, secrets)).toEqual([]);
});

test.each(["3236", "3332", "0aea", "e29e1d72dc3d7061", "e106140a3b267a"])(
  "a run of %s, which reads as deflate that holds more of its kind, does not end the search",
  (period) => {
    const secret = noise(32);
    const run = Buffer.alloc(270, period, "hex");
    for (const haystack of [run, inLog(deflateRawSync(run))]) expect(findEncoded(haystack, secret)).toBeUndefined();
    expect(findEncoded(Buffer.concat([run, inLog(deflateRawSync(secret.toString("hex")))]), secret)).toBeDefined();
  },
);

test("a deflated value is found among copies of itself, and among values that start alike", () => {
  const secrets = [0, 32, 64].map((at) => noise(96).subarray(at, at + 32));
  const values = secrets.map((secret) =>
    deflateRawSync(`{"a key that all of them have":"${secret.toString("base64")}"}`),
  );
  const lines = (rows) => Buffer.concat(rows.flatMap((row) => [Buffer.from("\n"), row]));
  for (const secret of secrets) expect(findEncoded(lines(values), secret)).toBeDefined();
  for (const haystack of [lines(Array(9).fill(values[0])), Buffer.concat(Array(9).fill(values[0]))]) {
    expect(findEncoded(haystack, secrets[0])).toBeDefined();
  }
});

test("a search that gives up says so, and still finds what it has read", async () => {
  const [plain, hidden] = [noise(32), noise(64).subarray(32)];
  const bomb = gzipSync(
    Buffer.concat([...Array(200).fill(gzipSync(Buffer.alloc(1024 * 1024, " "))), gzipSync(hidden)]),
  );
  const haystack = Buffer.concat([plain, bomb]);
  expect(findEncoded(haystack, plain)).toBe("raw bytes");
  expect(() => findEncoded(haystack, spoilt(hidden))).toThrow(CouldNotRun);
  expect(() => encodedValues(haystack, 32)).toThrow("gave up");
  await expect(findAnyEncoded(haystack, [{ bytes: spoilt(hidden) }])).rejects.toThrow(CouldNotRun);
});

test("a buffer that was written to is read anew", () => {
  const [haystack, secret] = [Buffer.alloc(100), noise(32)];
  expect(findEncoded(haystack, secret)).toBeUndefined();
  haystack.set(secret, 9);
  expect(findEncoded(haystack, secret)).toBe("raw bytes");
});

test.each([
  ["wrapped in JSON", (value) => JSON.stringify({ key: wrap(value.toString("base64"), 76, "\n") })],
  ["in base64 of JSON", (value) => btoa(JSON.stringify({ key: value.toString("hex") }))],
  ["as a list", (value) => JSON.stringify({ key: [...value] })],
])("a value of a known length is picked out when it stands %s", (_, print) => {
  expect(encodedValues(Buffer.from(print(noise(81))), 81)).toContainEqual(noise(81));
});
