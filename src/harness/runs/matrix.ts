import { groupBy } from "../base/group-by.js";
import type { Finding } from "../checks/findings.js";
import { type CheckResult, worstStatus } from "../checks/results.js";
import type { Plan } from "./plan.js";

export const GRID_ID = "matrix/grid";
const PAIR = /^matrix\/([^/+]+)\+([^/+]+)\//;

/** Gives the plan's checks ids of their own, so that filters, shards and baselines work on a matrix as on any run. */
export function pairPlan(client: string, server: string, inner: Plan): Plan {
  const renamed = <Item extends { id: string }>(item: Item): Item => ({
    ...item,
    id: `matrix/${client}+${server}/${item.id.split("/").slice(2).join("/")}`,
  });
  return {
    checks: inner.checks.map(renamed),
    async run(selects, options) {
      const { results } = await inner.run((id) => selects(renamed({ id }).id), options);
      return { target: `${client} with ${server}`, results: results.map(renamed), findings: [] };
    },
  };
}

function cell(results: readonly CheckResult[] | undefined): string {
  if (!results) return "not run";
  const passed = results.filter(({ status }) => status === "passed").length;
  const worst = worstStatus(results);
  return `${worst === "skipped" && passed > 0 ? "partly passed" : worst} (${passed}/${results.length})`;
}

/** Follows from the results alone, so a merged run gets the whole grid. Nothing if they are not those of a matrix. */
export function interoperabilityGrid(checks: readonly CheckResult[]): Finding[] {
  const pairs = [...groupBy(checks, ({ id }) => PAIR.exec(id)?.[0] ?? "")].flatMap(([prefix, results]) => {
    const [, client, server] = PAIR.exec(prefix) ?? [];
    return client && server ? { client, server, results } : [];
  });
  if (pairs.length === 0) return [];
  const servers = [...new Set(pairs.map(({ server }) => server))];
  const rows = [...groupBy(pairs, ({ client }) => client)].map(([client, own]) => [
    client,
    ...servers.map((name) => cell(own.find(({ server }) => server === name)?.results)),
  ]);
  return [
    {
      id: GRID_ID,
      title: "Interoperability",
      lines: ["A row for each client and a column for each server, with how many checks passed."],
      table: { header: ["client", ...servers], rows },
      data: pairs.map(({ client, server, results }) => ({ client, server, status: worstStatus(results) })),
    },
  ];
}
