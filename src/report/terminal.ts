import { styleText } from "node:util";
import { type Group, groupBy } from "../harness/base/group-by.js";
import type { Finding } from "../harness/checks/findings.js";
import { type CheckResult, STATUSES, type Status, worstStatus } from "../harness/checks/results.js";
import type { Comparison, Report, RunReport } from "../harness/runs/run-report.js";
import { troubles } from "./causes.js";
import { comparisonRows, comparisonTable } from "./comparison.js";
import { printable } from "./printable.js";
import { reasonsOf } from "./reasons.js";
import { briefLine, findingLines, resultLines, tableLines } from "./result-text.js";
import {
  comparisonTally,
  headline,
  MARKS,
  plural,
  repeatFlags,
  seedsOf,
  someOf,
  subtitle,
  tally,
  toneOf,
} from "./wording.js";

export interface TerminalOptions {
  readonly color: boolean;
  /** Lists every check and finding, and shows every cause and every kept exchange whole. */
  readonly verbose: boolean;
  /** Prints the findings, and not only their titles. */
  readonly findings?: boolean;
  /** The command that runs one check again, where it is known. */
  repeatCommand?(id: string, seed: string): string;
}

const COLORS = { passed: "green", skipped: "yellow", warned: "yellow", error: "magenta", failed: "red" } as const;
const MUSTS_SHOWN = 12;
const FEW_CHECKS = 2;
/** With the lines of progress, a pass fits a screen of 50. A failure may take more for its first cause. */
const SCREEN_LINES = { pass: 40, failure: 60 };
const MOST_BRIEF_LINES = { faults: 10, skips: 8 };

function paint(status: Status, text: string, { color }: TerminalOptions): string {
  return color ? styleText(COLORS[status], text, { validateStream: false }) : text;
}

const marked = ({ status, known }: CheckResult, text: string, options: TerminalOptions): string =>
  paint(known ? "warned" : status, `${MARKS[status]} ${printable(text)}`, options);

const block = (lines: readonly string[]): string[] => (lines.length > 0 ? ["", ...lines] : []);

function describe(group: Group<CheckResult>, { seed }: RunReport, options: TerminalOptions): string[] {
  const [first] = group;
  const command = options.repeatCommand?.(first.id, first.seed ?? seed);
  const repeat = command ? `Run it again: ${command}` : `Run it again with ${repeatFlags(first, seed)}`;
  const lines =
    first.known && !options.verbose
      ? [`Known failure: ${first.known}`, ...group.slice(1).map(({ id }) => `The same for ${id}.`)].map(printable)
      : resultLines(group, options.verbose, repeat);
  return block([`${marked(first, first.id, options)}    ${subtitle(first)}`, ...lines.map((line) => `  ${line}`)]);
}

function briefly(groups: readonly Group<CheckResult>[], most: number, options: TerminalOptions): string[] {
  const lines = groups.slice(0, most).map(([first, ...others]) => {
    const name = others.length > 0 ? `${first.id} and ${others.length} more` : first.id;
    return `${marked(first, name, options)}: ${briefLine(first)}`;
  });
  const rest = groups.slice(most).flat().length;
  return rest > 0 ? [...lines, `  and ${plural(rest, "other check")}, which --verbose lists`] : lines;
}

/** The first causes whole, as many as fit, and a line for each of the others. */
function causeLines(groups: Group<CheckResult>[], room: number, report: RunReport, options: TerminalOptions): string[] {
  const lines: string[] = [];
  for (const [index, group] of groups.entries()) {
    const whole = describe(group, report, options);
    const reserved = Math.min(groups.length - index - 1, MOST_BRIEF_LINES.faults) + 3;
    const isNeeded = index === 0 && report.verdict.exitCode !== 0;
    // Once a cause has stopped many checks, what else failed may only follow from it.
    const mayFollow =
      index > 0 && report.verdict.exitCode !== 0 && !group[0].diagnosed && (groups[0]?.length ?? 0) > FEW_CHECKS;
    if (!isNeeded && (mayFollow || lines.length + whole.length + reserved > room)) {
      const title = mayFollow ? "These may follow from the above" : "In brief";
      const rest = briefly(groups.slice(index), MOST_BRIEF_LINES.faults, options);
      return [...lines, ...block([`${title}. --verbose shows them in full.`, ...rest])];
    }
    lines.push(...whole);
  }
  return lines;
}

function skipLines(groups: readonly Group<CheckResult>[], options: TerminalOptions): string[] {
  const lacking = groups.filter(([first]) => !first.inapplicable);
  const inapplicable = groups.filter(([first]) => first.inapplicable);
  const [first, ...others] = inapplicable.map(([result]) => briefLine(result));
  const more = others.length > 0 ? ` (and ${plural(others.length, "other reason")})` : "";
  return block([
    ...briefly(lacking, MOST_BRIEF_LINES.skips, options),
    ...(first ? [`Not for this target: ${plural(inapplicable.flat().length, "check")}. ${first}${more}`] : []),
  ]);
}

/** Such as "240 passed, 1 failed, 30 skipped". */
function countsOf(results: readonly CheckResult[]): string {
  const counts = STATUSES.map((status) => ({ status, count: results.filter((each) => each.status === status).length }));
  const words = counts.map(
    ({ status, count }) => count > 0 && `${count} ${status === "error" ? "could not finish" : status}`,
  );
  return words.filter(Boolean).join(", ");
}

function overview(checks: readonly CheckResult[], options: TerminalOptions): string[] {
  const line = (status: Status, text: string) => `${paint(status, MARKS[status], options)} ${printable(text)}`;
  if (options.verbose) {
    return checks.map(({ id, status, message }) =>
      line(status, status === "passed" && message ? `${id}    ${message}` : id),
    );
  }
  const suites = [...groupBy(checks, ({ id }) => id.replace(/\/.*/s, ""))];
  const width = suites.reduce((most, [suite]) => Math.max(most, suite.length), 0);
  return suites.map(([suite, results]) => {
    const applying = results.filter(({ inapplicable }) => !inapplicable);
    return line(worstStatus(applying), `${suite.padEnd(width)}  ${countsOf(results)}`);
  });
}

/** A dialect and a grid are what `srp` and `matrix` are run for, and a fault of the run is news. */
function isAnswer({ id }: Finding, { checks, findings }: RunReport): boolean {
  // The dialects of two sides fill the screen by themselves.
  if (id.startsWith("srp/talks-to/") && findings.length > 2) return false;
  const suite = /^(srp|matrix)\//.exec(id)?.[0];
  return suite ? checks.every((check) => check.id.startsWith(suite)) : id.startsWith("run/");
}

function findingBlocks(report: RunReport, options: TerminalOptions): string[] {
  const isShown = (finding: Finding) => options.verbose || options.findings || isAnswer(finding, report);
  const titles = report.findings.flatMap((finding) => (isShown(finding) ? [] : `"${finding.title}"`));
  return [
    ...report.findings.filter(isShown).flatMap((finding) => block(findingLines(finding))),
    ...block(titles.length > 0 ? [printable(`--findings shows ${someOf(titles, 2)}.`)] : []),
  ];
}

function staleLines({ baseline }: RunReport, options: TerminalOptions): string[] {
  return (baseline?.stale ?? []).flatMap(({ id, message }) =>
    block([
      `${paint("failed", `${MARKS.failed} ${printable(id)}`, options)}    stale baseline entry`,
      `  ${printable(`${message} Take it out of ${baseline?.file}, or update that file with --write-baseline.`)}`,
    ]),
  );
}

function verdictLines(report: RunReport, options: TerminalOptions): string[] {
  const verdict = `${paint(toneOf(report), headline(report), options)}: ${tally(report)}`;
  return [...reasonsOf(report).map(printable), `${verdict} (seed ${printable(seedsOf(report))})`];
}

/** What to mend first, then the rest in brief, and the verdict as the last line. */
function runLines(report: RunReport, options: TerminalOptions): string[] {
  const { uncheckedMusts: musts, exitCode, outcome } = report.verdict;
  const groups = troubles(report.checks);
  const isSkip = ([{ status }]: Group<CheckResult>) => status === "skipped";
  const head = [`Target: ${printable(report.target)}`, ...block(overview(report.checks, options))];
  // What went unchecked matters only once nothing fails.
  const hasFailed = outcome === "does-not-conform" && !options.verbose;
  const unchecked =
    musts.length > 0 && !hasFailed
      ? [`Unchecked MUSTs: ${someOf(musts, options.verbose ? musts.length : MUSTS_SHOWN)}`]
      : [];
  const tail = [
    ...staleLines(report, options),
    ...(options.verbose || hasFailed ? [] : skipLines(groups.filter(isSkip), options)),
    ...findingBlocks(report, options),
    ...block([...unchecked, ...verdictLines(report, options)]),
  ];
  const room = SCREEN_LINES[exitCode === 0 ? "pass" : "failure"] - head.length - tail.length;
  const causes = options.verbose
    ? groups.flatMap((group) => describe(group, report, options))
    : causeLines(
        groups.filter((group) => !isSkip(group)),
        room,
        report,
        options,
      );
  return [...head, ...causes, ...tail];
}

function comparisonLines(report: Comparison, options: TerminalOptions): string[] {
  const rows = comparisonRows(report).filter(({ clean }) => options.verbose || !clean);
  return [
    ...report.runs.flatMap((run, index) => [
      `[${index + 1}] ${printable(run.target)}`,
      ...[...verdictLines(run, options), ...findingBlocks(run, options).filter(Boolean)].map((line) => `    ${line}`),
    ]),
    "",
    ...(rows.length > 0 ? tableLines(comparisonTable(report, rows)) : ["Every target passed every check."]),
    "",
    `${paint(toneOf(report), headline(report), options)} (${comparisonTally(report)})`,
  ];
}

export function renderTerminal(report: Report, options: TerminalOptions): string {
  return `${(report.kind === "run" ? runLines(report, options) : comparisonLines(report, options)).join("\n")}\n`;
}
