import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { load } from "js-yaml";
import { afterAll, beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../support/keywrap.js";

const action = load(readFileSync("action.yml", "utf8"));
const [build, judge] = action.runs.steps;
const checkout = mkdtempSync(join(tmpdir(), "keywrap action-"));
const VECTORS = {
  command: "vectors run",
  adapter: "/usr/bin/python3 python/adapter.py",
  args: "--only=vectors/unwrap\r\n\r\n",
};

/** Runs a step as GitHub's runner runs one of a composite action. */
function runStep(step, given, workspace) {
  const input = (name) => given[name] ?? action.inputs[name].default ?? "";
  const expand = (text) => text.replace(/\$\{\{ inputs\.([\w-]+) \}\}/g, (_all, name) => input(name));
  const files = { GITHUB_OUTPUT: join(workspace, "output"), GITHUB_STEP_SUMMARY: join(workspace, "summary") };
  for (const file of Object.values(files)) writeFileSync(file, "");
  const own = Object.fromEntries(Object.entries(step.env ?? {}).map(([name, value]) => [name, expand(value)]));
  const { status, stdout, stderr } = spawnSync(
    "bash",
    ["--noprofile", "--norc", "-eo", "pipefail", "-c", expand(step.run)],
    {
      cwd: resolve(workspace, expand(step["working-directory"] ?? ".")),
      env: {
        ...process.env,
        npm_config_prefer_offline: "true",
        GITHUB_ACTION_PATH: checkout,
        RUNNER_TEMP: workspace,
        ...files,
        ...own,
      },
      encoding: "utf8",
    },
  );
  const [output, summary] = Object.values(files).map((file) => readFileSync(file, "utf8"));
  return { status, stdout, stderr, output, summary };
}

/** A user's repository, with the Python example in it. */
function repository() {
  const folder = scratchFolder();
  cpSync("examples/python", join(folder, "python"), {
    recursive: true,
    filter: (path) => !path.includes("__pycache__"),
  });
  return folder;
}

beforeAll(() => {
  const tracked = execFileSync("git", ["ls-files", "-z"], { encoding: "utf8" }).split("\0").filter(existsSync);
  for (const file of tracked) cpSync(file, join(checkout, file));
  const { status, stderr } = runStep(build, {}, checkout);
  expect(status, stderr).toBe(0);
});
afterAll(() => rmSync(checkout, { recursive: true, force: true }));

test("action-validator accepts the Action, and the workflows in the guide", () => {
  const workflows = [...readFileSync("docs/ci.md", "utf8").matchAll(/```yaml\n(on:.*?)```/gs)].map(
    ([, text], index) => {
      const file = join(scratchFolder(), `workflow-${index}.yml`);
      writeFileSync(file, text);
      const used = Object.values(load(text).jobs).flatMap(({ steps }) =>
        steps.filter(({ uses }) => uses.startsWith("./")),
      );
      expect(Object.keys(action.inputs)).toEqual(
        expect.arrayContaining(used.flatMap((step) => Object.keys(step.with))),
      );
      return file;
    },
  );
  expect(workflows).toHaveLength(2);
  const validator = [
    "--yes",
    "-p",
    "@action-validator/core@0.6.0",
    "-p",
    "@action-validator/cli@0.6.0",
    "action-validator",
  ];
  for (const file of ["action.yml", ...workflows]) {
    const { status, stdout, stderr } = spawnSync("npx", [...validator, file], { encoding: "utf8" });
    expect(status, stdout + stderr).toBe(0);
  }
});

test("no input becomes part of a script", () => {
  for (const { run } of action.runs.steps) expect(run).not.toContain("${{");
  const workspace = repository();
  const text = `"; touch ran; $(touch ran) \`touch ran\` '`;
  for (const name of ["command", "url", "files", "config", "baseline", "shard", "strict", "args"]) {
    expect(runStep(judge, { command: "merge", files: "absent.json", [name]: text }, workspace).status).toBe(2);
  }
  expect(runStep(judge, { command: "server", url: "--start=touch ran" }, workspace).stderr).toContain("dash");
  expect(readdirSync(workspace)).not.toContain("ran");
});

test("a passing run gives the reports, the summary and the outputs", () => {
  const workspace = repository();
  const step = runStep(judge, { ...VECTORS, reports: "my reports" }, workspace);
  expect(step).toMatchObject({ status: 0, output: "exit-code=0\noutcome=passed-in-part\n" });
  expect(step.summary).toMatch(/^## Passed in part/);
  expect(readdirSync(join(workspace, "my reports"))).toEqual(["report.html", "report.json", "report.md", "report.xml"]);
});

test("a fault turns the merge of the shards red, and so does a missing shard", () => {
  const workspace = repository();
  const source = join(workspace, "python/keywrap/wrapping.py");
  writeFileSync(source, readFileSync(source, "utf8").replace("hmac.compare_digest(", "max("));
  const merge = () => runStep(judge, { command: "merge", files: "the shards/*/report.json" }, workspace);

  runStep(judge, { ...VECTORS, shard: "1/2", reports: "the shards/1" }, workspace);
  expect(merge()).toMatchObject({ status: 2, output: "exit-code=2\n", summary: "" });
  runStep(judge, { ...VECTORS, shard: "2/2", reports: "the shards/2" }, workspace);
  expect(merge()).toMatchObject({ status: 1, summary: expect.stringMatching(/^## Does not conform.*WRAP-/s) });
});

test("merge finds reports at any depth, and takes `strict`", () => {
  const workspace = repository();
  const args = "--only=server/restart/keeps-the-issuer-key\n--only=server/life/ordinary-use";
  const server = { command: "server", start: "/usr/bin/python3 python/server.py", args };
  runStep(judge, { ...server, shard: "1/2", reports: "shards" }, workspace);
  runStep(judge, { ...server, shard: "2/2", reports: "shards/a/b c" }, workspace);
  for (const files of ["shards/**/report.json", "shards/**.json"]) {
    expect(runStep(judge, { command: "merge", files }, workspace).status).toBe(0);
    expect(runStep(judge, { command: "merge", files, strict: "true" }, workspace).status).toBe(3);
  }
});

test.each([
  ["a server that crashes", judge, { command: "server", start: "exit 1" }],
  ["a wrong input", judge, { command: "sever" }],
  ["an unknown option", judge, { command: "selftest", args: "--unknown" }],
  ["a build that fails", { ...build, run: build.run.replace("npm ci", "false") }, {}],
])("no earlier report outlasts %s", (_what, step, given) => {
  const workspace = scratchFolder();
  const folder = join(workspace, "keywrap-reports");
  mkdirSync(folder);
  for (const name of ["report.json", "report.xml", "report.md", "report.html", "other"])
    writeFileSync(join(folder, name), "");
  expect(runStep(step, given, workspace).status).not.toBe(0);
  expect(readdirSync(folder)).toEqual(["other"]);
});

test("a report that is to be merged is not removed, which would leave its run out", () => {
  const workspace = repository();
  for (const reports of ["keywrap-reports", "others"]) runStep(judge, { ...VECTORS, reports }, workspace);
  const step = runStep(judge, { command: "merge", files: "**/report.json" }, workspace);
  expect(step).toMatchObject({ status: 2, stderr: expect.stringContaining("would overwrite") });
  expect(readdirSync(join(workspace, "keywrap-reports"))).toEqual(["report.json"]);
});
