import { existsSync, rmSync } from "node:fs";
import type { Command } from "commander";
import { messageOf, UsageError } from "../harness/base/outcomes.js";
import { atomicWriter, realPath } from "../harness/documents/atomic-file.js";
import { applyBaseline, type Baseline, readBaseline, updateBaseline } from "../harness/documents/baseline.js";
import type { Report, RunReport } from "../harness/runs/run-report.js";
import { reportWriter } from "../report/files.js";
import { printable, printableJson } from "../report/printable.js";
import { renderTerminal, type TerminalOptions } from "../report/terminal.js";
import { plural } from "../report/wording.js";
import { addConfigOption } from "./config.js";
import { collect, type Format, formatOption } from "./options.js";

/** What becomes of a report, whether it comes from a run or from `merge`. */
export interface DeliveryOptions {
  readonly baseline?: string;
  readonly writeBaseline?: string;
  readonly report?: string[];
  readonly format: Format;
  readonly findings?: boolean;
  readonly verbose?: boolean;
  readonly config?: string;
}

export interface Delivery extends Pick<TerminalOptions, "repeatCommand"> {
  /** The command's own checks, also those that did not run. */
  readonly offered: readonly string[];
}

export function addDeliveryOptions(command: Command): Command {
  command
    .option("--baseline <file>", "accept the failures that this file lists; a stale entry fails the run")
    .option("--write-baseline <file>", "write or update such a file; the exit status stays that of the run")
    .option("--report <file>", "also write a .json, .xml (JUnit), .md or .html report; may repeat", collect)
    .addOption(formatOption())
    .option("--findings", "also print what the suites observed, such as who reaches what")
    .option("--verbose", "list every check and finding, and show every cause whole");
  return addConfigOption(command);
}

function ensureNothingIsOverwritten(options: DeliveryOptions, inputs: readonly string[]): void {
  const needed = new Set(
    [...inputs, options.baseline, options.writeBaseline, options.config].map((path) => path && realPath(path)),
  );
  const clash = options.report?.find((path) => needed.has(realPath(path)));
  if (clash) throw new UsageError(`--report ${clash} would overwrite a file that this command reads.`);
}

/** One baseline may serve several commands, so an id that is not this command's is looked up among all suites. */
async function existingChecks(offered: readonly string[], baselines: (Baseline | undefined)[]): Promise<Set<string>> {
  const ids = new Set(offered);
  if (baselines.some((baseline) => baseline?.knownFailures.some(({ id }) => !ids.has(id)))) {
    const { allChecks } = await import("../../suites/index.js");
    for (const { id } of allChecks()) ids.add(id);
  }
  return ids;
}

function baselineWriter(path: string) {
  const write = atomicWriter(path);
  const earlier = existsSync(path) ? readBaseline(path) : undefined;
  const update = (report: RunReport, checkIds: ReadonlySet<string>): void => {
    if (report.interrupted) {
      console.error(printable(`The run was interrupted, so ${path} was not written.`));
      return;
    }
    const baseline = updateBaseline(report, earlier, checkIds);
    write(printableJson(baseline));
    console.error(printable(`${path} now lists ${plural(baseline.knownFailures.length, "known failure")}.`));
  };
  return { earlier, update };
}

/** One file that cannot be written must not cost the others. */
function writeAll(writes: readonly (() => void)[]): string[] {
  return writes.flatMap((write) => {
    try {
      write();
      return [];
    } catch (error) {
      return [messageOf(error)];
    }
  });
}

/**
 * Reads and tries every file now, before any work. The function that it gives applies the baseline, writes and prints
 * the reports, and sets the exit status.
 */
export function prepareDelivery(options: DeliveryOptions, inputs: readonly string[] = []) {
  ensureNothingIsOverwritten(options, inputs);
  // First, so that no way of ending early leaves the verdict of an earlier run in place.
  const writers = (options.report ?? []).map(reportWriter);
  for (const path of options.report ?? []) rmSync(realPath(path), { force: true });
  const baseline =
    options.baseline === undefined ? undefined : { ...readBaseline(options.baseline), file: options.baseline };
  const nextBaseline = options.writeBaseline === undefined ? undefined : baselineWriter(options.writeBaseline);

  return async (given: Report, { offered, repeatCommand }: Delivery): Promise<void> => {
    if (given.kind !== "run" && (baseline || nextBaseline)) {
      throw new UsageError("A baseline is for one target, and these reports are of several. Give each run its own.");
    }
    const checkIds = await existingChecks(offered, [baseline, nextBaseline?.earlier]);
    const report = baseline && given.kind === "run" ? applyBaseline(given, baseline, checkIds) : given;
    const writes = writers.map((write) => () => write(report));
    if (nextBaseline && report.kind === "run") writes.push(() => nextBaseline.update(report, checkIds));
    const faults = writeAll(writes);

    const color = Boolean(process.stdout.isTTY) && process.stdout.hasColors();
    const terminal = { color, verbose: Boolean(options.verbose), findings: options.findings, repeatCommand };
    const text = options.format === "json" ? printableJson(report) : renderTerminal(report, terminal);
    await new Promise((flushed) => process.stdout.write(text, flushed));
    if (faults.length > 0) throw new UsageError(faults.join("\n"));
    process.exitCode = report.verdict.exitCode;
  };
}
