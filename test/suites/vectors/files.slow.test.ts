import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LIBRARY_OPS, vectorPath } from "../../../src/vectors/files.js";
import { casesOf } from "../../../src/vectors/format.js";
import { verifyFile } from "../../../src/vectors/verify.js";
import { keywrap, keywrapJson, scratchFolder } from "../../support/keywrap.js";

const textOf = (op) => readFileSync(vectorPath(op), "utf8");
const load = (op) => JSON.parse(textOf(op));

test("generating gives the shipped files, byte for byte", async () => {
  const folder = scratchFolder();
  expect((await keywrap(["vectors", "generate", "--out", folder])).status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(readdirSync("vectors").sort());
  const drifted = LIBRARY_OPS.filter((op) => readFileSync(vectorPath(op, folder), "utf8") !== textOf(op));
  expect(drifted, "run `keywrap vectors generate`").toEqual([]);
});

test("the shipped files and the published answers verify", async () => {
  const { status, json } = await keywrapJson(["vectors", "verify"]);
  expect([...json.files, ...json.published].flatMap(({ faults }) => faults)).toEqual([]);
  expect(status).toBe(0);
  expect(json.files.reduce((sum, { cases }) => sum + cases, 0)).toBeGreaterThan(1000);
  const alone = json.files.filter(({ secondOpinions }) => secondOpinions.length === 0).map(({ file }) => file);
  expect(alone).toEqual(["identity.json", "address.json", "password.json", "origin.json"]);
  expect(json.published.map(({ source }) => source)).toEqual([
    "RFC 5869",
    "RFC 7914",
    "RFC 5054",
    "spec/stretching.md",
  ]);
});

test.each(LIBRARY_OPS)("the file of %s suits a strict parser, and starts with ordinary cases", (op) => {
  expect(textOf(op)).toMatch(/^[ -~\n]*$/);
  const file = JSON.parse(textOf(op), (_name, value) => {
    if (typeof value === "string" && !value.isWellFormed()) throw new Error("a lone surrogate");
    return value;
  });
  expect(file.testGroups[0].name).toMatch(/ordinary$/);
  expect(file.testGroups[0].tests.map(({ result }) => result)).not.toContain("invalid");
});

describe("verifying notices", () => {
  const lastGroup = (file) => file.testGroups.at(-1).tests;
  const first = (file) => casesOf(file)[0];
  const dropLast = (file) => lastGroup(file).pop() && file.numberOfTests--;

  test.each([
    [
      "an altered result",
      "wrap",
      (file) => (first(file).WSUK = casesOf(file)[1].WSUK),
      /case 1 .*node:crypto computes other values for WSUK/,
    ],
    [
      "an altered input",
      "origin",
      (file) => (first(file).url = "https://a.example"),
      /the reference computes other values for origin/,
    ],
    [
      "an altered intermediate",
      "sealFrame",
      (file) => (first(file).intermediates.aad = "00"),
      /other values for intermediates/,
    ],
    ["a valid case marked invalid", "unwrap", (file) => (first(file).result = "invalid"), /accepts it/],
    [
      "an invalid case marked valid",
      "unwrap",
      (file) => Object.assign(lastGroup(file)[0], { result: "valid", SUK: "" }),
      /refuses it/,
    ],
    [
      "an invalid case swapped for another",
      "unwrap",
      (file) => (lastGroup(file)[0].WSUK = "ff"),
      /differs from the generated case in WSUK/,
    ],
    [
      "another reason",
      "decryptSiteData",
      (file) => (lastGroup(file)[0].reason = "tampered"),
      /gives the reason invalid-site-data/,
    ],
    ["a missing case, with the count mended", "unwrap", dropLast, /case 133 .* is missing/],
    ["a wrong count", "tokenHash", (file) => file.numberOfTests++, /numberOfTests is 13, but there are 12/],
    [
      "a repeated case",
      "tokenHash",
      (file) => lastGroup(file).push({ ...first(file), tcId: ++file.numberOfTests }),
      /same input as case 1/,
    ],
    ["a missing result", "tokenHash", (file) => delete first(file).hash, /required property 'hash'/],
    ["an unexplained flag", "tokenHash", (file) => delete file.notes.Ordinary, /notes does not explain/],
    ["a renamed group", "tokenHash", (file) => (file.testGroups[0].name = "other"), /groups differ/],
    ["a newer format", "tokenHash", (file) => (file.formatVersion = 2), /formatVersion/],
    ["another kind of file", "tokenHash", (file) => delete file.algorithm, /not a vector file/],
  ])("%s", async (_name, op, spoil, fault) => {
    const file = load(op);
    spoil(file);
    expect((await verifyFile(file)).faults.join("\n")).toMatch(fault);
  });

  test("a wrong case among one's own, but not a missing one", async () => {
    const file = load("unwrap");
    dropLast(file);
    expect((await verifyFile(file, { custom: true })).faults).toEqual([]);
    first(file).SUK = "00";
    expect((await verifyFile(file, { custom: true })).faults).toHaveLength(2);
  });
});

test("a file verifies as people save it, and an altered one beside it gives status 1", async () => {
  const folder = scratchFolder();
  const text = textOf("identity");
  const copies = {
    "with a mark.json": `\ufeff${text.replaceAll("\n", "\r\n")}`,
    "utf-16.json": Buffer.from(`\ufeff${JSON.stringify(JSON.parse(text))}`, "utf16le"),
    "altered.json": text.replace('"identity": "ann"', '"identity": "Ann"'),
  };
  for (const [name, content] of Object.entries(copies)) writeFileSync(join(folder, name), content);
  const { status, stdout } = await keywrap(["vectors", "verify", ...Object.keys(copies)], { cwd: folder });
  expect(stdout).toMatch(/^✓ with a mark.json .*\n✓ utf-16.json .*\n✗ altered.json .*\n +case 4 \(a username\)/);
  expect(status).toBe(1);
});

test("a path that does not exist is wrong usage", async () => {
  const { status, stderr } = await keywrap(["vectors", "verify", "no-such.json"]);
  expect([status, stderr]).toEqual([2, "keywrap: no-such.json cannot be read: there is no such file.\n"]);
});
