import type { Comparison, RunReport } from "../../harness/runs/run-report.js";
import { comparisonRows, NOT_RUN } from "../comparison.js";
import { type Markup, markup } from "../markup.js";
import { comparisonTally, headline, runFacts, tally, toneOf } from "../wording.js";
import { page } from "./page.js";
import { badge, banner, checkDetails, factList, filters, finding, row, staleEntries, table } from "./parts.js";

const anchorOf = (column: number, id: string): string => `run-${column}-${id.replace(/[^\w./-]/g, "_")}`;

function targetsSection({ runs }: Comparison): Markup {
  const rows = runs.map((run, column) =>
    row([markup`<a href="#run-${column}">${run.target}</a>`, badge(toneOf(run), headline(run)), tally(run)]),
  );
  return markup`<section><h2>Targets</h2>${table("Targets", ["target", "verdict", "checks"], rows)}</section>\n`;
}

function gridSection(report: Comparison): Markup {
  const checks = comparisonRows(report).sort((a, b) => Number(a.clean) - Number(b.clean));
  const kinds = checks.map(({ clean }) => (clean ? "passed by all" : "not passed by all"));
  const rows = checks.map(({ id, statuses }, index) => {
    const cells = statuses.map((status, column) => {
      if (!status) return markup`<span class="quiet">${NOT_RUN}</span>`;
      return status === "passed" ? badge(status) : markup`<a href="#${anchorOf(column, id)}">${badge(status)}</a>`;
    });
    return row([markup`<code>${id}</code>`, ...cells], kinds[index]);
  });
  const header = ["check", ...report.runs.map(({ target }) => target)];
  return markup`<section><h2>Checks</h2>${filters("checks", kinds)}${table("Checks", header, rows)}</section>\n`;
}

function runSection(run: RunReport, column: number): Markup {
  const details = run.checks
    .filter(({ status }) => status !== "passed")
    .map((result) => checkDetails(result, run, anchorOf(column, result.id), false));
  return markup`<section id="run-${column}"><h2>${run.target}</h2>${factList(runFacts(run))}${staleEntries(run)}${details}${run.findings.map(finding)}</section>\n`;
}

export function comparisonPage(report: Comparison): string {
  return page(headline(report), [
    banner(report, comparisonTally(report), []),
    targetsSection(report),
    gridSection(report),
    report.runs.map(runSection),
  ]);
}
