import { randomBytes } from "node:crypto";
import { CouldNotRun, messageOf } from "../base/outcomes.js";
import { TOOL } from "../base/package-files.js";
import type { CheckInfo } from "../checks/check.js";
import { thrownResult } from "../checks/results.js";
import type { RunOptions } from "../checks/runner.js";
import { among, dealShard, digestOf, type Filters, filterChecks } from "../checks/selection.js";
import type { Plan, PlanRun } from "./plan.js";
import { type RunReport, withVerdict } from "./run-report.js";

export { selector } from "../checks/selection.js";
export interface PlanOptions extends RunOptions, Filters {
  readonly strict?: boolean;
  /** Names the target in place of what the sessions say. */
  readonly name?: string;
  /** Told how many checks will run, before the first target is opened. */
  onSelected?(count: number): void;
}

export const freshSeed = (): string => randomBytes(4).toString("hex");

/** A target that cannot be opened costs only its own checks. If none can be, there is no run. */
async function runEach(plans: readonly Plan[], selects: (id: string) => boolean, options: RunOptions) {
  const faults: unknown[] = [];
  const runOne = async (each: Plan): Promise<PlanRun> => {
    try {
      options.signal?.throwIfAborted();
      return await each.run(selects, options);
    } catch (error) {
      faults.push(error);
      const cause = new CouldNotRun(messageOf(options.signal?.aborted ? options.signal.reason : error));
      const results = each.checks.filter(({ id }) => selects(id)).map((check) => thrownResult(check, cause, []));
      for (const result of results) options.onResult?.(result);
      return { target: "", results, findings: [] };
    }
  };
  const started: Promise<PlanRun>[] = [];
  for (const each of plans) {
    if (!each.waitsForItsTurn) await Promise.all(started);
    started.push(runOne(each));
  }
  const runs = await Promise.all(started);
  if (faults.length > 0 && faults.length === plans.length && !options.signal?.aborted) throw faults[0];
  return runs;
}

function requirementsBeyond(kept: readonly CheckInfo[], all: readonly CheckInfo[]): string[] {
  const isKept = new Set(kept);
  return [...new Set(all.flatMap((check) => (isKept.has(check) ? [] : check.covers)))];
}

export async function runPlans(plans: readonly Plan[], options: PlanOptions): Promise<RunReport> {
  const { seed, only = [], skip = [], shard, strict = false } = options;
  const started = new Date();
  const offered = plans.flatMap(({ checks }) => checks);
  const selected = filterChecks(offered, options);
  const selectedIds = selected.map(({ id }) => id);
  const dealt = shard ? dealShard(selected, shard) : selected;
  options.onSelected?.(dealt.length);

  // Every shard opens the same targets, so that all of them give the target one name.
  const isSelected = among(selectedIds);
  const needed = plans.filter(({ checks }) => checks.some(({ id }) => isSelected(id)));
  const runs = await runEach(needed, among(dealt.map(({ id }) => id)), options);
  const targets = [...new Set(runs.flatMap(({ target }) => target || []))];
  return withVerdict({
    formatVersion: 1,
    kind: "run",
    tool: TOOL,
    runtime: `Node ${process.versions.node} on ${process.platform} ${process.arch}`,
    target: options.name || targets.join(", ") || "none",
    seed,
    startedAt: started.toISOString(),
    seconds: (Date.now() - started.getTime()) / 1000,
    scope: {
      roles: [...new Set(plans.flatMap(({ role }) => role ?? []))],
      strict,
      only,
      skip,
      offered: offered.length,
      selected: selected.length,
      digest: digestOf(selectedIds),
      leftOut: requirementsBeyond(selected, offered),
    },
    ...(shard && { shard: { ...shard, leftOut: requirementsBeyond(dealt, selected) } }),
    interrupted: Boolean(options.signal?.aborted),
    checks: runs.flatMap(({ results }) => results),
    findings: runs.flatMap(({ findings }) => findings),
  });
}
