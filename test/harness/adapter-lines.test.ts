import fc from "fast-check";
import { expect, test } from "vitest";
import { AnswerReader, LineFault } from "../../src/harness/adapters/lines.js";

const ANSWERS = [
  { id: 1, answer: { result: { identity: "andré🔑" } } },
  { id: 2, answer: { error: { code: "refused" } } },
];
const LINES = [
  '{"id":1,"result":{"identity":"andré🔑"},"error":null}',
  '{"id":2,"error":{"code":"refused","message":null}}',
];
const CLEAN = `${LINES.join("\n")}\n`;

function readAll(bytes, chunkSize) {
  const reader = new AnswerReader(1);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, i) =>
    bytes.subarray(i * chunkSize, (i + 1) * chunkSize),
  );
  return chunks.flatMap((chunk) => [...reader.read(chunk)]);
}

test.each([
  ["UTF-8", Buffer.from(CLEAN)],
  ["CRLF and blank lines", Buffer.from(`\r\n${LINES.join("\r\n\r\n")}\r\n`)],
  ["a byte-order mark on each line", Buffer.from(LINES.map((line) => `\ufeff${line}\n`).join(""))],
  ["UTF-16LE with a mark", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["UTF-16LE without one", Buffer.from(CLEAN, "utf16le")],
  ["UTF-16BE", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
])("%s gives the same answers, however it is cut", (_name, bytes) => {
  for (const chunkSize of [1, 2, 3, 7, 1000]) expect(readAll(bytes, chunkSize)).toEqual(ANSWERS);
});

test.each([
  ['{\n "id": 1\n}\n', /on one line/],
  ['{"id":1}\n', /neither/],
  ['{"id":1,"result":{},"error":{"code":"refused"}}\n', /both/],
  ['{"id":1,"error":"refused"}\n', /with a `code`/],
  [`{"id":1,"result":{"data":"${"0".repeat(1024)}"}}\n`, /more than 1 KiB/],
])("bad line %# names its fault", (text, message) => {
  expect(() => readAll(Buffer.from(text), 4096)).toThrow(message);
});

test("any output gives answers or a LineFault", () => {
  const answerLike = fc.record(
    { id: fc.jsonValue(), result: fc.jsonValue(), error: fc.jsonValue() },
    { requiredKeys: [] },
  );
  const output = fc.oneof(
    fc.uint8Array(),
    answerLike.map((value) => Buffer.from(`${JSON.stringify(value)}\n`)),
  );
  const property = fc.property(output, fc.integer({ min: 1, max: 50 }), (bytes, chunkSize) => {
    try {
      return readAll(bytes, chunkSize).every(({ answer }) => "result" in answer !== "error" in answer);
    } catch (error) {
      return error instanceof LineFault;
    }
  });
  expect(fc.check(property, { seed: 1, numRuns: 2000 }).counterexample).toBeNull();
});
