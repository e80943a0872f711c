import { type Command, InvalidArgumentError, Option } from "commander";
import { attackSystemPlan } from "../../../suites/attack/system-plan.js";
import {
  DEFAULT_JOBS,
  DEFAULT_PATIENCE_SECONDS,
  type SystemOptions,
  SystemTarget,
} from "../../../suites/system/driver/target.js";
import { systemSuite } from "../../../suites/system/index.js";
import { PASSWORD_KDFS } from "../../crypto/stretch.js";
import { AdapterProcess } from "../../harness/adapters/process.js";
import { UsageError } from "../../harness/base/outcomes.js";
import { parseTargetUrl } from "../../harness/network/loopback.js";
import { plan } from "../../harness/runs/plan.js";
import { openedOnce, together } from "../../harness/runs/together.js";
import { type DeploymentOptions, openDeployment } from "../../harness/targets/deployment.js";
import { type AttackOptions, runsOption } from "../attack-options.js";
import { addJudgeOptions, type JudgeOptions, judge } from "../judge.js";
import { examples, integerBetween, timeoutOption } from "../options.js";
import { addDeploymentOptions } from "../server-options.js";

const ANSWER_SECONDS = 45;

interface OwnOptions {
  readonly timeout: number;
  readonly upstream?: readonly string[];
  readonly secondAdapter?: string;
}

type Options = JudgeOptions & AttackOptions & DeploymentOptions & SystemOptions & OwnOptions;

const UPSTREAM = /^([\w-]+)=(.+)$/;

function collectUpstream(text: string, earlier: string[] = []): string[] {
  const name = UPSTREAM.exec(text)?.[1];
  if (!name) throw new InvalidArgumentError("Give a name and a URL, such as files=http://127.0.0.1:9001.");
  if (earlier.some((each) => each.startsWith(`${name}=`))) throw new InvalidArgumentError(`The name ${name} is taken.`);
  return [...earlier, text];
}

function upstreamsOf({ upstream = [], allowRemote }: Options): Record<string, string> {
  const pairs = upstream.map((text) => UPSTREAM.exec(text) ?? []);
  return Object.fromEntries(pairs.map(([, name, url = ""]) => [name, parseTargetUrl(url, { allowRemote })]));
}

/** Commander drops the `--`, which alone tells the optional URL from the adapter's command. */
function splitOperands(operands: readonly string[]): { url?: string; adapter: string[] } {
  const dashes = process.argv.indexOf("--");
  const adapter = dashes < 0 ? [] : process.argv.slice(dashes + 1);
  const [url, ...extra] = operands.slice(0, operands.length - adapter.length);
  if (adapter.length === 0) throw new UsageError("Give the adapter's command after --: keywrap system URL -- CMD.");
  if (extra.length > 0) throw new UsageError(`Only the server's URL goes before --, and not "${extra.join(" ")}".`);
  return { url, adapter };
}

function judgeSystem(operands: string[], options: Options): Promise<void> {
  const { url, adapter } = splitOperands(operands);
  const starter = (command: string | string[]) => () =>
    new AdapterProcess(command, { timeoutSeconds: options.timeout });
  const connectSecond = options.secondAdapter === undefined ? undefined : starter(options.secondAdapter);
  const settings = { ...options, upstreams: upstreamsOf(options), connectSecond };
  const open = openedOnce(async () =>
    SystemTarget.open(await openDeployment({ ...options, url }, { hasDiscovery: false }), starter(adapter), settings),
  );
  return judge([together(plan(systemSuite, open), attackSystemPlan(open, options))], options);
}

export function define(command: Command): void {
  addDeploymentOptions(command)
    .usage("[options] [url] -- <command...>")
    .argument("[url -- command...]", "the server's base URL, and what starts the client's adapter: see spec/system.md")
    .addOption(timeoutOption("each answer of the adapter", ANSWER_SECONDS))
    .addOption(
      new Option("--patience <seconds>", "how long rate limits may put one op off")
        .argParser(integerBetween(1, 86_400))
        .default(DEFAULT_PATIENCE_SECONDS),
    )
    .addOption(
      new Option("--jobs <n>", "how many checks run at once, each with an adapter process")
        .argParser(integerBetween(1, 64))
        .default(DEFAULT_JOBS),
    )
    .option(
      "--proxy-port <port>",
      "a fixed port for the proxy; checks then run one at a time",
      integerBetween(1, 65_535),
    )
    .option("--upstream <name=url>", "a further host of the system, to be watched too; may repeat", collectUpstream)
    .option("--second-adapter <command>", "a shell command that starts an adapter for the ops which the client lacks")
    .addOption(runsOption("system"))
    .option("--rewrite-host", "send the server its own name as Host, and not the proxy's")
    .option("--method <method>", "for a client of this protocol: the login method (default: the first it declares)")
    .addOption(new Option("--wrap <form>", "likewise, the form of WSUK").choices(["hmac", "bare"]))
    .addOption(new Option("--kdf <kdf>", "likewise, the KDF (default: the client's own)").choices(PASSWORD_KDFS));
  addJudgeOptions(command)
    .addHelpText(
      "after",
      examples(
        "keywrap system http://127.0.0.1:8080 -- node adapter.js",
        'keywrap system --start "python3 server.py" --kdf test -- python3 adapter.py',
      ),
    )
    .action(judgeSystem);
}
