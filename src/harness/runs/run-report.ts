import type { TOOL } from "../base/package-files.js";
import type { Finding } from "../checks/findings.js";
import type { Role } from "../checks/requirements.js";
import type { CheckResult } from "../checks/results.js";
import type { Shard } from "../checks/selection.js";
import { decide, type Verdict } from "../checks/verdict.js";
import { GRID_ID, interoperabilityGrid } from "./matrix.js";

/** What a run set out to do. It is the same in all its shards. */
export interface Scope {
  readonly roles: readonly Role[];
  readonly strict: boolean;
  readonly only: readonly string[];
  readonly skip: readonly string[];
  /** How many checks the command has, and how many of them `only` and `skip` leave. */
  readonly offered: number;
  readonly selected: number;
  /** Of the selected ids. */
  readonly digest: string;
  /** The requirements of the checks that were not selected. */
  readonly leftOut: readonly string[];
}

export interface StaleEntry {
  readonly id: string;
  readonly message: string;
}

/** The JSON document of a run: spec/schemas/report.schema.json. */
export interface RunReport {
  readonly formatVersion: 1;
  readonly kind: "run";
  readonly tool: typeof TOOL;
  readonly runtime: string;
  readonly target: string;
  readonly seed: string;
  readonly startedAt: string;
  readonly seconds: number;
  readonly scope: Scope;
  /** Its `leftOut` has the requirements of the checks in other shards. */
  readonly shard?: Shard & { readonly leftOut: readonly string[] };
  readonly interrupted: boolean;
  readonly baseline?: { readonly file: string; readonly digest: string; readonly stale: readonly StaleEntry[] };
  readonly verdict: Verdict;
  readonly checks: readonly CheckResult[];
  readonly findings: readonly Finding[];
}

/** Runs of several targets, side by side. */
export interface Comparison {
  readonly formatVersion: 1;
  readonly kind: "comparison";
  readonly tool: typeof TOOL;
  /** That of the worst run. */
  readonly verdict: Pick<Verdict, "outcome" | "exitCode">;
  readonly runs: readonly RunReport[];
}

export type Report = RunReport | Comparison;

/** The one way to a report's verdict, so that a run, a baseline and a merge cannot disagree. */
export function withVerdict({ checks, findings, ...head }: Omit<RunReport, "verdict">): RunReport {
  const { scope, shard, interrupted, baseline } = head;
  const verdict = decide(checks, scope.roles, scope.strict, {
    narrowed: checks.length < scope.offered,
    leftOut: [...scope.leftOut, ...(shard?.leftOut ?? [])],
    interrupted,
    staleBaseline: Boolean(baseline?.stale.length),
  });
  const observed = findings.filter(({ id }) => id !== GRID_ID);
  return { ...head, verdict, checks, findings: [...interoperabilityGrid(checks), ...observed] };
}
