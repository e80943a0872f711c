import { type Command, Option } from "commander";
import { DEFAULT_SAMPLES } from "../../../suites/client/checks/leading-zeros.js";
import { clientSuitePlan } from "../../../suites/client/index.js";
import { interopPlan } from "../../../suites/client/interop.js";
import { attackClientPlan } from "../../../suites/reference/attack-plan.js";
import { openHonestServer } from "../../../suites/reference/honest-server.js";
import { AdapterProcess } from "../../harness/adapters/process.js";
import { UsageError } from "../../harness/base/outcomes.js";
import type { Plan } from "../../harness/runs/plan.js";
import { together } from "../../harness/runs/together.js";
import { type DeploymentOptions, openDeployment } from "../../harness/targets/deployment.js";
import { ServerTarget } from "../../harness/targets/server-target.js";
import { type AttackOptions, runsOption } from "../attack-options.js";
import { addJudgeOptions, type JudgeOptions, judge } from "../judge.js";
import { depthOption, examples, integerBetween, timeoutOption } from "../options.js";
import { addDeploymentOptions } from "../server-options.js";

const ANSWER_SECONDS = 30;

interface ClientOptions extends JudgeOptions, AttackOptions, DeploymentOptions {
  readonly timeout: number;
  readonly jobs: number;
  readonly depth: number;
  readonly samples?: number;
  readonly server?: string;
}

function plansFor(adapter: string[], options: ClientOptions): Plan[] {
  const { timeout, jobs, samples, depth, server, start } = options;
  const connect = () => new AdapterProcess(adapter, { timeoutSeconds: timeout });
  if (server || start) {
    if (options.runs)
      throw new UsageError("--server and --start run no attack histories: use `keywrap system` for --runs.");
    const openServer = async () => ServerTarget.open(await openDeployment({ ...options, url: server }));
    return [interopPlan({ connect, openServer })];
  }
  if (options.tls || options.pin) throw new UsageError("--tls and --pin describe a server: add --server or --start.");
  const suite = clientSuitePlan({ connect, openServer: openHonestServer, jobs, samples, depth });
  return [together(suite, attackClientPlan(connect, options))];
}

export function define(command: Command): void {
  const { alone, withOp } = DEFAULT_SAMPLES;
  addJudgeOptions(command)
    .usage("[options] -- <command...>")
    .argument("<command...>", "starts the client's adapter: see spec/adapters.md")
    .addOption(timeoutOption("each answer of the adapter", ANSWER_SECONDS))
    .addOption(
      new Option("--jobs <n>", "how many adapter processes work at once").argParser(integerBetween(1, 32)).default(2),
    )
    .option(
      "--samples <n>",
      `the most logins spent waiting for leading zeros (default: ${alone}; ${withOp} if srpClient is offered)`,
      integerBetween(1, 10_000),
    )
    .addOption(depthOption())
    .addOption(runsOption("client"))
    .option("--server <url>", "run only the client/life checks, against this server");
  addDeploymentOptions(command)
    .addHelpText(
      "after",
      examples(
        "keywrap client -- python3 adapter.py",
        "keywrap client --only client/srp --verbose -- node adapter.js",
        "keywrap client --start 'python3 server.py' -- node adapter.js",
      ),
    )
    .action((adapter: string[], options: ClientOptions) => judge(plansFor(adapter, options), options));
}
