import type { Finding } from "../../../src/harness/checks/findings.js";
import { describeStep, differingSteps, legendFor, reportedWidths } from "../model/dialects/describe.js";
import { type Rules, slotsOf } from "../model/dialects/dialect.js";
import { EQUATIONS } from "../model/dialects/search.js";
import { describeGroup } from "../model/formulas/groups.js";
import { isElement, STEPS } from "../model/formulas/terms.js";
import { isArriving, missingFor, toLogNext } from "./advice.js";
import type { Explanation } from "./explain-log.js";
import type { ExplainedCase, ExplainedLogs } from "./index.js";
import { laterDifferences, sharedValues } from "./parting.js";
import { COMPUTED, type Computed } from "./settings.js";

const present = (lines: readonly (string | false | undefined)[]): string[] => lines.flatMap((line) => line || []);

function formulaOf(name: Computed, { dialect, inputs, log, results }: Explanation): string | undefined {
  if (!["explained", "inferred"].includes(results[name]?.status ?? "")) return undefined;
  const step = STEPS.find((each) => each === name);
  if (step) return describeStep(dialect, step);
  const routes = EQUATIONS[name] ?? [];
  const own = routes.find((route) => route.inputs.every((each) => inputs.values[each]));
  // With a borrowed secret, it is the route of the other party.
  return (own ?? routes.at(log.side === "client" ? 0 : -1))?.text;
}

function noteOn(name: Computed, explanation: Explanation): string {
  const { status, shownBy, isBorrowed, mistake } = explanation.results[name] ?? {};
  const missing = missingFor(name, explanation).join(", ");
  if (status === "unchecked") return isArriving(name, explanation) ? "it only received this" : `needs ${missing}`;
  if (status === "unexplained") {
    const equation = EQUATIONS[name]?.map(({ text }) => text).join(" or ");
    return (
      mistake ??
      `${equation ? `is not ${equation}` : "no known formula gives it"}${missing && `, for any known way to ${missing}`}`
    );
  }
  const how = present([shownBy && `shown by ${shownBy}`, isBorrowed && "with the other log"]);
  return `${formulaOf(name, explanation)}${how.length > 0 ? `    (${how.join(", ")})` : ""}`;
}

const lineOf = (name: string, { fields, log }: Explanation): number | undefined => {
  const item = fields.get(name)?.item;
  return (item && log.items.includes(item) && item.line) || undefined;
};

function settingOf({ group, likelyGroup, isHashKnown, dialect, fields }: Explanation): string {
  const bySize =
    likelyGroup && [...fields.keys()].some(isElement) && `The values have the size of ${describeGroup(likelyGroup)}`;
  const ofGroup = group ? describeGroup(group).replace("the", "The") : bySize || "The group is not known";
  return `${ofGroup}${isHashKnown ? `, with H = ${dialect.hash}` : ""}.`;
}

function logFinding(explanation: Explanation, isAlone: boolean): Finding {
  const { log, results } = explanation;
  const rows = COMPUTED.flatMap((name) =>
    results[name]
      ? [[name, `${lineOf(name, explanation) ?? ""}`, results[name].status, noteOn(name, explanation)]]
      : [],
  );
  const next = isAlone && toLogNext(explanation);
  const hasNoWay = STEPS.some(
    (step) => results[step]?.status === "unexplained" && missingFor(step, explanation).length === 0,
  );
  return {
    id: "srp/log",
    title: log.title,
    lines: present([
      settingOf(explanation),
      legendFor(rows.map(([, , , note = ""]) => note)),
      next && `Log next: ${next.values.join(", ")}, to check ${next.for}.`,
      hasNoWay && "If you know a formula that is unexplained, try it with --formula.",
    ]),
    ...(rows.length > 0 && { table: { header: ["value", "line", "result", "formula"], rows } }),
  };
}

function partingFinding({ logs: [one, other], parting }: ExplainedCase): Finding[] {
  if (!other) return [];
  const shared = sharedValues([one, other]);
  if (!parting) {
    const last = !shared.includes("M1") ? "M1" : !shared.includes("M2") && "M2";
    const next = last ? `Log next: ${last} on both sides, as each computes it.` : undefined;
    const caveat =
      shared.includes("M1") &&
      "If a side refused a proof, log the one that it expected, and not only the one that it got.";
    return [
      {
        id: "srp/parting",
        title: "The two logs do not part",
        lines: present([`Both have the same ${shared.join(", ") || "inputs"}.`, next, caveat]),
      },
    ];
  }
  const later = laterDifferences([one, other], parting.value);
  const lines = present([
    parting.why,
    parting.suspects &&
      `The cause lies in ${parting.suspects.length > 1 ? "one of: " : ""}${parting.suspects.join("; ")}.`,
    parting.change && `Change: ${parting.change}`,
    parting.logNext && `Log next: ${parting.logNext}.`,
    later.length > 0 && `Their formulas also differ in ${later.join(", ")}.`,
  ]);
  return [{ id: "srp/parting", title: `The two logs first part at ${parting.value}`, lines }];
}

/** What two logs in one dialect show together. */
function pooled(one: Rules, other: Rules): Rules {
  const theirs = slotsOf(other);
  const widths = [...slotsOf(one)].map(([slot, open]) => [
    slot,
    open.filter((width) => theirs.get(slot)?.includes(width) ?? true),
  ]);
  return {
    formulas: { ...other.formulas, ...one.formulas },
    widths: { ...other.widths, ...Object.fromEntries(widths) },
  };
}

/** Many vectors that are explained whole are told once for each dialect. */
function summaries(explained: readonly Explanation[]): Finding[] {
  const dialects: { rules: Rules; members: Explanation[] }[] = [];
  for (const each of explained) {
    const alike = dialects.find(({ rules }) => differingSteps(rules, each.dialect).length === 0);
    if (alike) Object.assign(alike, { rules: pooled(alike.rules, each.dialect), members: [...alike.members, each] });
    else dialects.push({ rules: each.dialect, members: [each] });
  }
  return dialects.map(({ rules, members }) => {
    const rows = STEPS.flatMap((step) => (rules.formulas[step] ? [[step, describeStep(rules, step) ?? ""]] : []));
    const listed = (of: (each: Explanation) => unknown) => [...new Set(members.map(of))].join(", ");
    const lines = [
      `Groups of ${listed(({ dialect }) => dialect.group.bits)} bits, with H = ${listed(({ dialect }) => dialect.hash)}.`,
    ];
    return {
      id: "srp/logs",
      title: `${members[0]?.log.title}${members.length > 1 ? ` and ${members.length - 1} more` : ""}: every value is explained`,
      lines: present([...lines, legendFor(rows.flat())]),
      table: { header: ["value", "formula"], rows },
    };
  });
}

export function findingsOfLogs({ cases }: ExplainedLogs): Finding[] {
  const isRoutine = ({ logs: [one, other] }: ExplainedCase) =>
    cases.length > 2 && !other && Object.values(one.results).every(({ status }) => status === "explained");
  return [
    ...summaries(cases.filter(isRoutine).map(({ logs }) => logs[0])),
    ...cases
      .filter((each) => !isRoutine(each))
      .flatMap((each) => [...each.logs.map((log) => logFinding(log, each.logs.length === 1)), ...partingFinding(each)]),
  ];
}

function logData(explanation: Explanation) {
  const { log, group, dialect, isHashKnown, results } = explanation;
  const values = COMPUTED.flatMap((name) => {
    const { status, mistake = null } = results[name] ?? {};
    const needs = status === "unchecked" || status === "unexplained" ? missingFor(name, explanation) : [];
    return status
      ? [
          [
            name,
            {
              status,
              line: lineOf(name, explanation) ?? null,
              formula: formulaOf(name, explanation) ?? null,
              mistake,
              needs,
            },
          ],
        ]
      : [];
  });
  return {
    source: log.title,
    side: log.side ?? null,
    group: group?.bits ?? null,
    hash: isHashKnown ? dialect.hash : null,
    values: Object.fromEntries(values),
    widths: reportedWidths(dialect),
    logNext: toLogNext(explanation)?.values ?? [],
  };
}

/** The document of `--format json`. See docs/srp.md. */
export const dataOfLogs = ({ cases, faults, exitCode }: ExplainedLogs) => ({
  formatVersion: 1,
  kind: "srp-logs",
  exitCode,
  faults,
  cases: cases.map(({ logs, parting }) => ({ logs: logs.map(logData), parting: parting ?? null })),
});
