import { AdapterProcess, ANSWER_SECONDS } from "../src/harness/adapter-process.js";
import { type DeploymentOptions, openDeployment } from "../src/harness/deployment.js";
import { ServerTarget } from "../src/harness/server-target.js";
import { clientSuitePlan } from "./client/index.js";
import { planAsTests, type TestOptions } from "./plan-as-tests.js";
import { openHonestServer } from "./reference/honest-server.js";
import { serverPlan } from "./server/index.js";
import { adapterVectorsPlan } from "./vectors/suite.js";

interface TimedOptions extends TestOptions {
  /** How long to wait for each answer, in seconds. */
  readonly timeout?: number;
}

export interface ServerTestOptions extends TimedOptions, DeploymentOptions {
  /** How many checks run at once. */
  readonly concurrency?: number;
  /** Searches this many times as far. */
  readonly depth?: number;
}

export interface AdapterTestOptions extends TimedOptions {
  /** The adapter's program and its arguments. */
  readonly command: readonly string[];
}

function commandOf({ command }: AdapterTestOptions): readonly string[] {
  if (Array.isArray(command) && command.length > 0) return command;
  throw new TypeError('`command` must list the adapter\'s program and its arguments, as in ["node", "adapter.js"].');
}

/** Declares a test for each check of `keywrap server`. */
export function testServer(options: ServerTestOptions): void {
  const open = async () => ServerTarget.open(await openDeployment(options), options.timeout);
  planAsTests("keywrap server", serverPlan(open, options), options);
}

/** Declares a test for each check of `keywrap client`. */
export function testClient(options: AdapterTestOptions): void {
  const command = commandOf(options);
  const connect = () => new AdapterProcess(command, { timeoutSeconds: options.timeout ?? ANSWER_SECONDS });
  planAsTests("keywrap client", clientSuitePlan({ connect, openServer: openHonestServer }), options);
}

/** Declares a test for each check of `keywrap vectors run`. */
export function testVectors(options: AdapterTestOptions): void {
  planAsTests("keywrap vectors", adapterVectorsPlan(commandOf(options), options.timeout ?? ANSWER_SECONDS), options);
}
