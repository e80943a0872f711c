import { type Group, groupBy } from "../base/group-by.js";
import { UsageError } from "../base/outcomes.js";
import { TOOL } from "../base/package-files.js";
import type { Finding } from "../checks/findings.js";
import { allRequirements } from "../checks/requirements.js";
import { digestOf, gatherShards } from "../checks/selection.js";
import { EXIT_CODES, type Outcome } from "../checks/verdict.js";
import { type Report, type RunReport, withVerdict } from "../runs/run-report.js";
import { readDocument } from "./stored-documents.js";

export interface StoredRun {
  readonly file: string;
  readonly run: RunReport;
}

/** What must be the same in all the shards of a run. Seeds may differ: a check's choices depend on no other check. */
const SHARED: Record<string, (run: RunReport) => unknown> = {
  "the version of keywrap": ({ tool }) => tool.version,
  "the number of shards": ({ shard }) => shard?.count,
  "the checks that were selected": ({ scope }) => `${scope.digest} ${scope.offered}`,
  "--strict": ({ scope }) => scope.strict,
  "the baseline": ({ baseline }) => baseline?.digest,
};

/** The runs in a report file. A comparison has several. */
export function readRuns(file: string): StoredRun[] {
  const report = readDocument<Report>(file, "report");
  const known = new Set(allRequirements().map(({ id }) => id));
  return (report.kind === "run" ? [report] : report.runs).map((run) => {
    const named = run.checks.flatMap(({ requirements, violated }) => requirements.concat(violated ?? []));
    const unknown = named.find((id) => !known.has(id));
    if (!unknown) return { file, run };
    throw new UsageError(
      `${file} was made by version ${run.tool.version} and names ${unknown}, which the spec of version ${TOOL.version} does not have.`,
    );
  });
}

function ensureWholeSet(parts: Group<StoredRun>, otherTargets: boolean): void {
  const [first] = parts;
  for (const [what, value] of Object.entries(SHARED)) {
    const other = parts.find(({ run }) => value(run) !== value(first.run));
    if (other)
      throw new UsageError(`${first.file} and ${other.file} are not shards of one run: they differ in ${what}.`);
  }
  const count = first.run.shard?.count ?? 1;
  const byIndex = groupBy(parts, ({ run }) => `${run.shard?.index}/${count}`);
  for (const [shard, [one, two]] of byIndex) {
    if (two) throw new UsageError(`Shard ${shard} of ${one.run.target} is given twice: ${one.file} and ${two.file}.`);
  }
  const missing = Array.from({ length: count }, (_, i) => `${i + 1}/${count}`).filter((shard) => !byIndex.has(shard));
  if (missing.length === 0) return;
  const subject = missing.length === 1 ? "A shard is" : `${missing.length} shards are`;
  const advice = otherTargets
    ? " If the shards call one target by different names, run them with the same --name."
    : "";
  throw new UsageError(`${subject} missing for ${first.run.target}: ${missing.join(", ")}.${advice}`);
}

/** What every shard saw alike is told once. Only its suite could add up the rest, so each shard's stays apart. */
function joinFindings(runs: readonly RunReport[]): Finding[] {
  const all = runs.flatMap(({ findings, shard }) => findings.map((finding) => ({ finding, shard })));
  return [...groupBy(all, ({ finding }) => finding.id).values()].flatMap((versions) => {
    if (new Set(versions.map(({ finding }) => JSON.stringify(finding))).size === 1) return [versions[0].finding];
    return versions.map(({ finding, shard }) => ({
      ...finding,
      title: `${finding.title} (shard ${shard?.index}/${shard?.count})`,
    }));
  });
}

function joinShards(parts: Group<StoredRun>): StoredRun {
  const runs = parts.map(({ run }) => run).sort((a, b) => (a.shard?.index ?? 0) - (b.shard?.index ?? 0));
  const { shard: _, ...first } = runs[0] ?? parts[0].run;
  const file = parts.map((part) => part.file).join(", ");
  const checks = gatherShards(
    runs.map(({ seed, checks }) => (seed === first.seed ? checks : checks.map((check) => ({ ...check, seed })))),
  );
  if (digestOf(checks.map(({ id }) => id)) !== first.scope.digest) {
    throw new UsageError(`${file}: the checks are not those that the run selected. Was a report edited?`);
  }
  const stale = groupBy(
    runs.flatMap(({ baseline }) => baseline?.stale ?? []),
    ({ id }) => id,
  );
  const run = withVerdict({
    ...first,
    runtime: [...new Set(runs.map(({ runtime }) => runtime))].join(", "),
    startedAt: runs.map(({ startedAt }) => startedAt).sort()[0] ?? first.startedAt,
    seconds: Math.round(1000 * runs.reduce((sum, { seconds }) => sum + seconds, 0)) / 1000,
    interrupted: runs.some(({ interrupted }) => interrupted),
    baseline: first.baseline && { ...first.baseline, stale: [...stale.values()].map(([entry]) => entry) },
    checks,
    findings: joinFindings(runs),
  });
  return { file, run };
}

function compare(whole: readonly StoredRun[]): Report {
  const namesakes = groupBy(whole, ({ run }) => run.target);
  const runs = whole.map(({ file, run }) =>
    namesakes.get(run.target)?.[1] ? { ...run, target: `${run.target} (${file})` } : run,
  );
  const outcomes = Object.keys(EXIT_CODES) as Outcome[];
  const outcome = outcomes.findLast((each) => runs.some(({ verdict }) => verdict.outcome === each)) ?? "nothing-ran";
  return {
    formatVersion: 1,
    kind: "comparison",
    tool: TOOL,
    verdict: { outcome, exitCode: EXIT_CODES[outcome] },
    runs,
  };
}

/** One target gives its run's report, and several give a comparison. No stored verdict is trusted. */
export function mergeRuns(stored: readonly StoredRun[]): Report {
  const sets = [...groupBy(stored, ({ run }) => (run.shard ? `shard ${run.target}` : JSON.stringify(run))).values()];
  const shardedTargets = sets.filter(([{ run }]) => run.shard).length;
  const whole = sets.map((parts) => {
    const [first, second] = parts;
    if (first.run.shard) ensureWholeSet(parts, shardedTargets > 1);
    else if (second) throw new UsageError(`${first.file} and ${second.file} hold the same run.`);
    return joinShards(parts);
  });
  return whole[0] && whole.length === 1 ? whole[0].run : compare(whole);
}
