import { expect, test } from "vitest";
import { brokenAdapter, brokenRun, brokenServer } from "../support/broken-run.js";

/** Only a test that is about a time-out has a short one, which has to cover the adapter's start on a busy machine. */
const SOON = ["--timeout", "4"];

// test/vectors-run.test.ts shows that the results before such a fault are kept.
test.each([
  ["srp", "hangs and ignores SIGTERM", SOON, "gave no answer to `register` in 4 s"],
  ["client", "hangs with a child", SOON, "gave no answer to `open` in 4 s"],
  ["srp", "leaves a child", [], "exited with status 0"],
  ["client", "dies", [], "exited with status 7\n  The adapter's standard error ends:\n  out of cheese"],
  ["srp", "floods one line", [], "wrote a line of more than 1024 KiB"],
  ["srp", "floods blank lines", [], "wrote more than 1024 KiB of blank lines"],
  ["srp", "floods answers", [], "while no request was waiting"],
  ["system", "logs on standard output", brokenServer("stalls"), "logs belong on standard error): listening"],
  ["vectors run", "answers out of order", [], "answered with id 3 while request 2 was waiting"],
])("%s, with an adapter that %s", async (command, fault, options, cause) => {
  const { status, stdout, report } = await brokenRun([command, ...options, ...brokenAdapter(fault)]);
  expect(stdout).toContain(cause);
  expect(report.verdict).toMatchObject({ outcome: "incomplete", counts: { passed: 0, failed: 0 } });
  expect(status).toBe(3);
});

test("a flood of standard error before `hello` gives a short message, and no verdict", async () => {
  const run = await brokenRun(["srp", "--timeout", "2", ...brokenAdapter("floods standard error", "--at-hello")]);
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("no answer to `hello` in 2 s") });
  expect(run.stderr.length).toBeLessThan(10_000);
});

test("huge results are cut in the report, and soon end the run", async () => {
  const { report } = await brokenRun(["client", "--jobs", "1", ...brokenAdapter("gives huge results")]);
  expect(report.checks[0].exchanges[0].received).toMatch(/^.{16384}… \(\d+ characters\)$/);
  expect(report.checks.at(-1).message).toContain("The adapter floods");
});
