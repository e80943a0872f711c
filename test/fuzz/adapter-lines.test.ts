import assert from "node:assert/strict";
import fc from "fast-check";
import { AnswerReader, LineFault } from "../../src/harness/adapters/lines.js";
import { fuzz } from "./fuzz.js";
import { bytesNear, documentNear } from "./mutations.js";

const RESULT = { id: 1, result: { SUK: "00ff", text: "é😀" }, error: null };
const lines = fc.oneof(
  documentNear(RESULT),
  documentNear({ id: 1, error: { code: "refused", message: "no", reason: "bad-hmac" } }),
  bytesNear(Buffer.from(`\ufeff${JSON.stringify(RESULT)}\r\n`, "utf16le")),
);
const outputs = fc.tuple(lines, fc.constantFrom("\n", "\r\n", "\n\n", ""), fc.nat(80));

function readAll(...chunks) {
  const reader = new AnswerReader(1);
  try {
    return chunks.flatMap((chunk) => [...reader.read(chunk)]);
  } catch (error) {
    if (!(error instanceof LineFault)) throw error;
  }
}

fuzz("adapter lines", outputs, ["result", "error", "unfinished", "fault"], ([line, ending, cut]) => {
  const output = Buffer.concat([line, Buffer.from(ending)]);
  const answers = readAll(output);
  assert.deepEqual(readAll(output.subarray(0, cut), output.subarray(cut)), answers);
  if (!answers) return "fault";
  if (answers.length === 0) return "unfinished";
  const [{ answer }] = answers;
  if ("error" in answer) assert.equal(typeof answer.error.code, "string");
  else assert.equal(Object.prototype.toString.call(answer.result), "[object Object]");
  return Object.keys(answer).join();
});
