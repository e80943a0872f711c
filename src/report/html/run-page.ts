import type { Status } from "../../harness/checks/results.js";
import type { RunReport } from "../../harness/runs/run-report.js";
import { troubles } from "../causes.js";
import { type Coverage, coverageOf, type Standing } from "../coverage.js";
import { type Markup, markup } from "../markup.js";
import { reasonsOf } from "../reasons.js";
import { headline, plural, runFacts, tally } from "../wording.js";
import { page } from "./page.js";
import { badge, banner, checkDetails, filters, finding, kindOf, row, staleEntries, table } from "./parts.js";

const TONES: Record<Standing, Status> = {
  met: "passed",
  broken: "failed",
  "partly checked": "warned",
  unchecked: "warned",
  "not applicable": "skipped",
  "not testable": "skipped",
};

type Anchors = ReadonlyMap<string, string>;

function checksSection(report: RunReport, anchors: Anchors): Markup {
  const groups = troubles(report.checks);
  const checks = [...groups.flat(), ...report.checks.filter(({ status }) => status === "passed")];
  // Of the checks that ended for one reason, only the first starts open.
  const open = new Set(groups.flatMap(([first]) => (first.status === "skipped" || first.known ? [] : first)));
  const details = checks.map((result) => checkDetails(result, report, anchors.get(result.id) ?? "", open.has(result)));
  return markup`<section id="checks"><h2>Checks</h2>${staleEntries(report)}${filters("checks", checks.map(kindOf))}${details}</section>\n`;
}

function requirementRow({ requirement, standing, checks }: Coverage, anchors: Anchors): Markup {
  const { id, level, text, source, untestable } = requirement;
  const links = checks.map(
    (check) => markup`<li><a href="#${anchors.get(check.id)}"><code>${check.id}</code></a> ${check.status}</li>`,
  );
  const evidence = [
    untestable && markup`<p class="quiet">Not testable from outside: ${untestable}</p>`,
    links.length > 0 && markup`<details><summary>${plural(links.length, "check")}</summary><ul>${links}</ul></details>`,
  ];
  const tone = standing === "broken" && level === "SHOULD" ? "warned" : TONES[standing];
  return row(
    [id, level, badge(tone, standing), markup`${text} <span class="quiet">${source}</span>${evidence}`],
    standing,
  );
}

function coverageSection(report: RunReport, anchors: Anchors): Markup {
  const coverage = coverageOf(report);
  const rows = coverage.map((each) => requirementRow(each, anchors));
  const standings = coverage.map(({ standing }) => standing);
  return markup`<section id="coverage" class="requirements"><h2>Requirement coverage</h2>${filters("requirements", standings)}${table("Requirements", ["id", "level", "standing", "requirement"], rows)}</section>\n`;
}

export function runPage(report: RunReport): string {
  const anchors = new Map(report.checks.map((check, index) => [check.id, `check-${index}`]));
  const hasFindings = report.findings.length > 0;
  return page(`${headline(report)}: ${report.target}`, [
    banner(report, [`${tally(report)}.`, ...reasonsOf(report)].join(" "), runFacts(report)),
    markup`<nav aria-label="Sections"><a href="#checks">Checks</a>${hasFindings && markup`<a href="#findings">Findings</a>`}<a href="#coverage">Requirement coverage</a></nav>\n`,
    checksSection(report, anchors),
    hasFindings && markup`<section id="findings"><h2>Findings</h2>${report.findings.map(finding)}</section>\n`,
    coverageSection(report, anchors),
  ]);
}
