import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { installAsTheManualSays, testTheManual } from "./manual.js";

const PACKAGE = "node_modules/keywrap-conformance";
const PYTHON_SERVER = `/usr/bin/python3 ${PACKAGE}/examples/python/server.py`;
const PYTHON_ADAPTER = ["/usr/bin/python3", `${PACKAGE}/examples/python/adapter.py`];
const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const scratch = mkdtempSync(join(tmpdir(), "keywrap-package-"));
const source = join(scratch, "source");
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Rejects, with the output, unless the status is 0. */
async function run(cwd, program, ...args) {
  const { stdout } = await promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 26 });
  return stdout;
}
const keywrap = (cwd, ...args) => run(cwd, resolve(cwd, "node_modules/.bin/keywrap"), ...args);

// Packing builds anew, so it happens in a copy, where it cannot pull dist/ from under another test.
beforeAll(async () => {
  const files = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter(existsSync)) cpSync(file, join(source, file));
  await run(source, "git", "init");
  await run(source, "git", "add", ".");
  await run(source, "git", "-c", "user.name=test", "-c", "user.email=test@keywrap.test", "commit", "-qm", "Copy");
  symlinkSync(resolve("node_modules"), join(source, "node_modules"));
});

const INSTALL = ["install", "--no-audit", "--no-fund", "--prefer-offline"];

async function fromGit(project) {
  writeFileSync(join(project, "package.json"), '{"private": true, "type": "module"}');
  await run(project, "npm", ...INSTALL, "--engine-strict", `git+${pathToFileURL(source)}`);
}

async function fromTarball(project) {
  await run(source, "npm", "pack", "--pack-destination", project);
  await installAsTheManualSays(project);
}

function installedFrom(name, install, ...tools) {
  const project = join(scratch, `project from ${name}`);
  beforeAll(async () => {
    mkdirSync(project);
    await install(project);
    const others = tools.map((tool) => `${tool}@${devDependencies[tool]}`);
    if (others.length > 0) await run(project, "npm", ...INSTALL, ...others);
  });

  test("it ships the spec and the vectors, and no tests", () => {
    const files = readdirSync(join(project, PACKAGE), { recursive: true }).filter(
      (file) => !/^node_modules/.test(file),
    );
    expect(files).toEqual(
      expect.arrayContaining(["spec/srp.md", "vectors/unwrap.json", "templates/python/adapter.py"]),
    );
    expect(files.filter((file) => /(^|\/)test\/|\.test\.|__pycache__|^(src|suites|bench)\//.test(file))).toEqual([]);
  });

  test("selftest and vectors verify run", async () => {
    const some = ["*/ordinary-use", "vectors/unwrap", "srp/client/known-dialect"].flatMap((id) => ["--only", id]);
    expect(await keywrap(project, "selftest", ...some)).toMatch(/^Passed in part: \d+ passed, 0 failed/m);
    expect(await keywrap(project, "vectors", "verify", `${PACKAGE}/vectors/unwrap.json`)).toMatch(
      /^Verified: \d+ cases/m,
    );
  });
  return project;
}

test("no lock file names a registry", async () => {
  const locks = (await run(".", "git", "ls-files", "*package-lock.json")).trim().split("\n");
  expect(locks).toContain("package-lock.json");
  expect(locks.filter((lock) => /"resolved": "https?:/.test(readFileSync(lock, "utf8")))).toEqual([]);
});

describe("installed from a git URL, with nothing else", () => {
  const project = installedFrom("git", fromGit);

  test("every command loads, and its help has an example", async () => {
    const listed = (await keywrap(project, "--help")).matchAll(/^ {2}(?!help|vectors)([a-z]+) /gm);
    const commands = [...[...listed].map(([, name]) => name), "vectors run", "vectors verify", "vectors generate"];
    expect(commands).toContain("matrix");
    for (const command of commands) {
      expect(await keywrap(project, ...command.split(" "), "--help")).toMatch(/Examples:\n {2}.*keywrap /);
    }
  });

  test("a copy of the Python server passes, and a fault in it gives status 1 and its cause", async () => {
    cpSync(join(project, PACKAGE, "examples/python"), join(project, "python"), { recursive: true });
    const args = ["server", "--start", "/usr/bin/python3 python/server.py", "--only", "server/srp/*zero-a*"];
    const judge = () => keywrap(project, ...args, "--report", "report.xml", "--report", "report.html");
    expect(await judge()).toContain("Passed in part");

    const file = join(project, "python/keywrap/srp.py");
    writeFileSync(file, readFileSync(file, "utf8").replace("0 < _number(value) < N", "_number(value) < N"));
    await expect(judge()).rejects.toMatchObject({ code: 1, stdout: expect.stringContaining("A = 0") });
    expect(readFileSync(join(project, "report.xml"), "utf8")).toContain("<failure");
    expect(readFileSync(join(project, "report.html"), "utf8")).toContain("Does not conform");
    await expect(run(project, "npx", "--no", "--", "keywrap", ...args)).rejects.toMatchObject({
      stdout: expect.stringContaining("Run it again: npx keywrap server"),
    });
  });
});

describe("installed from npm pack, beside vitest and TypeScript", () => {
  const project = installedFrom("a tarball", fromTarball, "vitest", "typescript", "@types/node");
  const write = (name, text) => writeFileSync(join(project, name), text);

  describe("the manual", () => testTheManual(project));

  test("the exports have types, and work", async () => {
    write(
      "use.ts",
      `import { createClient } from "keywrap-conformance";
      import * as crypto from "keywrap-conformance/crypto";
      import schema from "keywrap-conformance/schemas/report.schema.json" with { type: "json" };
      import vectors from "keywrap-conformance/vectors/unwrap.json" with { type: "json" };
      import type { ServerTestOptions } from "keywrap-conformance/vitest";
      const options: ServerTestOptions = { url: "http://127.0.0.1:1" };
      const client = createClient({ url: options.url ?? "" });
      console.log(typeof client.login, crypto.parseIdentity(" Ann "), vectors.algorithm, typeof schema.$schema);`,
    );
    const flags = ["--strict", "--module", "nodenext", "--resolveJsonModule", "--types", "node"];
    await run(project, "npx", "--no", "--", "tsc", ...flags, "use.ts");
    expect(await run(project, process.execPath, "use.js")).toBe("function ann unwrap string\n");
  });

  test("the vitest binding gives a test for each check", async () => {
    write(
      "conformance.test.ts",
      `import { testClient, testServer, testVectors } from "keywrap-conformance/vitest";
      const command = ${JSON.stringify(PYTHON_ADAPTER)};
      testServer({ start: ${JSON.stringify(PYTHON_SERVER)}, only: ["server/life/ordinary-use"] });
      testClient({ command, only: ["client/life/ordinary-use"] });
      testVectors({ command, only: ["vectors/unwrap/altered"] });
      testVectors({ command: ["./no-such-adapter"], only: ["vectors/wrap/ordinary"] });`,
    );
    const { code, stdout } = await run(project, "npx", "--no", "--", "vitest", "run", "--reporter", "json").catch(
      (error) => error,
    );
    const tests = JSON.parse(stdout).testResults[0].assertionResults;
    expect(tests.filter(({ status }) => status !== "skipped").map(({ title, status }) => [title, status])).toEqual([
      ["server/life/ordinary-use", "passed"],
      ["client/life/ordinary-use", "passed"],
      ["vectors/unwrap/altered", "passed"],
      ["vectors/wrap/ordinary", "failed"],
    ]);
    expect(tests.length).toBeGreaterThan(500);
    expect(code).toBe(1);
  });
});
