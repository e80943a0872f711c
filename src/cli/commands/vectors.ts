import { basename } from "node:path";
import { type Command, Option } from "commander";
import { adapterVectorsPlan } from "../../../suites/vectors/index.js";
import { ANSWER_SECONDS } from "../../harness/adapters/process.js";
import { UsageError } from "../../harness/base/outcomes.js";
import { atomicWriter } from "../../harness/documents/atomic-file.js";
import { readJsonFile } from "../../harness/documents/user-files.js";
import { printable, printableJson } from "../../report/printable.js";
import { plural } from "../../report/wording.js";
import { LIBRARY_OPS, SHIPPED_FOLDER, serialize, vectorPath } from "../../vectors/files.js";
import type { LibraryOp } from "../../vectors/format.js";
import { generateFile } from "../../vectors/generate.js";
import { checkPublishedAnswers } from "../../vectors/published.js";
import { type FileResult, verifyFile } from "../../vectors/verify.js";
import { addJudgeOptions, type JudgeOptions, judge } from "../judge.js";
import { examples, type Format, formatOption, timeoutOption } from "../options.js";

const FAULTS_SHOWN = 10;

function run(command: string[], options: JudgeOptions & { timeout: number }): Promise<void> {
  return judge([adapterVectorsPlan(command, options.timeout)], options);
}

async function generate({ out }: { out: string }): Promise<void> {
  const jobs = LIBRARY_OPS.map((op) => ({ op, write: atomicWriter(vectorPath(op, out)) }));
  let cases = 0;
  for (const { op, write } of jobs) {
    const file = await generateFile(op);
    write(serialize(file));
    cases += file.numberOfTests;
  }
  console.log(`Wrote ${cases} cases in ${jobs.length} files to ${printable(out)}`);
}

function resultLines(title: string, summary: string, faults: readonly string[]): string {
  const more =
    faults.length > FAULTS_SHOWN ? [`and ${faults.length - FAULTS_SHOWN} more; --format json lists all`] : [];
  const details = [...faults.slice(0, FAULTS_SHOWN), ...more].map((fault) => `    ${fault}`);
  return [`${faults.length > 0 ? "✗" : "✓"} ${title.padEnd(24)} ${summary}`, ...details].map(printable).join("\n");
}

function summaryOf({ cases, secondOpinions }: FileResult): string {
  const opinions = secondOpinions.map((each) => (each.cases === cases ? each.name : `${each.name} (${each.cases})`));
  if (cases === 0) return "not recomputed";
  return `${String(cases).padStart(3)} cases; ${opinions.length > 0 ? `second opinion: ${opinions.join(", ")}` : "no second opinion"}`;
}

/** A shipped file that is gone or unreadable is a finding. A path that the user mistyped is wrong usage. */
async function verifyShipped(op: LibraryOp, custom?: boolean): Promise<FileResult> {
  try {
    return await verifyFile(readJsonFile(vectorPath(op)), { op, custom });
  } catch (error) {
    if (error instanceof UsageError) return { cases: 0, secondOpinions: [], faults: [error.message] };
    throw error;
  }
}

async function verify(paths: string[], { custom, format }: { custom?: boolean; format: Format }): Promise<void> {
  const given = paths.map((file) => ({ file, content: readJsonFile(file) }));
  const jobs =
    given.length > 0
      ? given.map(({ file, content }) => ({ file, start: () => verifyFile(content, { custom }) }))
      : LIBRARY_OPS.map((op) => ({ file: basename(vectorPath(op)), start: () => verifyShipped(op, custom) }));
  const show = (text: string) => format === "text" && console.log(text);

  const files = [];
  for (const { file, start } of jobs) {
    const result = await start();
    files.push({ file, ...result });
    show(resultLines(file, summaryOf(result), result.faults));
  }
  const published = await checkPublishedAnswers();
  for (const { source, answers, faults } of published)
    show(resultLines(source, `${String(answers).padStart(3)} known answers`, faults));

  const faults = [...files, ...published].flatMap((each) => each.faults).length;
  const cases = files.reduce((sum, each) => sum + each.cases, 0);
  const alone = files.filter((each) => each.cases > 0 && each.secondOpinions.length === 0).map(({ file }) => file);
  const verdict = faults === 0 ? `Verified: ${cases} cases` : `Not verified: ${plural(faults, "fault")}`;
  show(`\n${verdict}.${alone.length > 0 ? ` No second opinion on ${printable(alone.join(", "))}.` : ""}`);
  if (format === "json")
    process.stdout.write(printableJson({ formatVersion: 1, verified: faults === 0, files, published }));
  process.exitCode = faults === 0 ? 0 : 1;
}

export function define(command: Command): void {
  addJudgeOptions(command.command("run"))
    .description("run the vectors through an adapter")
    .argument("<command...>", "the adapter's program and its arguments, after --")
    .addOption(timeoutOption("each answer of the adapter", ANSWER_SECONDS))
    .addHelpText(
      "after",
      examples("keywrap vectors run -- python3 adapter.py", "keywrap vectors run --only vectors/unwrap -- ./adapter"),
    )
    .action(run);
  command
    .command("verify")
    .description("recompute vector files by a second route, and check the published answers")
    .argument("[file...]", "vector files (default: all that the package ships)")
    .option("--custom", "the files hold cases of your own: do not compare them with the generated ones")
    .addOption(formatOption())
    .addHelpText("after", examples("keywrap vectors verify", "keywrap vectors verify vendored/unwrap.json"))
    .action(verify);
  command
    .command("generate")
    .description("write the vector files again")
    .addOption(new Option("--out <folder>", "where to write them").default(SHIPPED_FOLDER, "the package's own"))
    .addHelpText("after", examples("keywrap vectors generate --out fresh-vectors"))
    .action(generate);
}
