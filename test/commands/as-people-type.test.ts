import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseTargetUrl } from "../../src/harness/network/loopback.js";
import { keywrap, keywrapJson, scratchFolder } from "../support/keywrap.js";

const asPowerShellSaves = (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}\r\n`, "utf16le");

test.each([
  ["http://127.0.0.1:8080/", {}, "http://127.0.0.1:8080"],
  ["localhost:8080", {}, "http://localhost:8080"],
  [" 127.0.0.1:8080/base// ", {}, "http://127.0.0.1:8080/base"],
  ["HTTP://LocalHost:80", {}, "http://localhost"],
  ["[::1]:8443", { tls: true }, "https://[::1]:8443"],
])("the URL %j with %j is %s", (typed, options, url) => {
  expect(parseTargetUrl(typed, options)).toBe(url);
});

// Parsing opens no connection.
test.each([
  ["accounts.example", "add --allow-remote"],
  ["http://0.0.0.0:8080", "Use 127.0.0.1"],
  ["8080", "is not a base URL"],
  [":8080", "is not a base URL"],
  ["http://127.0.0.1:8080/?a=1", "is not a base URL"],
])("the URL %j is refused", (typed, message) => {
  expect(() => parseTargetUrl(typed)).toThrow(message);
});

test("a config, a baseline and an adapter from PowerShell, at paths with spaces, give the clean result", async () => {
  const cwd = scratchFolder();
  const save = (name, value) =>
    writeFileSync(join(cwd, name), asPowerShellSaves(JSON.stringify({ formatVersion: 1, ...value }, null, 2)));
  const only = ["vectors/token-hash/ordinary", "vectors/identity/ordinary", "vectors/identity/normalization"];
  save("my config.json", { commands: { "vectors run": { only, baseline: "my baseline.json", report: "a b/r.json" } } });
  save("my baseline.json", { knownFailures: [{ id: only[2], reason: "Déjà vu" }] });
  copyFileSync("test/support/script-adapter.js", join(cwd, "my adapter.mjs"));
  const change = String.raw`
    adapter.form = "NFKC";
    const line = (answer) => JSON.stringify(answer).replace(/[0-9a-f]{64}/g, (hex) => hex.toUpperCase());
    adapter.write = (answer) => process.stdout.write("\ufeff" + line(answer) + "\r\n\r\n", "utf16le");`;
  const adapter = ["--", process.execPath, "my adapter.mjs", change];
  const { status } = await keywrap(["vectors", "run", "--config", "my config.json", ...adapter], { cwd });
  const { verdict, checks } = JSON.parse(readFileSync(join(cwd, "a b/r.json"), "utf8"));
  expect([status, verdict.outcome, verdict.counts.passed]).toEqual([0, "known-failures", 2]);
  expect(checks.find(({ known }) => known).known).toBe("Déjà vu");
});

test("a vector file from PowerShell verifies", async () => {
  const file = join(scratchFolder(), "token hash.json");
  writeFileSync(file, asPowerShellSaves(readFileSync("vectors/token-hash.json", "utf8")));
  expect(await keywrapJson(["vectors", "verify", file])).toMatchObject({ status: 0, json: { verified: true } });
});

test("an adapter's command in quotes is told apart from a missing program", async () => {
  const { status, stderr } = await keywrap(["srp", "--", "node adapter.js"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("each argument as a word of its own")]);
});
