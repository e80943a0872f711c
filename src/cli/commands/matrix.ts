import { Command } from "commander";
import { interopPlan } from "../../../suites/client/interop.js";
import { AdapterProcess, ANSWER_SECONDS } from "../../harness/adapters/process.js";
import { UsageError } from "../../harness/base/outcomes.js";
import { pairPlan } from "../../harness/runs/matrix.js";
import { type DeploymentOptions, openDeployment } from "../../harness/targets/deployment.js";
import { ServerTarget } from "../../harness/targets/server-target.js";
import { applySettings, readConfig, type Settings } from "../config.js";
import { addJudgeOptions, type JudgeOptions, judge } from "../judge.js";
import { examples, timeoutOption } from "../options.js";
import { addDeploymentOptions } from "../server-options.js";

const SHELL = process.platform === "win32" ? ["cmd.exe", "/c"] : ["/bin/sh", "-c"];

function deploymentOf(settings: Settings, place: string): DeploymentOptions {
  const flags = addDeploymentOptions(new Command().option("--url <url>"));
  applySettings(flags, settings, place);
  const deployment = flags.opts<DeploymentOptions>();
  if (!deployment.url && !deployment.start) throw new UsageError(`${place} needs "url" or "start".`);
  return deployment;
}

function matrix(options: JudgeOptions & { readonly timeout: number }): Promise<void> {
  const { config: file, timeout: timeoutSeconds } = options;
  if (file === undefined) throw new UsageError("Give --config with a file that lists the servers and the clients.");
  const { servers = {}, clients = {} } = readConfig(file);
  const plans = Object.entries(clients).flatMap(([client, { command }]) =>
    Object.entries(servers).map(([server, settings]) => {
      const deployment = deploymentOf(settings, `${file}: servers.${server}`);
      const words = typeof command === "string" ? [...SHELL, command] : command;
      const connect = () => new AdapterProcess(words, { timeoutSeconds });
      const openServer = async () => ServerTarget.open(await openDeployment(deployment));
      return pairPlan(client, server, interopPlan({ connect, openServer }));
    }),
  );
  if (plans.length === 0) throw new UsageError(`${file} needs an entry under "servers" and one under "clients".`);
  const name = `${Object.keys(clients).join(", ")} against ${Object.keys(servers).join(", ")}`;
  return judge(plans, { name, ...options });
}

export function define(command: Command): void {
  addJudgeOptions(command)
    .addOption(timeoutOption("each answer of an adapter", ANSWER_SECONDS))
    .addHelpText(
      "after",
      examples(
        "keywrap matrix --config matrix.json --report matrix.html",
        "keywrap matrix --config matrix.json --only 'matrix/python+*'",
      ),
    )
    .action(matrix);
}
