import { type Group, groupBy } from "../harness/base/group-by.js";
import type { Finding } from "../harness/checks/findings.js";
import { type CheckResult, worstStatus } from "../harness/checks/results.js";
import type { Comparison, Report, RunReport } from "../harness/runs/run-report.js";
import { troubles } from "./causes.js";
import { comparisonRows, comparisonTable } from "./comparison.js";
import { printable } from "./printable.js";
import { reasonsOf } from "./reasons.js";
import { resultLines } from "./result-text.js";
import {
  comparisonTally,
  folderOf,
  headline,
  MARKS,
  passedOf,
  repeatFlags,
  runFacts,
  subtitle,
  tally,
} from "./wording.js";

/** GitHub drops a job summary of more than 1 MiB. */
const MOST_BYTES = 900_000;
const CUT_SHORT = "The rest does not fit in a job summary. The JSON and HTML reports have all of it.";
const ROWS_IN_A_TABLE = 1000;

/** Words and the punctuation of sentences, in which Markdown finds no markup, link, mention or emoji. */
const PLAIN = /^(?!\d+[.)] )[\p{L}\p{N}✓✗](?:[\p{L}\p{N} ,;'()/%=+?-]|[.:](?= |$)|(?<=\d)\.(?=\d))*$/u;

const backticksFor = (text: string, fewest: number): string =>
  "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), fewest));

/** Any text that is not plain goes in a code span. There a bar would still end a table's cell. */
function inline(text: string): string {
  if (text === "" || PLAIN.test(text)) return text;
  const safe = printable(text).replaceAll("|", "\\u007c");
  const ticks = backticksFor(safe, 1);
  return ticks.length > 1 ? `${ticks} ${safe} ${ticks}` : `${ticks}${safe}${ticks}`;
}

function fenced(lines: readonly string[]): string {
  const text = lines.join("\n");
  const fence = backticksFor(text, 3);
  return `${fence}text\n${text}\n${fence}`;
}

function table({ header, rows }: NonNullable<Finding["table"]>): string[] {
  const line = (cells: readonly string[]) => `| ${cells.map(inline).join(" | ")} |`;
  const shown = [line(header), `|${" --- |".repeat(header.length)}`, ...rows.slice(0, ROWS_IN_A_TABLE).map(line)];
  return [shown.join("\n"), ...(rows.length > ROWS_IN_A_TABLE ? [CUT_SHORT] : [])];
}

function findingBlocks({ title, lines = [], table: grid }: Finding): string[] {
  return [
    `### ${inline(title)}`,
    ...(lines.length > 0 ? [fenced(lines.map(printable))] : []),
    ...(grid ? table(grid) : []),
  ];
}

function troubleBlock(group: Group<CheckResult>, seed: string): string {
  const [first] = group;
  const lines = resultLines(group, false, `Run it again with ${repeatFlags(first, seed)}`);
  const what = first.violated ? `${first.known ? "known failure" : first.status}, ${subtitle(first)}` : first.status;
  return `### ${MARKS[first.status]} ${inline(first.id)}: ${what}\n\n${fenced(lines)}`;
}

function summaryBlocks(report: RunReport, title: string): string[] {
  return [
    `## ${title}${headline(report)}`,
    tally(report),
    ...reasonsOf(report).map(inline),
    runFacts(report)
      .map(([name, value]) => `- **${name}:** ${inline(value)}`)
      .join("\n"),
    ...(report.baseline?.stale ?? []).map(
      ({ id, message }) => `**Stale baseline entry** ${inline(id)}: ${inline(message)}`,
    ),
  ];
}

function runBlocks(report: RunReport): string[] {
  const folders = [...groupBy(report.checks, folderOf)];
  return [
    ...summaryBlocks(report, ""),
    ...troubles(report.checks).map((group) => troubleBlock(group, report.seed)),
    "### All checks",
    ...table({
      header: ["folder", "worst status", "checks"],
      rows: folders.map(([folder, results]) => [folder, worstStatus(results), passedOf(results)]),
    }),
    ...report.findings.flatMap(findingBlocks),
  ];
}

function comparisonBlocks(report: Comparison): string[] {
  const rows = comparisonRows(report).filter(({ clean }) => !clean);
  return [
    `# ${headline(report)}`,
    comparisonTally(report),
    ...report.runs.flatMap((run, index) => [
      ...summaryBlocks(run, `[${index + 1}] `),
      ...run.findings.flatMap(findingBlocks),
    ]),
    ...(rows.length > 0 ? ["## Checks that not every target passed", ...table(comparisonTable(report, rows))] : []),
  ];
}

export function renderMarkdown(report: Report): string {
  const blocks = report.kind === "run" ? runBlocks(report) : comparisonBlocks(report);
  let bytes = 0;
  const fitting = blocks.filter((block) => {
    bytes += Buffer.byteLength(block) + 2;
    return bytes <= MOST_BYTES;
  });
  return `${[...fitting, ...(fitting.length < blocks.length ? [CUT_SHORT] : [])].join("\n\n")}\n`;
}
