import { spawn } from "node:child_process";
import { once } from "node:events";
import { lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { keywrap, scratchFolder } from "../support/keywrap.js";

const ONE_FAILS = { "toy/a": "pass", "toy/b": "fail", "toy/c": "pass" };

/** A folder in which to run the toy command. */
function workplace(behaviours = ONE_FAILS) {
  const cwd = scratchFolder();
  const start = (args) =>
    spawn(process.execPath, [resolve("test/reports/toy-command.js"), "selftest", ...args], {
      cwd,
      env: { ...process.env, TOY: JSON.stringify(behaviours) },
    });
  return {
    cwd,
    start,
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    write: (name, value) => writeFileSync(join(cwd, name), `\ufeff${JSON.stringify(value)}\r\n`, "utf16le"),
    async run(...args) {
      const child = start(args);
      const [stdout, stderr, [status]] = await Promise.all([
        text(child.stdout),
        text(child.stderr),
        once(child, "exit"),
      ]);
      return { stdout, stderr, status };
    },
  };
}

test("piped output is plain, and says how to run a failure again", async () => {
  const { stdout, stderr, status } = await workplace().run("--seed=ab", "--skip", "toy/c", "--name", "my server");
  expect(stderr).toMatch(/^Running 2 checks \(seed ab\)\n1 of 2 done, 0 failed, \d+ s\n$/);
  expect(status).toBe(1);
  expect(stdout).not.toContain("\u001b");
  expect(stdout).toContain("Run it again: keywrap selftest --name 'my server' --only toy/b --seed ab\n");
});

test.each([
  ["the server crashes on start", ["server", "--start", "exit 1"]],
  ["the adapter does not exist", ["client", "--", "./no-such-adapter"]],
  ["a pattern matches nothing", ["selftest", "--only", "nothing"]],
  ["the baseline is missing", ["selftest", "--baseline", "missing.json"]],
  ["a shard is missing", ["merge", "missing.json"]],
])("the reports of an earlier run are gone when %s", async (_, [command, ...args]) => {
  const { cwd, run } = workplace({ "toy/a": "pass" });
  const reports = ["--report", "report.json", "--report", "report.xml"];
  expect([(await run(...reports)).status, readdirSync(cwd).length]).toEqual([0, 2]);

  expect((await keywrap([command, ...reports, ...args], { cwd })).status).toBe(2);
  expect(readdirSync(cwd)).toEqual([]);
});

test("a written baseline makes the next run pass, but not the run that writes it", async () => {
  const { run } = workplace();
  expect(await run("--write-baseline", "known.json")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/\nknown.json now lists 1 known failure.\n$/),
  });
  expect((await run("--baseline", "known.json")).status).toBe(0);
});

test("shards merge through files, also as PowerShell saves them", async () => {
  const { cwd, run, read, write } = workplace();
  await run("--shard", "1/2", "--report", "out put/1.json");
  write("2.json", JSON.parse((await run("--shard", "2/2", "--format", "json")).stdout));
  const merged = await keywrap(["merge", "2.json", "out put/1.json", "--report", "all.xml"], { cwd });
  expect(merged.status).toBe(1);
  expect(read("all.xml")).toContain('tests="3" failures="1"');
  expect(await keywrap(["merge", "2.json"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("missing"),
  });
  expect((await keywrap(["merge", "2.json", "--report", "./2.json"], { cwd })).stderr).toContain("would overwrite");
});

test("after Ctrl-C the reports hold the finished results, and the baseline is left alone", async () => {
  const { cwd, start, read } = workplace({ "toy/a": "pass", "toy/b": "hang", "toy/c": "pass" });
  const child = start(["--report", "r.json", "--report", "r.html", "--write-baseline", "known.json"]);
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([3, null]);
  expect(JSON.parse(read("r.json")).checks.map(({ status }) => status)).toEqual(["passed", "error", "error"]);
  expect(readdirSync(cwd)).toEqual(["r.html", "r.json"]);
});

test.each([
  [["--report", "folder.json"], "folder.json cannot be written: it is a folder"],
  [["--report", "file.json/r.json"], "file.json/r.json cannot be written"],
  [["--report", "r.pdf"], "must end in one of .json .xml .md .html"],
  [["--baseline", "absent.json"], "absent.json cannot be read"],
  [["--write-baseline", "file.json"], "file.json is not a valid baseline file"],
  [["--shard", "0/2"], "It must be i/n"],
])("%j is refused before the run", async (args, message) => {
  const { cwd, run, write } = workplace({ "toy/a": "hang" });
  mkdirSync(join(cwd, "folder.json"));
  write("file.json", { name: "something else" });
  const { status, stderr } = await run(...args);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("hanging");
});

test("a report replaces the file behind a link, not the link", async () => {
  const { cwd, run, read, write } = workplace();
  write("real.md", "old");
  symlinkSync("real.md", join(cwd, "link.md"));
  await run("--report", "link.md");
  expect(read("real.md")).toContain("## Does not conform");
  expect(lstatSync(join(cwd, "link.md")).isSymbolicLink()).toBe(true);
});

test.each([
  [{ formatVersion: 2 }, "has format version 2"],
  [{ formatVersion: 1, knownfailures: [] }, 'Did you mean "knownFailures"?'],
  [{ formatVersion: 1, knownFailures: [{ id: "toy/b", reason: " " }] }, "knownFailures[0].reason must not be blank"],
  [{ formatVersion: 1, knownFailures: Array(2).fill({ id: "toy/b", reason: "why" }) }, "lists toy/b twice"],
])("the baseline %j is refused", async (baseline, message) => {
  const { run, write } = workplace();
  write("known.json", baseline);
  expect(await run("--baseline", "known.json")).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
