import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { type Gaps, gapsOf, groupOf } from "../../../suites/evidence/mutants/gaps.js";
import { allMutants } from "../../../suites/evidence/mutants/index.js";
import { traceabilityPage } from "../../../suites/evidence/mutants/traceability.js";
import type { Trial } from "../../../suites/evidence/mutants/trial.js";
import { runTrials } from "../../../suites/evidence/mutants/trials.js";
import { allChecks } from "../../../suites/index.js";
import { groupBy } from "../../harness/base/group-by.js";
import { UsageError } from "../../harness/base/outcomes.js";
import { TOOL } from "../../harness/base/package-files.js";
import { selector } from "../../harness/checks/selection.js";
import { atomicWriter } from "../../harness/documents/atomic-file.js";
import { freshSeed } from "../../harness/runs/run.js";
import { printable, printableJson } from "../../report/printable.js";
import { MARKS, plural, someOf } from "../../report/wording.js";
import { examples, type Format, formatOption, integerBetween } from "../options.js";
import { withProgress } from "../progress.js";

const MOST_DEFAULT_JOBS = 8;

interface MutantOptions {
  readonly format: Format;
  readonly jobs?: number;
  readonly seed?: string;
  readonly table?: string;
  readonly list?: boolean;
  readonly verbose?: boolean;
}

const isKilled = ({ status }: Trial): boolean => status === "killed";

function trialLines(trial: Trial): string[] {
  const { id, status, breaks, fault, killedBy, message } = trial;
  const title = `${isKilled(trial) ? MARKS.passed : MARKS.failed} ${id}    ${status}, breaks ${breaks.join(" ")}`;
  const details = [fault, ...(isKilled(trial) ? [`Killed by ${someOf(killedBy)}:`] : []), ...message.split("\n")];
  return [title, ...details.map((line) => `  ${line}`), ""];
}

function summaryLines(trials: readonly Trial[], { idleChecks, mustsWithoutMutant }: Gaps, seed: string): string[] {
  const killedOf = (some: readonly Trial[]) => `${some.filter(isKilled).length} of ${some.length} killed`;
  const groups = [...groupBy(trials, groupOf)];
  const gaps = `${plural(idleChecks.length, "idle check")}, ${plural(mustsWithoutMutant.length, "MUST")} without a mutant`;
  return [
    ...groups.map(
      ([group, own]) => `${MARKS[own.every(isKilled) ? "passed" : "failed"]} ${group.padEnd(8)} ${killedOf(own)}`,
    ),
    ...idleChecks.map((id) => `${MARKS.failed} The check ${id} killed no mutant.`),
    ...mustsWithoutMutant.map((id) => `${MARKS.failed} No check of ${id} killed a mutant that breaks it.`),
    "",
    `Mutants: ${killedOf(trials)}; ${gaps} (seed ${seed})`,
  ];
}

function print(format: Format, document: object, lines: readonly string[]): void {
  if (format === "json") process.stdout.write(printableJson({ formatVersion: 1, tool: TOOL, ...document }));
  else console.log(lines.map(printable).join("\n"));
}

async function run(patterns: string[], options: MutantOptions): Promise<void> {
  const { format, table, seed = freshSeed(), jobs = Math.min(availableParallelism(), MOST_DEFAULT_JOBS) } = options;
  const selects = selector(allMutants, patterns, { noun: "mutant", lister: "keywrap mutants --list" });
  const selected = allMutants.filter(({ id }) => selects(id));
  if (options.list) {
    const mutants = selected.map(({ id, fault, breaks }) => ({ id, fault, breaks }));
    const lines = mutants.map(({ id, fault, breaks }) => `${id}  (${breaks.join(" ")})  ${fault}`);
    return print(format, { mutants }, lines);
  }
  if (table && patterns.length > 0) throw new UsageError("--table needs every mutant: give no pattern with it.");
  const writeTable = table ? atomicWriter(table) : undefined;

  const ids = selected.map(({ id }) => id);
  const trials = await withProgress({ seed, noun: "mutant" }, ({ onSelected, onStart, onResult }) => {
    onSelected?.(ids.length);
    const onTrial = (trial: Trial) => onResult?.({ status: isKilled(trial) ? "passed" : "failed" });
    return runTrials(ids, { seed, jobs, onStart, onTrial });
  });
  const checks = allChecks();
  const gaps = gapsOf(trials, allMutants, checks);
  const shown = [...(options.verbose ? trials.filter(isKilled) : []), ...trials.filter((trial) => !isKilled(trial))];
  print(format, { seed, mutants: trials, ...gaps }, [
    ...shown.flatMap(trialLines),
    ...summaryLines(trials, gaps, seed),
  ]);
  writeTable?.(traceabilityPage(trials, checks));
  const hasGaps = gaps.idleChecks.length + gaps.mustsWithoutMutant.length > 0;
  process.exitCode = trials.every(isKilled) && !hasGaps ? 0 : 1;
}

export function define(command: Command): void {
  command
    .argument("[pattern...]", "only these mutants or folders of mutants; * is a wildcard")
    .option("--list", "list the mutants and their faults, and run none")
    .option("--seed <seed>", "repeat the random choices of an earlier run")
    .option(
      "--jobs <n>",
      `how many are tried at once (default: one a core, up to ${MOST_DEFAULT_JOBS})`,
      integerBetween(1, 64),
    )
    .option("--table <file>", "write the table of requirements, checks and mutants killed, as Markdown")
    .option("--verbose", "also show each kill, and what the check said")
    .addOption(formatOption())
    .addHelpText("after", examples("keywrap mutants", "keywrap mutants server/reset --verbose"))
    .action(run);
}
