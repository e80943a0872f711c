import { groupBy } from "../../harness/base/group-by.js";
import type { Finding } from "../../harness/checks/findings.js";
import type { CheckResult, Status } from "../../harness/checks/results.js";
import type { Report, RunReport } from "../../harness/runs/run-report.js";
import { exchangeLines } from "../exchange-text.js";
import { type Content, lines, type Markup, markup } from "../markup.js";
import { type Fact, headline, MARKS, repeatFlags, resultFacts, subtitle, toneOf } from "../wording.js";

export const badge = (tone: Status, label: string = tone): Markup =>
  markup`<span class="badge ${tone}"><span aria-hidden="true">${MARKS[tone]}</span> ${label}</span>`;

export const factList = (facts: readonly (readonly [string, Content])[]): Content =>
  facts.length > 0 && markup`<dl>${facts.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;

export const banner = (report: Report, summary: string, facts: readonly Fact[]): Markup =>
  markup`<header class="${toneOf(report)}"><h1>${headline(report)}</h1><p>${summary}</p>${factList(facts)}</header>\n`;

/** A box for each kind of row that the section has. */
export function filters(what: string, kinds: readonly string[]): Markup {
  const boxes = [...groupBy(kinds, (kind) => kind)].map(
    ([kind, rows]) => markup`<label><input type="checkbox" value="${kind}" checked> ${kind} (${rows.length})</label>`,
  );
  return markup`<form class="filters" role="search" aria-label="Filter the ${what}" hidden><input type="search" name="words" placeholder="Search" aria-label="Search the ${what}">${boxes}<output name="count"></output></form>\n`;
}

export function row([first, ...cells]: readonly Content[], kind?: string): Markup {
  return markup`<tr${kind !== undefined && markup` data-kind="${kind}"`}><th scope="row">${first}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
}

/** On a narrow screen it scrolls, also from the keyboard. */
export function table(label: string, header: readonly Content[], rows: readonly Markup[]): Markup {
  const head = header.map((cell) => markup`<th scope="col">${cell}</th>`);
  return markup`<div class="table" role="group" aria-label="${label}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>\n${rows}</tbody></table></div>\n`;
}

export function finding({ title, lines: text = [], table: grid }: Finding): Markup {
  const rows = grid?.rows.map((cells) => row(cells)) ?? [];
  return markup`<h3>${title}</h3>${text.length > 0 && markup`<p class="message">${lines(text)}</p>`}${grid && table(title, grid.header, rows)}`;
}

export const staleEntries = ({ baseline }: RunReport): Content =>
  baseline?.stale.map(
    ({ id, message }) => markup`<p>${badge("failed", "stale baseline entry")} <code>${id}</code>: ${message}</p>\n`,
  );

export const kindOf = ({ known, status }: CheckResult): string => (known ? "known" : status);

export function checkDetails(result: CheckResult, { seed }: RunReport, anchor: string, open: boolean): Markup {
  const { id, status, known, message, violated, exchanges = [] } = result;
  const tone = known ? "warned" : status;
  const facts: (readonly [string, Content])[] = resultFacts(result).map(([name, value]) => [
    name,
    name === "Expected" || name === "Seen" ? markup`<code>${lines(value.split(/\r?\n/))}</code>` : value,
  ]);
  facts.push(["Covers", result.requirements.join(", ")]);
  if (status !== "passed") facts.push(["Run it again with", markup`<code>${repeatFlags(result, seed)}</code>`]);
  return markup`<details class="check ${tone}" id="${anchor}" data-kind="${kindOf(result)}"${open && markup` open`}><summary>${badge(tone, kindOf(result))} <code>${id}</code>${violated && markup` <span class="quiet">${subtitle(result)}</span>`}</summary><div>${[
    message && markup`<p class="message">${lines(message.split(/\r?\n/))}</p>`,
    factList(facts),
    exchanges.length > 0 &&
      markup`<details><summary>The last exchanges</summary><pre>${lines(exchangeLines(exchanges))}</pre></details>`,
  ]}</div></details>\n`;
}
