import type { Group } from "../harness/base/group-by.js";
import type { Finding } from "../harness/checks/findings.js";
import type { CheckResult } from "../harness/checks/results.js";
import { exchangeLines, linesOf } from "./exchange-text.js";
import { printable } from "./printable.js";
import { resultFacts, someOf } from "./wording.js";

const LONGEST_LINE = 600;
const END_KEPT = 100;
const LONGEST_BRIEF = 200;

function abridge(text: string): string {
  const short = text.replace(/[0-9a-f]{97,}|(.)\1{96,}/g, (run) => `${run.slice(0, 16)}…${run.slice(-8)}`);
  return short.length > LONGEST_LINE ? `${short.slice(0, LONGEST_LINE - END_KEPT)}…${short.slice(-END_KEPT)}` : short;
}

/** White space at the ends of a value would not show. */
const visible = (value: string): string => (/^[ \t]|[ \t]$/.test(value) ? JSON.stringify(value) : value);

/** A result in one line, with what was seen if that fits. */
export function briefLine({ message, seen, hint, diagnosed, known, violated }: CheckResult): string {
  const [first = ""] = linesOf(known ? `Known failure: ${known}` : message);
  const text = [violated && `(${violated})`, diagnosed && !known ? hint : first].filter(Boolean).join(" ");
  const whole = seen && !known && !diagnosed ? `${text} Seen: ${linesOf(seen)[0]}` : text;
  const shown = whole.length > LONGEST_BRIEF ? text : whole;
  return printable(shown.length > 2 * LONGEST_BRIEF ? `${shown.slice(0, 2 * LONGEST_BRIEF)}…` : shown);
}

/** Checks that ended alike, as printable lines. Unless `whole` is set, long values and lists are cut. */
export function resultLines([first, ...others]: Group<CheckResult>, whole: boolean, repeat: string): string[] {
  const cut = whole ? (text: string) => text : abridge;
  const exchanges = exchangeLines(first.exchanges ?? [], whole);
  const otherIds = others.map(({ id }) => id);
  // A cause that breaks several requirements is about none of them in particular.
  const violated = others.some((other) => other.violated && other.violated !== first.violated)
    ? undefined
    : first.violated;
  const compared = {
    ...first,
    violated,
    expected: first.expected && cut(visible(first.expected)),
    seen: first.seen && cut(visible(first.seen)),
  };
  return [
    ...linesOf(first.message, whole),
    ...resultFacts(compared).flatMap(([name, value]) => {
      const label = `${name}:`.padEnd(name === "Seen" ? 9 : 0);
      return linesOf(value, whole).map((line, index) => `${index > 0 ? " ".repeat(label.length) : label} ${line}`);
    }),
    exchanges.length > 0 && "The last exchanges:",
    ...exchanges.map((line) => `  ${cut(line)}`),
    others.length > 0 && `The same for ${someOf(otherIds, whole ? otherIds.length : undefined)}.`,
    first.status !== "skipped" && repeat,
  ].flatMap((line) => (line ? printable(line) : []));
}

export function tableLines({ header, rows }: NonNullable<Finding["table"]>): string[] {
  const cells = [header, ...rows].map((row) => row.map(printable));
  const widths = header.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => "─".repeat(width)),
    )
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    );
}

export function findingLines({ title, lines = [], table }: Finding): string[] {
  return [
    printable(title),
    ...[...lines.flatMap((line) => linesOf(line)).map(printable), ...(table ? tableLines(table) : [])].map(
      (line) => `  ${line}`,
    ),
  ];
}
