import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { keywrap, keywrapJson } from "../support/keywrap.js";

const ANN = ["explain", "--kdf", "test", "--account-id"];

test("with no option, it prints the specification's known answers", async () => {
  const known = [...readFileSync("spec/stretching.md", "utf8").matchAll(/^ {4}(\w+) +([0-9a-f]{64,})$/gm)];
  const { stdout } = await keywrap(["explain"]);
  expect(known).toHaveLength(9);
  for (const [, name, hex] of known) expect(stdout).toMatch(new RegExp(`^${name} +${hex}$`, "m"));
});

test("it takes text as typed, and the password from standard input", async () => {
  const typed = await keywrapJson([...ANN, " ANN@example.org "], { input: "a\u0308\r\n" });
  const normal = await keywrapJson([...ANN, "ann@example.org", "--password", "\u00e4"]);
  const other = await keywrapJson([...ANN, "ann@example.org", "--password", "a"]);
  expect(typed.json).toEqual(normal.json);
  expect(other.json.C).not.toBe(normal.json.C);
});

test.each([
  [[...ANN, "ann"], /No password/],
  [[...ANN, "ann", "--password", "a\tb"], /control character/],
  [["explain", "--suk", "00"], /32 bytes/],
  [["explain", "--url", "file:///notes"], /http/],
])("%j is refused with the cause", async (args, cause) => {
  expect(await keywrap(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
});
