import { type Command, InvalidArgumentError } from "commander";
import { ENDING_SIGNALS } from "../harness/base/at-exit.js";
import { TargetLost } from "../harness/base/outcomes.js";
import { digestOf, type Shard } from "../harness/checks/selection.js";
import type { Plan } from "../harness/runs/plan.js";
import { freshSeed, runPlans } from "../harness/runs/run.js";
import { shellWords } from "../report/wording.js";
import { addDeliveryOptions, type DeliveryOptions, prepareDelivery } from "./delivery.js";
import { collect } from "./options.js";
import { withProgress } from "./progress.js";

const MOST_SHARDS = 1000;
const LINGER_MS = 1000;

/** The options of every command that gives a verdict. */
export interface JudgeOptions extends DeliveryOptions {
  readonly only?: string[];
  readonly skip?: string[];
  readonly shard?: Shard;
  readonly seed?: string;
  readonly strict?: boolean;
  readonly name?: string;
  /** Where a command has it, the command that starts the server. */
  readonly start?: string;
}

function parseShard(text: string): Shard {
  const [, index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text.trim())?.map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InvalidArgumentError(`It must be i/n, such as 2/4, with i from 1 to n and n at most ${MOST_SHARDS}.`);
}

export function addJudgeOptions(command: Command): Command {
  command
    .option("--only <pattern>", "run only this check or folder of checks; * is a wildcard; may repeat", collect)
    .option("--skip <pattern>", "leave out this check or folder of checks; may repeat", collect)
    .option("--shard <i/n>", "run one of n parts; `keywrap merge` joins their reports", parseShard)
    .option("--seed <seed>", "repeat the random choices of an earlier run")
    .option("--strict", "exit with 3 if a MUST that applies went unchecked for want of an op or a hook")
    .option("--name <name>", "what reports call the target");
  return addDeliveryOptions(command);
}

const NOT_REPEATED = /^--(only|skip|shard|seed|report|baseline|write-baseline)(=|$)/;

/** An installed package puts `keywrap` on no PATH but that of npx. */
function programWords(): string[] {
  const { npm_command: command, npm_lifecycle_script: script = "" } = process.env;
  return command === "exec" && /^\W?keywrap\b/.test(script) ? ["npx", "keywrap"] : ["keywrap"];
}

/** This command line, narrowed to one check. */
function repeatCommand(id: string, seed: string): string {
  const words = process.argv.slice(2);
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const isValueOfDropped = (i: number) => NOT_REPEATED.exec(words[i - 1] ?? "")?.[2] === "";
  const kept = words.slice(0, end).filter((word, i) => !NOT_REPEATED.test(word) && !isValueOfDropped(i));
  return shellWords([...programWords(), ...kept, "--only", id, "--seed", seed, ...words.slice(end)]);
}

/** A port that the suite chose differs from shard to shard, so the command that starts the server stands for it. */
function targetOfShard(target: string, options: JudgeOptions): string {
  const typed = JSON.stringify([process.argv, options]);
  const standIn = options.start ? ` (--start ${digestOf([options.start]).slice(0, 8)})` : "";
  return target.replace(/(?<=127\.0\.0\.1):\d+/g, (port) => (typed.includes(port) ? port : standIn));
}

/** The first signal ends the run with its results kept; a later one ends the program. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = Number.POSITIVE_INFINITY;
  for (const name of ENDING_SIGNALS) {
    process.on(name, () => {
      // Under npm or npx, one Ctrl-C arrives twice: from the terminal, and passed on.
      if (Date.now() - firstAt > LINGER_MS) process.exit(130);
      firstAt = Math.min(firstAt, Date.now());
      controller.abort(new TargetLost("The run was interrupted."));
    });
  }
  return controller.signal;
}

/** Runs the plans, prints and writes the reports, and sets the exit status. */
export async function judge(plans: readonly Plan[], options: JudgeOptions): Promise<void> {
  const deliver = prepareDelivery(options);
  const { only, skip, shard, strict, name, seed = freshSeed() } = options;
  const signal = interruption();
  const run = await withProgress({ seed, noun: "check" }, (listeners) =>
    runPlans(plans, { only, skip, shard, strict, name, seed, signal, ...listeners }),
  );
  const report = shard ? { ...run, target: targetOfShard(run.target, options) } : run;
  try {
    await deliver(report, { offered: plans.flatMap(({ checks }) => checks.map(({ id }) => id)), repeatCommand });
  } finally {
    // Work that was abandoned may hold a socket or a timer.
    setTimeout(() => process.exit(), LINGER_MS).unref();
  }
}
