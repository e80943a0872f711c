import fc from "fast-check";
import { expect, test } from "vitest";
import { applyBaseline } from "../../src/harness/documents/baseline.js";
import { mergeRuns } from "../../src/harness/documents/merge.js";
import { runPlans } from "../../src/harness/runs/run.js";
import { toyPlan } from "./toy-suite.js";

const FOUR = { "toy/a": "pass", "toy/b": "fail", "toy/c": "pass", "toy/d": "skip" };
const run = (options = {}, behaviours = FOUR, toy = {}) =>
  runPlans([toyPlan(behaviours, toy)], { seed: "1", ...options });
const shard = (index, count, options = {}, toy = {}) => run({ ...options, shard: { index, count } }, FOUR, toy);
const merge = async (...runs) =>
  mergeRuns((await Promise.all(runs)).map((each, i) => ({ file: `${i}.json`, run: JSON.parse(JSON.stringify(each)) })));

test("merged shards give the unsharded report, with any results, filter and baseline", async () => {
  const behaviour = fc.constantFrom("pass", "pass", "pass", "fail", "warn", "skip", "error");
  const rows = fc.array(fc.record({ behaviour, listed: fc.boolean() }), { minLength: 5, maxLength: 9 });
  const property = fc.asyncProperty(
    rows,
    fc.integer({ min: 1, max: 4 }),
    fc.boolean(),
    fc.boolean(),
    async (checks, count, strict, narrow) => {
      const behaviours = Object.fromEntries(checks.map((check, i) => [`toy/${i}`, check.behaviour]));
      const knownFailures = checks.flatMap((check, i) =>
        check.listed && check.behaviour !== "pass" ? { id: `toy/${i}`, reason: "why" } : [],
      );
      const judged = async (options) => {
        const report = await run({ strict, skip: narrow ? ["toy/2"] : [], ...options }, behaviours);
        return applyBaseline(report, { file: "known.json", knownFailures }, new Set(Object.keys(behaviours)));
      };
      const merged = await merge(
        ...Array.from({ length: count }, (_, i) => judged({ shard: { index: count - i, count } })),
      );
      const { startedAt: _at, seconds: _seconds, baseline, ...whole } = JSON.parse(JSON.stringify(await judged({})));
      expect(merged).toMatchObject(whole);
      expect(merged.shard).toBeUndefined();
      expect(new Set(merged.baseline.stale)).toEqual(new Set(baseline.stale));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a check keeps the seed of its shard, and a finding says which shard saw it", async () => {
  const merged = await merge(shard(1, 2), shard(2, 2, { seed: "2" }, { text: "Other." }));
  expect(merged.checks.map(({ seed }) => seed ?? merged.seed)).toEqual(["1", "2", "1", "2"]);
  expect(merged.findings.map(({ title }) => title)).toEqual([
    "Who reaches what (shard 1/2)",
    "Who reaches what (shard 2/2)",
  ]);
});

test.each([
  ["A shard is missing for toy: 2/3", () => [shard(1, 3), shard(3, 3)]],
  ["Shard 1/2 of toy is given twice: 0.json and 2.json", () => [shard(1, 2), shard(2, 2), shard(1, 2)]],
  ["differ in the number of shards", () => [shard(1, 2), shard(2, 3)]],
  ["differ in the checks that were selected", () => [shard(1, 2), shard(2, 2, { skip: ["toy/b"] })]],
  ["differ in --strict", () => [shard(1, 2), shard(2, 2, { strict: true })]],
  ["run them with the same --name", () => [shard(1, 2), shard(2, 2, { name: "another" })]],
  [
    "Was a report edited?",
    () => [shard(1, 2), shard(2, 2).then((report) => ({ ...report, checks: report.checks.slice(1) }))],
  ],
  ["hold the same run", () => Array(2).fill(run())],
])("refuses: %s", async (message, runs) => {
  await expect(merge(...runs())).rejects.toThrow(message);
});

test("a stored verdict is not trusted", async () => {
  const report = await run();
  expect((await merge({ ...report, verdict: { ...report.verdict, exitCode: 0 } })).verdict.exitCode).toBe(1);
});

test("several targets give a comparison with the worst verdict", async () => {
  const good = run({}, { "toy/a": "pass" }, { target: "good" });
  const merged = await merge(shard(1, 2), good, shard(2, 2), run({ seed: "2" }));
  expect(merged).toMatchObject({ kind: "comparison", verdict: { exitCode: 1 } });
  expect(merged.runs.map(({ target }) => target)).toEqual(["toy (0.json, 2.json)", "good", "toy (3.json)"]);
});
