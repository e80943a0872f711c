import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, keywrap, scratchFolder } from "../support/keywrap.js";

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.\w+$/.test(name))
    .sort();

test.each(["javascript", "typescript", "python", "java", "rust"])(
  "writes the whole %s template, and says what to run",
  async (language) => {
    const cwd = scratchFolder();
    const { status, stdout } = await keywrap(["init", language, "my adapter"], { cwd });
    expect(status).toBe(0);
    expect(filesIn(join(cwd, "my adapter"))).toEqual(filesIn(join("templates", language)));
    expect(stdout).toMatch(/keywrap vectors run -- .* 'my adapter\/[\w.]+'\n/);
  },
);

test("writes nothing if one of its files exists", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "Cargo.toml"), "mine");
  const { status, stderr } = await keywrap(["init", "rust", folder]);
  expect(stderr).toContain("Cargo.toml exists already");
  expect([status, readdirSync(folder), readFileSync(join(folder, "Cargo.toml"), "utf8")]).toEqual([
    2,
    ["Cargo.toml"],
    "mine",
  ]);
});

test.each([
  [["cobol"], /typescript, python, java, rust/],
  [["python", "package.json"], /^keywrap: package.json.adapter.py cannot be written: .*\n$/],
])("refuses %j with the cause", async (args, message) => {
  const { status, stderr } = await keywrap(["init", ...args]);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("the system skeleton answers hello, and the suite names the ops that it lacks", async () => {
  const cwd = scratchFolder();
  const { stdout } = await keywrap(["init", "system"], { cwd });
  const [, flags, adapter] = /keywrap system URL (.*) -- (.*)/.exec(stdout);
  const start = ["--start", `'${process.execPath}' '${CLI}' serve`];
  const run = await keywrap(["system", ...start, ...flags.split(" "), "--", ...adapter.split(" ")], { cwd });
  expect(run.stdout).toContain("The adapter does not offer `create`, `verifyAddress`");
  expect(run.status).not.toBe(0);
});
