import { isatty } from "node:tty";
import { type Command, Option } from "commander";
import { DEFAULT_PATIENCE_SECONDS, srpLibraryPlan } from "../../../suites/srp/index.js";
import { dataOfLogs, findingsOfLogs } from "../../../suites/srp/logs/findings.js";
import { explainLogs } from "../../../suites/srp/logs/index.js";
import { AdapterProcess, ANSWER_SECONDS } from "../../harness/adapters/process.js";
import { UsageError } from "../../harness/base/outcomes.js";
import { readText } from "../../harness/documents/user-files.js";
import { printable, printableJson } from "../../report/printable.js";
import { findingLines } from "../../report/result-text.js";
import { addJudgeOptions, type JudgeOptions, judge } from "../judge.js";
import { collect, examples, type Format, formatOption, integerBetween, timeoutOption } from "../options.js";

const STANDARD_INPUT = 0;

interface SrpOptions extends JudgeOptions {
  readonly timeout: number;
  readonly patience: number;
  readonly formula?: string[];
}

const formulaOption = (): Option =>
  new Option("--formula <formula>", "a formula to try first, such as 'K = H(S)'; may repeat").argParser(collect);

function run(adapter: string[], options: SrpOptions): Promise<void> {
  const connect = () => new AdapterProcess(adapter, { timeoutSeconds: options.timeout });
  return judge([srpLibraryPlan(connect, { patienceSeconds: options.patience, formulas: options.formula })], options);
}

async function explain(
  files: string[],
  { formula, format }: { formula?: string[]; format: Format },
  { parent }: Command,
): Promise<void> {
  const early = parent?.options.find((option) => parent.getOptionValueSource(option.attributeName()) === "cli");
  if (early) throw new UsageError(`${early.long} stands before \`explain\`, whose own options go after it.`);
  if (files.length === 0 && isatty(STANDARD_INPUT)) throw new UsageError("Name a log, or give - and paste one.");
  const sources = (files.length > 0 ? files : ["-"]).map((file) =>
    file === "-"
      ? { name: "standard input", text: readText("standard input", STANDARD_INPUT) }
      : { name: file, text: readText(file) },
  );
  const explained = await explainLogs(sources, formula);
  const text = () =>
    `${findingsOfLogs(explained)
      .map((finding) => findingLines(finding).join("\n"))
      .join("\n\n")}\n`;
  process.stdout.write(format === "json" ? printableJson(dataOfLogs(explained)) : text());
  for (const fault of explained.faults) console.error(`keywrap: ${printable(fault)}`);
  process.exitCode = explained.exitCode;
}

export function define(command: Command): void {
  addJudgeOptions(command)
    .usage("[options] -- <command...>")
    .argument("<command...>", "starts the library's adapter: see spec/srp-libraries.md")
    .addOption(timeoutOption("each answer of the adapter", ANSWER_SECONDS))
    .addOption(
      new Option("--patience <seconds>", "how far to search for a formula, and how long to wait for one leading zero")
        .argParser(integerBetween(1, 86_400))
        .default(DEFAULT_PATIENCE_SECONDS),
    )
    .addOption(formulaOption())
    .addHelpText(
      "after",
      examples("keywrap srp -- node adapter.js", "keywrap srp --only 'srp/*/known-dialect' -- python3 adapter.py"),
    )
    .action(run);
  command
    .command("explain")
    .description("explain the values in a log, or find where two sides' logs part")
    .argument("[file...]", "one log, both sides' logs, or vector files; - or none for standard input")
    .addOption(formulaOption())
    .addOption(formatOption())
    .addHelpText("after", examples("keywrap srp explain client.log server.log", "keywrap srp explain < vectors.json"))
    .action(explain);
}
