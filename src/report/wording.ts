import { groupBy } from "../harness/base/group-by.js";
import { requirement } from "../harness/checks/requirements.js";
import type { CheckResult, Status } from "../harness/checks/results.js";
import type { Outcome } from "../harness/checks/verdict.js";
import type { Comparison, Report, RunReport } from "../harness/runs/run-report.js";

/** A name and its value, as plain text that each format escapes in its own way. */
export type Fact = readonly [name: string, value: string];

export const MARKS: Record<Status, string> = { passed: "✓", skipped: "-", warned: "!", error: "?", failed: "✗" };

const HEADLINES: Record<Outcome, string> = {
  conforms: "Conforms",
  "passed-in-part": "Passed in part",
  "known-failures": "Fails only as the baseline expects",
  "nothing-ran": "Nothing ran",
  incomplete: "No verdict",
  "stale-baseline": "The baseline is stale",
  "does-not-conform": "Does not conform",
};

const IDS_SHOWN = 3;

export const plural = (count: number, noun: string, nouns = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : nouns}`;

export const shellWords = (words: readonly string[]): string =>
  words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");

export function someOf(items: readonly string[], most = IDS_SHOWN): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}

export const folderOf = ({ id }: Pick<CheckResult, "id">): string => id.split("/").slice(0, 2).join("/");

export const passedOf = (results: readonly CheckResult[]): string =>
  `${results.filter(({ status }) => status === "passed").length} of ${results.length} passed`;

export function headline(report: Report): string {
  if (report.kind === "run") {
    const { verdict, scope } = report;
    if (verdict.outcome !== "conforms") return HEADLINES[verdict.outcome];
    if (!verdict.whole) return HEADLINES["passed-in-part"];
    // A run that judges no role, such as a matrix, shows that things work together and not that any of them conforms.
    return scope.roles.length === 0 ? "No check fails" : HEADLINES.conforms;
  }
  const conforming = report.runs.filter((run) => headline(run) === HEADLINES.conforms).length;
  return `${conforming} of ${report.runs.length} targets conform`;
}

/** Green is for full conformance alone. */
export function toneOf(report: Report): Status {
  if ((report.kind === "run" ? [report] : report.runs).every(({ verdict }) => verdict.whole)) return "passed";
  return report.verdict.exitCode === 0 ? "warned" : "failed";
}

export function tally({ verdict, checks, scope, shard, baseline, interrupted }: RunReport): string {
  const { passed, failed, warned, skipped, error } = verdict.counts;
  const known = checks.filter((check) => check.known).length;
  const failures = `${failed} failed${known > 0 ? ` (${known} known)` : ""}`;
  const spared = checks.filter(({ inapplicable }) => inapplicable).length;
  const skips = `${skipped} skipped${spared > 0 ? ` (${spared} not for this target)` : ""}`;
  const inShard = shard ? `shard ${shard.index}/${shard.count}, ` : "";
  return [
    `${passed} passed, ${failures}, ${warned} warned, ${skips}, ${plural(error, "error")}`,
    checks.length < scope.offered && `${inShard}only ${checks.length} of ${scope.offered} checks`,
    interrupted && "interrupted",
    baseline?.stale.length && plural(baseline.stale.length, "stale baseline entry", "stale baseline entries"),
    known > 0 && passed === 0 && "a baseline counts only if something passed",
    `${plural(verdict.uncheckedMusts.length, "MUST")} unchecked`,
  ]
    .filter(Boolean)
    .join("; ");
}

export function comparisonTally({ runs }: Comparison): string {
  return [...groupBy(runs, headline)].map(([words, group]) => `${words}: ${group.length}`).join("; ");
}

export function seedsOf({ seed, checks }: RunReport): string {
  return [...new Set([seed, ...checks.flatMap((check) => check.seed ?? [])])].join(", ");
}

export function selectionOf({ scope, shard }: RunReport): string {
  return shellWords([
    ...scope.only.flatMap((pattern) => ["--only", pattern]),
    ...scope.skip.flatMap((pattern) => ["--skip", pattern]),
    ...(shard ? ["--shard", `${shard.index}/${shard.count}`] : []),
    ...(scope.strict ? ["--strict"] : []),
  ]);
}

const present = (facts: [string, string | undefined | false][]): Fact[] =>
  facts.flatMap(([name, value]): Fact[] => (value ? [[name, value]] : []));

/** What every report says about its run. */
export function runFacts(report: RunReport): Fact[] {
  return present([
    ["Target", report.target],
    ["Suite", `${report.tool.name} ${report.tool.version}, ${report.runtime}`],
    ["Run", `${report.startedAt.replace(/T(.{8}).*/, " $1 UTC")}, ${report.seconds.toFixed(1)} s`],
    ["Seed", seedsOf(report)],
    ["Options", selectionOf(report)],
    ["Baseline", report.baseline?.file],
    ["Unchecked MUSTs", report.verdict.uncheckedMusts.join(", ") || "none"],
    ["MUSTs that do not apply", report.verdict.inapplicableMusts.join(", ")],
  ]);
}

/** Such as "SRP-7 (MUST), spec/srp.md#padding", or the status if nothing was broken. */
export function subtitle({ violated, status }: CheckResult): string {
  const broken = violated && requirement(violated);
  return broken ? `${broken.id} (${broken.level}), ${broken.source}` : status;
}

/** What follows a result's message. */
export function resultFacts({ expected, seen, hint, diagnosed, known, violated }: CheckResult): Fact[] {
  return present([
    ["Expected", expected],
    ["Seen", seen],
    [diagnosed ? "Likely cause" : "General advice", hint],
    ["Known failure", known],
    [violated ?? "", violated && requirement(violated).text],
  ]);
}

/** A stored report gives only these flags: the rest of a command line may hold secrets. */
export function repeatFlags(result: Pick<CheckResult, "id" | "seed">, runSeed: string): string {
  return shellWords(["--only", result.id, "--seed", result.seed ?? runSeed]);
}
