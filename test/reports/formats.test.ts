import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { applyBaseline } from "../../src/harness/documents/baseline.js";
import { mergeRuns } from "../../src/harness/documents/merge.js";
import { runPlans } from "../../src/harness/runs/run.js";
import { coverageOf } from "../../src/report/coverage.js";
import { RENDERERS } from "../../src/report/files.js";
import { renderTerminal } from "../../src/report/terminal.js";
import { EVERY_STATUS, HOSTILE, toyPlan } from "./toy-suite.js";

const run = (behaviours, toy = {}, options = {}) => runPlans([toyPlan(behaviours, toy)], { seed: "5eed", ...options });
const FORMATS = { ...RENDERERS, terminal: (report) => renderTerminal(report, { color: false, verbose: false }) };
const compare = (...runs) => mergeRuns(runs.map((each) => ({ file: "a.json", run: each })));

const plain = await run(EVERY_STATUS, { target: "my server" });
const partial = await run({ "toy/a": "pass", "toy/b": "skip" });
const hostile = applyBaseline(
  await run(EVERY_STATUS, { text: HOSTILE, target: HOSTILE }),
  { file: HOSTILE, knownFailures: [HOSTILE, "toy/b/known"].map((id) => ({ id, reason: HOSTILE })) },
  new Set(Object.keys(EVERY_STATUS)),
);
const HOSTILE_REPORTS = [hostile, compare(plain, hostile)];

describe.each(Object.entries(FORMATS))("%s", (_name, render) => {
  test("names the target, the seed, the failure, the finding and what went unchecked", () => {
    for (const words of ["my server", "5eed", "toy/b/fails", "It went wrong.", "Who reaches what"]) {
      expect(render(plain)).toContain(words);
    }
    expect(render(partial)).toContain("RESET-2");
    expect(render(compare(plain, hostile))).toContain("Who reaches what");
  });

  test("holds no control character and no command for a CI runner", () => {
    for (const text of HOSTILE_REPORTS.map(render)) {
      expect(text).not.toMatch(/[^\P{Cc}\n]|\p{Cs}|[\u202e\uffff]/u);
      expect(text).not.toMatch(/^\s*::|##\[/m);
    }
  });
});

test("the JSON fits its schema, has no field that the schema lacks, and keeps a target's text exactly", () => {
  const schema = JSON.parse(readFileSync("spec/schemas/report.schema.json", "utf8"));
  const close = (_key, value) => (value?.type === "object" ? { ...value, additionalProperties: false } : value);
  const $defs = JSON.parse(JSON.stringify(schema.$defs), close);
  const ajv = new Ajv2020({ strictTypes: false });
  for (const report of HOSTILE_REPORTS) {
    expect(ajv.validate({ ...schema, $defs }, JSON.parse(FORMATS[".json"](report))), ajv.errorsText()).toBe(true);
  }
  expect(JSON.parse(FORMATS[".json"](hostile)).target).toBe(HOSTILE);
});

test("a target's text adds no element to the page or the JUnit file", () => {
  for (const text of HOSTILE_REPORTS.flatMap((report) => [FORMATS[".html"](report), FORMATS[".xml"](report)])) {
    expect(text).toContain("&lt;img src=x");
    expect(text).not.toMatch(/<img|\]\]>|" onfocus/);
  }
  expect(FORMATS[".xml"](hostile)).not.toContain("[[ATTACHMENT");
});

test("in Markdown a target's text is always in code", () => {
  for (const text of HOSTILE_REPORTS.map(FORMATS[".md"])) {
    const prose = text.replace(/^(`{3,})text\n.*?\n\1$/gms, "").replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, "");
    expect(prose).not.toMatch(/img|example|@someone|`/);
  }
});

test("the Markdown fits in a job summary", async () => {
  const [failure] = (await run({ "toy/a": "fail" })).checks;
  const checks = Array.from({ length: 5000 }, (_, i) => ({ ...failure, message: `Fault ${i}`, cause: `Fault ${i}` }));
  const text = FORMATS[".md"]({ ...plain, checks });
  expect(Buffer.byteLength(text)).toBeLessThan(2 ** 20);
  expect(text).toContain("The rest does not fit");
});

test.each([
  [EVERY_STATUS, {}, 'tests="6" failures="2" errors="1" skipped="1"'],
  [{ "toy/a": "pass", "toy/b": "skip" }, {}, 'tests="2" failures="0" errors="0" skipped="1"'],
  [{ "toy/a": "pass", "toy/b": "skip" }, { strict: true }, 'tests="3" failures="0" errors="1" skipped="1"'],
  [{ "toy/a": "skip" }, {}, 'tests="2" failures="0" errors="1" skipped="1"'],
])("JUnit is red whenever the exit status is not 0: %j %j", async (behaviours, options, counts) => {
  expect(FORMATS[".xml"](await run(behaviours, {}, options))).toContain(
    `<testsuites name="keywrap-conformance" ${counts}>`,
  );
});

test("the terminal has failures first", () => {
  const titles = FORMATS.terminal(plain).match(/^. toy\/\w\/\w+/gm);
  expect(titles).toEqual(["✗ toy/b/fails", "? toy/c/errs", "! toy/a/warns"]);
});

test("a requirement is met only if all its checks passed", async () => {
  const behaviours = Object.fromEntries([..."0123456789"].map((i) => [`toy/${i}`, "pass"]));
  const report = await run(
    { ...behaviours, "toy/7": "skip", "toy/3": "fail", "toy/4": "error" },
    {},
    { skip: ["toy/8"] },
  );
  expect(coverageOf(report).map(({ standing }) => standing)).toEqual([
    "partly checked",
    "partly checked",
    "met",
    "broken",
    "unchecked",
    "met",
    "met",
  ]);
});
