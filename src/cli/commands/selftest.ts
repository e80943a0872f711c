import type { Command } from "commander";
import { selftestPlans } from "../../../suites/evidence/selftest/plans.js";
import { type AttackOptions, runsOption } from "../attack-options.js";
import { addJudgeOptions, type JudgeOptions, judge } from "../judge.js";
import { examples } from "../options.js";

export function define(command: Command): void {
  addJudgeOptions(command)
    .addOption(runsOption("selftest"))
    .addHelpText("after", examples("keywrap selftest", "keywrap selftest --only server/srp --verbose"))
    .action((options: JudgeOptions & AttackOptions) => judge(selftestPlans(options), options));
}
