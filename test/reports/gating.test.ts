import { describe, expect, test } from "vitest";
import { TargetLost } from "../../dist/src/harness/base/outcomes.js";
import { applyBaseline, updateBaseline } from "../../src/harness/documents/baseline.js";
import { runPlans } from "../../src/harness/runs/run.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { toyPlan } from "./toy-suite.js";

const run = (behaviours, options = {}) => runPlans([toyPlan(behaviours)], { seed: "1", ...options });
const verdictLine = (report) => renderTerminal(report, { color: false, verbose: false }).trimEnd().split("\n").at(-1);
const ids = ({ checks }) => checks.map(({ id }) => id);

describe("selection", () => {
  const THREE = { "toy/srp/zero-a": "pass", "toy/srp/padding": "fail", "toy/reset/code": "pass" };

  test("only a whole run that judges a role conforms", async () => {
    const whole = await run({ ...THREE, "toy/srp/padding": "pass" });
    expect(verdictLine(whole)).toMatch(/^No check fails: 3 passed/);
    expect(verdictLine({ ...whole, scope: { ...whole.scope, roles: ["server"] } })).toMatch(/^Conforms: 3 passed/);

    const narrowed = await run(THREE, { only: ["toy/srp"], skip: ["*/padding"] });
    expect(ids(narrowed)).toEqual(["toy/srp/zero-a"]);
    expect(narrowed.verdict).toMatchObject({
      outcome: "passed-in-part",
      exitCode: 0,
      uncheckedMusts: ["RESET-2", "RESET-3"],
    });
    expect(verdictLine(narrowed)).toMatch(/^Passed in part: .*only 1 of 3 checks; 2 MUSTs unchecked/);
  });

  test.each([
    [{ only: ["toy/srp/pading"] }, 'Did you mean "toy/srp/padding"?'],
    [{ skip: ["toy/rset/"] }, 'Did you mean "toy/reset"?'],
    [{ only: ["zero-a"] }, 'Did you mean "toy/srp/zero-a"?'],
    [{ only: ["something-else"] }, 'No check matches "something-else". `keywrap list`'],
    [{ only: [""] }, "No check matches"],
    [{ skip: ["toy"] }, "--skip leaves no check"],
    [{ shard: { index: 1, count: 4 } }, "more shards than checks"],
  ])("%j is an error", async (options, message) => {
    await expect(run(THREE, options)).rejects.toThrow(message);
  });
});

describe("a baseline", () => {
  const ENTRY = { id: "toy/b", requirement: "RESET-2", reason: "Ticket 12" };
  const EXISTING = new Set(["toy/a", "toy/b", "toy/c", "other/suite"]);
  const apply = (report, knownFailures = [ENTRY]) =>
    applyBaseline(report, { formatVersion: 1, file: "known.json", knownFailures }, EXISTING);

  test.each([
    ["pass fail pass", {}, "known-failures", 0],
    ["pass fail fail", {}, "does-not-conform", 1],
    ["pass fail-otherwise pass", {}, "does-not-conform", 1],
    ["pass pass pass", {}, "stale-baseline", 1],
    ["pass warn pass", {}, "stale-baseline", 1],
    ["pass error pass", {}, "incomplete", 3],
    ["pass fail error", {}, "incomplete", 3],
    ["skip fail skip", {}, "does-not-conform", 1],
    ["pass fail skip", { strict: true }, "incomplete", 3],
    ["pass skip pass", {}, "conforms", 0],
    ["pass fail pass", { only: ["toy/a"] }, "passed-in-part", 0],
    ["pass fail pass", { only: ["toy/b"] }, "does-not-conform", 1],
  ])("that lists the second of %s with %j gives %s", async (words, options, outcome, exitCode) => {
    const [a, b, c] = words.split(" ");
    const report = apply(await run({ "toy/a": a, "toy/b": b, "toy/c": c }, options));
    expect(report.verdict).toMatchObject({ outcome, exitCode });
  });

  test("leaves a known failure a failure, with its reason", async () => {
    const report = apply(await run({ "toy/a": "pass", "toy/b": "fail" }));
    expect(report.checks[1]).toMatchObject({ status: "failed", known: "Ticket 12" });
    expect(verdictLine(report)).toMatch(/^Fails only as the baseline expects: 1 passed, 1 failed \(1 known\)/);
  });

  test("does not excuse an interrupted run", async () => {
    const report = await run({ "toy/a": "pass", "toy/b": "fail" });
    expect(apply({ ...report, interrupted: true }).verdict.exitCode).toBe(3);
  });

  test("is stale if an entry names no check, even in a narrowed run", async () => {
    const entries = ["toy/bb", "other/suite"].map((id) => ({ id, reason: "why" }));
    const report = apply(await run({ "toy/a": "pass", "toy/b": "pass" }, { only: ["toy/a"] }), entries);
    expect(report.baseline.stale).toEqual([{ id: "toy/bb", message: 'No check has this id. Did you mean "toy/b"?' }]);
    expect(report.verdict.exitCode).toBe(1);
  });

  test("keeps its reasons, and the entries of checks that did not run, when it is written again", async () => {
    const knownFailures = ["toy/a", "toy/b", "toy/gone", "other/suite"].map((id) => ({ id, reason: "mine" }));
    const report = await run({ "toy/a": "pass", "toy/b": "fail", "toy/c": "fail" });
    expect(updateBaseline(report, { formatVersion: 1, knownFailures }, EXISTING).knownFailures).toEqual([
      { id: "other/suite", reason: "mine" },
      { id: "toy/b", reason: "mine" },
      { id: "toy/c", requirement: "RESET-3", reason: "It went wrong." },
    ]);
  });
});

describe("finished results are kept", () => {
  const unopenable = {
    checks: [{ id: "late/a", covers: ["RESET-1"] }],
    run: () => Promise.reject(new Error("No answer.")),
  };

  test("when a later target cannot be opened", async () => {
    const report = await runPlans([toyPlan({ "toy/a": "pass" }), unopenable], { seed: "1" });
    expect(report.checks).toMatchObject([{ status: "passed" }, { status: "error", message: "No answer." }]);
    expect(report.verdict.exitCode).toBe(3);
    await expect(runPlans([unopenable], { seed: "1" })).rejects.toThrow("No answer.");
  });

  test("when a target cannot be closed", async () => {
    const session = { close: () => Promise.reject(new Error("It would not stop.")) };
    const report = await runPlans([toyPlan({ "toy/a": "pass" }, { session })], { seed: "1" });
    expect(report.verdict.counts.passed).toBe(1);
    expect(report.findings.at(-1).lines).toEqual(["It would not stop."]);
  });

  test("after an interruption, which opens no further target", async () => {
    const controller = new AbortController();
    const onResult = () => controller.abort(new TargetLost("Interrupted."));
    const plans = [toyPlan({ "toy/a": "pass", "toy/b": "pass" }), unopenable];
    const report = await runPlans(plans, { seed: "1", signal: controller.signal, onResult });
    expect(report.checks.map(({ message }) => message).slice(1)).toEqual(["Interrupted.", "Interrupted."]);
    expect(report).toMatchObject({ interrupted: true, verdict: { exitCode: 3, counts: { passed: 1 } } });
  });
});
