import { describe, expect, test } from "vitest";
import { LIBRARY_OPS } from "../../../src/vectors/files.js";
import { keywrap, keywrapJson } from "../../support/keywrap.js";

const command = (change, flags) => ["vectors", "run", ...flags, "--", "node", "test/support/script-adapter.js", change];
const run = (change = "", ...flags) => keywrapJson(command(change, flags));
const everyOp = (handler) =>
  `adapter.ops = Object.fromEntries(${JSON.stringify(LIBRARY_OPS)}.map((op) => [op, ${handler}]))`;
const resultOf = ({ json }, id) => json.checks.find((check) => check.id === `vectors/${id}`);

test("a right adapter conforms, and what it lacks is skipped visibly", async () => {
  const report = await run();
  expect(report.status).toBe(0);
  expect(resultOf(report, "identity/forbidden").status).toBe("passed");
  expect(resultOf(report, "identity/lone-surrogates")).toMatchObject({
    status: "skipped",
    message: expect.stringContaining("loneSurrogates"),
  });
  expect(resultOf(report, "wrap/ordinary")).toMatchObject({
    status: "skipped",
    message: expect.stringContaining("`wrap`"),
  });
  expect(report.json.verdict.uncheckedMusts).toContain("WRAP-1");
});

test("lone surrogates go to an adapter that declares them, and to no other", async () => {
  const dieOnOne = `const { identity } = adapter.ops;
    adapter.ops.identity = (request) => (request.text.isWellFormed() ? identity(request) : process.exit(9));`;
  expect((await run(dieOnOne)).status).toBe(0);
  const declared = await run(`${dieOnOne} adapter.hello.loneSurrogates = true`);
  expect(resultOf(declared, "identity/lone-surrogates").message).toContain("exited with status 9");
});

test("a failure names the case and the mistake, and keeps standard error", async () => {
  const { status, stdout } = await keywrap(
    command('adapter.form = "NFKC"; console.error("using NFKC")', ["--only", "vectors/identity/normalization"]),
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/case \d+ of vectors\/identity.json, "a ligature stays", got a wrong result/);
  expect(stdout).toContain("takes the NFKC form of an identity");
  expect(stdout).toContain('{"identity":"fish"}');
  expect(stdout).toMatch(/standard error ends:\s+using NFKC/);
});

test("an exception on invalid input is no refusal", async () => {
  const report = await run(`const { identity } = adapter.ops;
    adapter.ops.identity = (request) => (identity(request).error ? { error: { code: "internal" } } : identity(request))`);
  expect(report.status).toBe(3);
  expect(resultOf(report, "identity/forbidden").status).toBe("error");
});

describe("a useless adapter passes no check", () => {
  test.each([
    ["refuses everything", everyOp("adapter.refuse"), 1],
    ["errs on everything", everyOp('() => ({ error: { code: "internal" } })'), 3],
    ["returns empty results", everyOp("() => ({ result: {} })"), 3],
    ["dies", everyOp("() => process.exit(0)"), 3],
    ["offers no op", "adapter.ops = {}", 2],
  ])("one that %s", async (_name, change, status) => {
    const report = await run(change);
    expect([report.status, report.json.verdict.counts.passed]).toEqual([status, 0]);
  });

  test("nor one that refuses everything, when only invalid cases are selected", async () => {
    const report = await run(everyOp("adapter.refuse"), "--only", "vectors/unwrap/altered");
    expect([report.status, report.json.checks[0].status]).toEqual([3, "error"]);
  });
});

describe("a broken adapter ends the run with its cause", () => {
  test.each([
    ["hangs", "() => new Promise(() => {})", "no answer to `tokenHash` in 5 s"],
    ["logs on standard output", '() => console.log("hashing")', "logs belong on standard error): hashing"],
    ["floods", '() => process.stdout.write("x".repeat(1e6))', "more than 128 KiB"],
    ["answers out of order", "() => ({ id: 1, result: {} })", "answered with id 1 while request"],
    ["writes Latin-1", '() => process.stdout.write("é\\n", "latin1")', "not UTF-8"],
  ])("one that %s", async (_name, handler, cause) => {
    const report = await run(`adapter.ops.tokenHash = ${handler}`, "--timeout", "5");
    expect(report.status).toBe(3);
    expect(resultOf(report, "identity/ordinary").status).toBe("passed");
    expect(resultOf(report, "token-hash/ordinary").message).toContain(cause);
  });

  test("one that cannot start gets one line", async () => {
    const { status, stdout, stderr } = await keywrap(["vectors", "run", "--", "./no-such-adapter"]);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/^Running .*\nkeywrap: The adapter could not be started.*\n$/);
  });
});
