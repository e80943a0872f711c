import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { CouldNotRun, DoesNotApply, Skip, setUp, TargetLost, Violation } from "../../src/harness/base/outcomes.js";
import { check } from "../../src/harness/checks/check.js";
import { allRequirements } from "../../src/harness/checks/requirements.js";
import { mergeRuns } from "../../src/harness/documents/merge.js";
import { plan } from "../../src/harness/runs/plan.js";
import { runPlans } from "../../src/harness/runs/run.js";
import { coverageOf } from "../../src/report/coverage.js";
import { RENDERERS } from "../../src/report/files.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { aboutTime } from "../../suites/shared/times.js";
import { CLI, keywrap, keywrapJson } from "../support/keywrap.js";

const MUSTS = allRequirements()
  .filter(({ role, level, untestable }) => role === "server" && level === "MUST" && !untestable)
  .map(({ id }) => id);
const SHOULD = allRequirements().find(({ level }) => level === "SHOULD").id;
const TABLE = { id: "toy/reach", title: "Who reaches what", table: { header: ["who"], rows: Array(99).fill(["Eve"]) } };

/** A server suite with a check for each MUST. The first ones throw what `endings` holds, and the others pass. */
function run(endings = [], options = {}) {
  const checks = MUSTS.map((id, index) =>
    check(`toy/${id}`, { covers: [id], hint: `Advice on ${id}.` }, async (scope) => {
      const ending = endings[index];
      if (typeof ending === "function") await ending(scope);
      else if (ending) throw ending;
    }),
  );
  const session = {
    target: "toy",
    concurrency: 1,
    contextFor: (scope) => scope,
    findings: () => [TABLE],
    async close() {},
  };
  return runPlans([plan({ role: "server", checks }, async () => session)], { seed: "1", ...options });
}

const screen = (report, options = {}) => renderTerminal(report, { color: false, verbose: false, ...options });
const linesOf = (text) => text.trimEnd().split("\n");
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

describe("the verdict", () => {
  test.each([
    ["every check passes", [], {}, "Conforms", 0],
    ["a check does not apply", [new DoesNotApply("No token.")], { strict: true }, "Conforms", 0],
    ["a hook is missing", [new Skip("hook", "Give --dump.")], {}, "Passed in part", 0],
    ["an op is missing", [new Skip("feature", "Add it.")], {}, "Passed in part", 0],
    ["checks are left out", [], { skip: [`toy/${MUSTS[0]}`] }, "Passed in part", 0],
    ["a hook is missing under --strict", [new Skip("hook", "Give --dump.")], { strict: true }, "No verdict", 3],
  ])("when %s", async (_, endings, options, words, exitCode) => {
    const report = await run(endings, options);

    expect(linesOf(screen(report)).at(-1)).toMatch(new RegExp(`^${words}: `));
    expect(report.verdict).toMatchObject({ exitCode, whole: words === "Conforms" });
    for (const format of [".md", ".xml", ".html"]) {
      expect(RENDERERS[format](report).includes("Conforms"), format).toBe(words === "Conforms");
    }
  });

  test("a part does not count as conforming in a comparison", async () => {
    const runs = [await run(), await run([new Skip("hook", "Give --dump.")], { name: "other" })];
    expect(screen(mergeRuns(runs.map((each) => ({ file: "a.json", run: each }))))).toContain("1 of 2 targets conform");
  });

  test("what does not apply is not unchecked, and what was left out is", async () => {
    const report = await run([new DoesNotApply("No token."), new Skip("hook", "Give --dump.")]);

    expect(report.verdict).toMatchObject({ inapplicableMusts: [MUSTS[0]], uncheckedMusts: [MUSTS[1]] });
    expect(coverageOf(report).find(({ requirement }) => requirement.id === MUSTS[0]).standing).toBe("not applicable");
  });

  const interrupted = { signal: AbortSignal.abort(new TargetLost("The run was interrupted.")) };
  test.each([
    ["an error", [new CouldNotRun("It stalled.")], {}, /1 check could not finish\. Mend the cause of toy\//],
    ["a required op", [new Skip("required-op", "Add `login`.")], {}, /without a required op\. Add what they name/],
    ["--strict", [new Skip("hook", "Give --dump.")], { strict: true }, /without a hook, .* leave out --strict/],
    ["an interruption", [], interrupted, /was interrupted\. Run it again/],
    ["nothing to run", MUSTS.map(() => new DoesNotApply("No token.")), {}, /Every chosen check was skipped/],
  ])("no verdict for %s gives the reason and the way out", async (_, endings, options, reason) => {
    const report = await run(endings, options);

    expect(linesOf(screen(report)).at(-2)).toMatch(reason);
    for (const format of [".md", ".html"]) expect(RENDERERS[format](report), format).toMatch(reason);
  });

  test("an adapter with one op passes in part, with the status and the outcome that scripts rely on", async () => {
    const adapter = ["--", process.execPath, resolve("test/support/script-adapter.js"), "delete adapter.ops.identity"];
    const { stdout, status } = await keywrap(["vectors", "run", ...adapter]);

    expect([status, stdout.includes("Conforms")]).toEqual([0, false]);
    expect(linesOf(stdout).at(-1)).toMatch(/^Passed in part: /);
    expect((await keywrapJson(["vectors", "run", ...adapter])).json.verdict).toMatchObject({
      outcome: "conforms",
      whole: false,
    });
  });

  test("a server without `token` passes --strict", async () => {
    const only = ["server/token", "server/life", "attack/wire/token*"].flatMap((pattern) => ["--only", pattern]);
    const { json, status } = await keywrapJson([
      "server",
      "--start",
      `'${process.execPath}' '${CLI}' serve`,
      "--strict",
      ...only,
    ]);

    expect(json.checks.filter(({ inapplicable }) => inapplicable).length).toBeGreaterThan(3);
    expect(status).toBe(0);
  });
});

describe("the screen", () => {
  test("a pass fits, however much was skipped, warned or found", async () => {
    const long = many(40, (line) => `line ${line}`).join("\n");
    const report = await run([
      ...many(30, (index) => new Skip("hook", `Reason ${index}.`)),
      ...many(30, (index) => new Violation(`Lapse ${index}.\n${long}`, { requirement: SHOULD })),
    ]);

    expect(report.verdict.exitCode).toBe(0);
    expect(linesOf(screen(report)).length).toBeLessThanOrEqual(40);
    expect(screen(report)).toContain('--findings shows "Who reaches what"');
    expect([screen(report), screen(report, { findings: true })].map((text) => text.includes("Eve"))).toEqual([
      false,
      true,
    ]);
    expect(screen(report, { verbose: true })).toContain("Lapse 29.");
  });

  test("the page has the findings below the checks", async () => {
    expect(RENDERERS[".html"](await run())).toMatch(/<section id="checks">.*<section id="findings">/s);
  });

  test("one cause is told once and first, by the check that diagnosed it", async () => {
    const refused = (index, details = {}) =>
      new Violation(`Step ${index} was refused.`, { cause: "bad seal", ...details });
    const text = screen(
      await run([
        new Violation("Something else."),
        ...many(30, (index) => () => setUp("log in", () => Promise.reject(refused(index)))),
        ...many(30, refused),
        refused(99, { diagnosis: "The keys are swapped." }),
      ]),
    );

    expect(text.match(/^✗ toy\/.*|Likely cause.*|General advice.*/gm)).toEqual([
      expect.stringContaining(`toy/${MUSTS[61]} `),
      "Likely cause: The keys are swapped.",
      expect.stringContaining("Something else."),
    ]);
    expect(text).toContain("and 57 more");
  });

  test("a fault that also stops the check of a special case is told by a check of its own subject", async () => {
    const wrong = (requirement) => new Violation("The signature is wrong.", { requirement });
    const text = screen(await run([wrong(MUSTS[0]), wrong(MUSTS[2]), wrong(MUSTS[2])]));

    expect(text.match(/^✗ toy\/\S+/gm)).toEqual([`✗ toy/${MUSTS[2]}`]);
  });

  test("the histories that a symptom stops do not put it before its cause", async () => {
    const report = await run([
      ...many(2, () => new Violation("The record is wrong.")),
      ...many(9, () => new Violation("No login.")),
    ]);
    const checks = report.checks.map((each, at) => (at > 2 && at < 11 ? { ...each, id: `attack/${at}` } : each));

    expect(screen({ ...report, checks })).toMatch(/The record is wrong.*No login/s);
  });

  test("a check's fixed note is never a likely cause, and is left out where other checks fail alike", async () => {
    const alone = await run([new Violation("Wrong.")]);
    expect(screen(alone)).toContain(`General advice: Advice on ${MUSTS[0]}.`);
    expect(screen(alone)).not.toContain("Likely cause");
    expect(alone.checks[0]).toMatchObject({ hint: `Advice on ${MUSTS[0]}.` });
    expect(screen(await run([new Violation("Wrong."), new Violation("Wrong.")]))).not.toContain("Advice");
  });

  test("a failure leads, and not the errors of the checks that build on it", async () => {
    const stopped = () => setUp("tour the routes", () => Promise.reject(new Violation("The list is wrong.")));
    const text = screen(await run([...many(30, () => stopped), new Violation("A mark has no effect.")]));

    expect(text).toMatch(/A mark has no effect.*The list is wrong/s);
  });

  test("an op's answer stands after the requests that were made for it, and before a late one", async () => {
    const ops = (scope) => {
      const login = scope.record('{"op":"login"}');
      scope.record("POST /start").received = "200";
      login.received = "done";
      scope.record('{"op":"remove"}').received = "early";
      scope.record("POST /remove");
      throw new Violation("Too early.");
    };

    expect(
      screen(await run([ops]))
        .match(/^ {4,}[→←].*/gm)
        .map((line) => line.slice(4)),
    ).toEqual([
      '→ {"op":"login"}',
      "  → POST /start",
      "  ← 200",
      "← done",
      '→ {"op":"remove"}',
      "← early",
      "→ POST /remove",
    ]);
  });

  test("a server's output and a value keep their lines, as text", async () => {
    const crash = (scope) => {
      Object.assign(scope.record("POST /v1/x"), {
        received: "500",
        serverOutput: "Traceback\n::error::\u001bKeyError\n",
      });
      throw new Violation("It failed.", { seen: "one\ntwo" });
    };
    const report = await run([crash]);

    expect(screen(report)).toMatch(/Seen: +one\n +two\n/);
    expect(screen(report)).toMatch(/The server printed meanwhile:\n +Traceback\n +\\u003a:error::\\u001bKeyError\n/);
    for (const render of Object.values(RENDERERS)) expect(render(report)).toContain("Traceback");
  });
});

const NOW = 1_800_000_000_000;
test.each([
  ["three hours ahead", NOW + 10_800_000, /3 hours ahead of the suite's clock/, /3 hours ahead of UTC/],
  ["five and a half behind", NOW - 19_800_000, /5.5 hours behind/, /time zone/],
  ["in seconds", NOW / 1000, /^1800000000$/, /in seconds/],
  ["in microseconds", NOW * 1000, /^1800000000000000$/, /in microseconds/],
  ["seven minutes ahead", NOW + 420_000, /7 minutes ahead/, /^none$/],
  ["three days behind", NOW - 259_200_000, /3 days behind/, /^none$/],
])("a time %s shows the difference, and a cause only if one fits", (_, time, seen, diagnosis) => {
  expect({ diagnosis: "none", ...JSON.parse(JSON.stringify(aboutTime(time, { now: NOW }))) }).toMatchObject({
    seen: expect.stringMatching(seen),
    diagnosis: expect.stringMatching(diagnosis),
  });
});

test("`list` finds the checks of a requirement", async () => {
  const { json } = await keywrapJson(["list", "srp-4"]);
  expect(json.checks.map(({ id }) => id)).toContain("server/srp/leading-zero-in-salt");
  expect(json.checks.filter(({ requirements }) => !requirements.includes("SRP-4"))).toEqual([]);
  expect(json.requirements.map(({ id }) => id)).toEqual(["SRP-4"]);

  expect((await keywrap(["list", "HTTP-8"])).stdout).toContain("No check covers HTTP-8. It is not testable");
  expect(await keywrap(["list", "SRP-99"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no requirement SRP-99"),
  });
  expect((await keywrap(["selftest", "--only", "SRP-4"])).stderr).toContain("`keywrap list SRP-4`");
});
