import { groupBy } from "../../../src/harness/base/group-by.js";
import type { CheckInfo } from "../../../src/harness/checks/check.js";
import { allRequirements, type Requirement } from "../../../src/harness/checks/requirements.js";
import { wasCaughtFor } from "./gaps.js";
import type { Trial } from "./trial.js";

const row = (...cells: string[]): string => `| ${cells.join(" | ")} |`;
const table = (header: string[], rows: string[][]): string[] => [
  row(...header),
  row(...header.map(() => "---")),
  ...rows.map((cells) => row(...cells)),
];
const named = ({ id, source, role, level }: Requirement): string => `[${id}](../${source}) (${role}, ${level})`;
const listed = (items: readonly { id: string }[]): string => items.map(({ id }) => `\`${id}\``).join(" ") || "none";

/** The text of docs/traceability.md. */
export function traceabilityPage(trials: readonly Trial[], checks: readonly CheckInfo[]): string {
  const testable = allRequirements().filter(({ untestable }) => !untestable);
  const unseen = allRequirements().filter(({ untestable }) => untestable);
  const killed = trials.filter(({ status }) => status === "killed");
  const traced = (each: Requirement): string[] => [
    named(each),
    listed(checks.filter(({ covers }) => covers.includes(each.id))),
    listed(trials.filter((trial) => wasCaughtFor(each.id, trial, checks))),
  ];
  const pages = groupBy(testable, ({ source }) => source.replace(/#.*/, ""));
  const lines = [
    "# Traceability",
    "",
    "Written by `keywrap mutants --table docs/traceability.md`.",
    "",
    `${allRequirements().length} requirements, ${checks.length} checks, ${killed.length} of ${trials.length} mutants killed.`,
    "A mutant stands beside a requirement that it breaks when a check that cites that requirement killed it.",
    "",
    "## Not visible from outside",
    "",
    ...table(
      ["Requirement", "Why no check can see it"],
      unseen.map((each) => [named(each), each.untestable ?? ""]),
    ),
    ...[...pages].flatMap(([page, requirements]) => [
      "",
      `## ${page}`,
      "",
      ...table(["Requirement", "Checks", "Mutants killed"], requirements.map(traced)),
    ]),
  ];
  return `${lines.join("\n")}\n`;
}
