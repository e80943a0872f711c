import { groupBy } from "../harness/base/group-by.js";
import { type Status, worstStatus } from "../harness/checks/results.js";
import type { Comparison } from "../harness/runs/run-report.js";

export interface ComparisonRow {
  readonly id: string;
  /** One for each run: nothing where the run does not have the check. */
  readonly statuses: readonly (Status | undefined)[];
  /** Every target passed. */
  readonly clean: boolean;
}

export const NOT_RUN = "not run";

export function comparisonRows({ runs }: Comparison): ComparisonRow[] {
  const columns = runs.map(({ checks }) => groupBy(checks, ({ id }) => id));
  return [...new Set(columns.flatMap((column) => [...column.keys()]))].map((id) => {
    const statuses = columns.map((column) => column.get(id)).map((results) => results && worstStatus(results));
    return { id, statuses, clean: statuses.every((status) => status === "passed") };
  });
}

/** Targets are numbered, because their names are too long to head a column of text. */
export function comparisonTable({ runs }: Comparison, rows: readonly ComparisonRow[]) {
  return {
    header: ["check", ...runs.map((_, index) => `[${index + 1}]`)],
    rows: rows.map(({ id, statuses }) => [id, ...statuses.map((status) => status ?? NOT_RUN)]),
  };
}
