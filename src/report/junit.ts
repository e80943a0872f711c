import type { CheckResult } from "../harness/checks/results.js";
import type { Report, RunReport } from "../harness/runs/run-report.js";
import { lines, type Markup, markup } from "./markup.js";
import { reasonsOf } from "./reasons.js";
import { findingLines, resultLines } from "./result-text.js";
import { folderOf, headline, repeatFlags, runFacts, subtitle, tally } from "./wording.js";

interface TestCase {
  readonly id: string;
  /** Nothing for a pass. */
  readonly element?: "failure" | "error" | "skipped";
  readonly type?: string;
  readonly message: string;
  readonly details?: readonly string[];
}

/** JUnit has no warning. A broken SHOULD passes, as it does in the exit status, and keeps its details as output. */
const ELEMENTS = {
  passed: undefined,
  warned: undefined,
  skipped: "skipped",
  error: "error",
  failed: "failure",
} as const;

function caseOf(result: CheckResult, { seed }: RunReport): TestCase {
  const { id, status, known, violated } = result;
  const message = known ? `Known failure: ${known}` : result.message.replace(/\r?\n/g, " ");
  if (status === "passed") return { id, message, details: message ? [message] : [] };
  const details = resultLines([result], true, `Run it again with ${repeatFlags(result, seed)}`);
  if (violated) details.unshift(`${status}: ${subtitle(result)}`);
  return { id, element: known ? "skipped" : ELEMENTS[status], type: violated ?? status, message, details };
}

/** A reader of this file alone must see red whenever the exit status is not 0. */
function casesOf(report: RunReport): TestCase[] {
  const stale = (report.baseline?.stale ?? []).map(
    ({ id, message }): TestCase => ({ id: `baseline/stale/${id}`, element: "failure", type: "stale", message }),
  );
  const cases = [...report.checks.map((result) => caseOf(result, report)), ...stale];
  const { exitCode, outcome } = report.verdict;
  if (exitCode === 0 || cases.some(({ element }) => element === "failure" || element === "error")) return cases;
  return [
    ...cases,
    {
      id: "run/verdict",
      element: "error",
      type: outcome,
      message: `${headline(report)}: ${tally(report)}`,
      details: reasonsOf(report),
    },
  ];
}

function counts(cases: readonly TestCase[]): Markup {
  const count = (name: TestCase["element"]) => cases.filter(({ element }) => element === name).length;
  return markup`tests="${cases.length}" failures="${count("failure")}" errors="${count("error")}" skipped="${count("skipped")}"`;
}

function testCase({ id, element, type, message, details = [] }: TestCase): Markup {
  const typed = element !== "skipped" && markup` type="${type}"`;
  const body = element
    ? markup`<${element} message="${message}"${typed}>${lines(details)}</${element}>`
    : details.length > 0 && markup`<system-out>${lines(details)}</system-out>`;
  return markup`    <testcase name="${id}" classname="${folderOf({ id }).replace("/", ".")}">${body}</testcase>\n`;
}

function testSuite(report: RunReport, cases: readonly TestCase[]): Markup {
  const facts = [["Verdict", `${headline(report)}: ${tally(report)}`], ...runFacts(report)];
  return markup`  <testsuite name="${report.target}" ${counts(cases)} time="${report.seconds}" timestamp="${report.startedAt.slice(0, 19)}">
    <properties>
${facts.map(([name, value]) => markup`      <property name="${name}" value="${value}"/>\n`)}    </properties>
${cases.map(testCase)}    <system-out>${lines(report.findings.flatMap(findingLines))}</system-out>
  </testsuite>\n`;
}

export function renderJunit(report: Report): string {
  const suites = (report.kind === "run" ? [report] : report.runs).map((run) => ({ run, cases: casesOf(run) }));
  const document = markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="${report.tool.name}" ${counts(suites.flatMap(({ cases }) => cases))}>
${suites.map(({ run, cases }) => testSuite(run, cases))}</testsuites>\n`;
  // Jenkins and GitLab would attach the file that follows this marker.
  return document.text.replaceAll("[[ATTACHMENT", "[\\u005bATTACHMENT");
}
