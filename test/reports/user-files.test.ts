import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findJsonFault } from "../../src/harness/documents/json-faults.js";
import { readJsonFile } from "../../src/harness/documents/user-files.js";
import { scratchFolder } from "../support/keywrap.js";

function read(content) {
  const path = join(scratchFolder(), "my file.json");
  writeFileSync(path, content);
  return readJsonFile(path);
}

const TEXT = '\r\n\r\n{"name": "andré 🔑",\r\n\r\n "list": [1, {}]}\r\n';

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE", Buffer.from(TEXT, "utf16le")],
  ["UTF-16LE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["UTF-16BE", Buffer.from(TEXT, "utf16le").swap16()],
  ["UTF-16BE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
])("reads %s", (_name, bytes) => {
  expect(read(bytes)).toEqual({ name: "andré 🔑", list: [1, {}] });
});

test.each([
  ['{"a": 1,\r\n "\\u0061": 2}', 'line 2, column 2: the key "a" is given twice'],
  ['{"a": [1,\n]}', "line 1, column 9: JSON allows no comma before ]"],
  ['{\n// why\n"a": 1}', "line 2, column 1: JSON has no comments"],
  ["{“a”: 1}", "line 1, column 2: a string needs straight double quotes"],
  ['{"a": "C:\\Users"}', "line 1, column 10: a backslash"],
  ['{"a":\u00a01}', "found U+00A0"],
  ['{"a": True}', 'expected a value, but found "True"'],
  ['{"a": 1', "the text ends where a comma or } should follow"],
  ["{} {}", "expected the end of the text"],
  [Buffer.from('{\n"a": "é"}', "latin1"), "line 2, column 7: this is not UTF-8"],
  [" \n", "my file.json is empty"],
])("names the place and the cause in %j", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("names a file that is missing", () => {
  expect(() => readJsonFile("absent.json")).toThrow("absent.json cannot be read: there is no such file.");
});

test("agrees with JSON.parse on everything but doubled keys", () => {
  const parses = (text) => {
    try {
      JSON.parse(text);
      return true;
    } catch {
      return false;
    }
  };
  const edit = fc.constantFrom("", ...'{}[],:"\\ \n0-.e');
  const property = fc.property(fc.json(), fc.nat(), fc.nat(2), edit, (json, at, cut, insert) => {
    const text = json.slice(0, at % json.length) + insert + json.slice((at % json.length) + cut);
    const fault = findJsonFault(text);
    if (!fault?.cause.includes("twice")) expect(fault === undefined).toBe(parses(text));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
