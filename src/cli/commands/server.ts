import type { Command } from "commander";
import { attackServerPlan } from "../../../suites/reference/attack-plan.js";
import { DEFAULT_CONCURRENCY, serverPlan } from "../../../suites/server/index.js";
import { openedOnce, together } from "../../harness/runs/together.js";
import { type DeploymentOptions, openDeployment } from "../../harness/targets/deployment.js";
import { REQUEST_SECONDS, ServerTarget } from "../../harness/targets/server-target.js";
import { type AttackOptions, runsOption } from "../attack-options.js";
import { addJudgeOptions, type JudgeOptions, judge } from "../judge.js";
import { depthOption, examples, integerBetween, timeoutOption } from "../options.js";
import { addDeploymentOptions } from "../server-options.js";

type ServerOptions = JudgeOptions &
  AttackOptions &
  DeploymentOptions & { readonly timeout: number; readonly concurrency: number; readonly depth: number };

function judgeServer(url: string | undefined, options: ServerOptions): Promise<void> {
  const open = openedOnce(async () => ServerTarget.open(await openDeployment({ ...options, url }), options.timeout));
  return judge([together(serverPlan(open, options), attackServerPlan(open, options))], options);
}

export function define(command: Command): void {
  addJudgeOptions(addDeploymentOptions(command.argument("[url]", "the server's base URL; optional with --start")))
    .addOption(timeoutOption("each answer", REQUEST_SECONDS))
    .option("--concurrency <checks>", "how many checks run at once", integerBetween(1, 256), DEFAULT_CONCURRENCY)
    .addOption(depthOption())
    .addOption(runsOption("server"))
    .addHelpText(
      "after",
      examples("keywrap server http://127.0.0.1:8080", "keywrap server --start 'python3 server.py' --only server/srp"),
    )
    .action(judgeServer);
}
