import { suggestion } from "../../crypto/arguments/suggest.js";
import { groupBy } from "../base/group-by.js";
import { UsageError } from "../base/outcomes.js";
import { type CheckResult, reachedVerdict } from "../checks/results.js";
import { digestOf } from "../checks/selection.js";
import { type RunReport, type StaleEntry, withVerdict } from "../runs/run-report.js";
import { readDocument } from "./stored-documents.js";

export interface KnownFailure {
  readonly id: string;
  /** If given, a failure of another requirement in the same check is a new failure. */
  readonly requirement?: string;
  readonly reason: string;
}

/** spec/schemas/baseline.schema.json. */
export interface Baseline {
  readonly formatVersion: 1;
  readonly knownFailures: readonly KnownFailure[];
}

export function readBaseline(path: string): Baseline {
  const baseline = readDocument<Baseline>(path, "baseline");
  for (const [id, entries] of groupBy(baseline.knownFailures, (entry) => entry.id)) {
    if (entries.length > 1) throw new UsageError(`${path}: knownFailures lists ${id} twice; keep one.`);
  }
  return baseline;
}

function excuses(entry: KnownFailure, { status, violated }: CheckResult): boolean {
  return status === "failed" && (entry.requirement ?? violated) === violated;
}

function whyStale(entry: KnownFailure, result: CheckResult | undefined, checkIds: ReadonlySet<string>) {
  if (!checkIds.has(entry.id)) return `No check has this id.${suggestion(entry.id, checkIds)}`;
  if (!result || !reachedVerdict(result) || excuses(entry, result)) return undefined;
  if (result.status === "passed") return "The check passes now.";
  if (result.status === "warned") return "The check only warns now.";
  return `The check now fails on ${result.violated}, not on ${entry.requirement}.`;
}

const byId = <Item extends { id: string }>(items: readonly Item[]): Map<string, Item> =>
  new Map(items.map((item) => [item.id, item]));

/** `checkIds` has every check that exists. An entry for one that did not run here is neither used nor stale. */
export function applyBaseline(
  report: RunReport,
  { file, knownFailures }: Baseline & { readonly file: string },
  checkIds: ReadonlySet<string>,
): RunReport {
  const [entries, results] = [byId(knownFailures), byId(report.checks)];
  const checks = report.checks.map(({ known: _earlier, ...result }): CheckResult => {
    const entry = entries.get(result.id);
    return entry && excuses(entry, result) ? { ...result, known: entry.reason } : result;
  });
  const stale = knownFailures.flatMap((entry): StaleEntry[] => {
    const message = whyStale(entry, results.get(entry.id), checkIds);
    return message ? [{ id: entry.id, message }] : [];
  });
  const digest = digestOf(knownFailures.map(({ id, requirement }) => `${id} ${requirement}`).sort());
  return withVerdict({ ...report, baseline: { file, digest, stale }, checks });
}

/** Drops stale entries and adds new failures. Every other entry stays as its author wrote it. */
export function updateBaseline(
  report: RunReport,
  earlier: Baseline | undefined,
  checkIds: ReadonlySet<string>,
): Baseline {
  const results = byId(report.checks);
  const kept = byId(earlier?.knownFailures.filter((entry) => !whyStale(entry, results.get(entry.id), checkIds)) ?? []);
  const added = report.checks
    .filter(({ id, status }) => status === "failed" && !kept.has(id))
    .map(({ id, violated, message }) => ({ id, requirement: violated, reason: message.trim() || "It fails." }));
  const knownFailures = [...kept.values(), ...added].sort((a, b) => (a.id < b.id ? -1 : 1));
  return { ...earlier, formatVersion: 1, knownFailures };
}
