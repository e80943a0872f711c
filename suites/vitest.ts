import { type Checks, settings } from "../src/crypto/arguments/objects.js";
import {
  flag,
  invalidArgument,
  listOf,
  number,
  ofType,
  optional,
  text,
  where,
} from "../src/crypto/arguments/values.js";
import { AdapterProcess, ANSWER_SECONDS } from "../src/harness/adapters/process.js";
import { type DeploymentOptions, openDeployment } from "../src/harness/targets/deployment.js";
import { ServerTarget } from "../src/harness/targets/server-target.js";
import { clientSuitePlan } from "./client/index.js";
import { planAsTests, type TestOptions } from "./plan-as-tests.js";
import { openHonestServer } from "./reference/honest-server.js";
import { serverPlan } from "./server/index.js";
import { adapterVectorsPlan } from "./vectors/index.js";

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

/** A timer that is set for longer fires at once. */
const MOST_SECONDS = Math.floor(2 ** 31 / 1000);

const seconds = number(`seconds, above 0 and at most ${MOST_SECONDS}`, (value) => value > 0 && value <= MOST_SECONDS);
const pin = where(text, "64 hex digits", (value) => /^[0-9a-f]{64}$/i.test(value));
const atLeastOne = number("1 or more", (value) => value >= 1);

const TIMED_OPTIONS: Checks<TimedOptions> = {
  only: optional(listOf(text)),
  skip: optional(listOf(text)),
  seed: optional(text),
  strict: optional(flag),
  timeout: optional(seconds),
};

const asServerOptions = settings<ServerTestOptions>({
  ...TIMED_OPTIONS,
  concurrency: optional(atLeastOne),
  depth: optional(atLeastOne),
  url: optional(text),
  start: optional(text),
  tls: optional(flag),
  pin: optional(listOf((name, value) => pin(name, value).toLowerCase())),
  allowRemote: optional(flag),
  smtpHost: optional(text),
  smtpPort: optional(
    number("a port, from 0 to 65535", (port) => Number.isInteger(port) && port >= 0 && port <= 65_535),
  ),
  mailTimeout: optional(seconds),
  dump: optional(text),
  restart: optional(ofType("a command, true or false", (value) => ["string", "boolean"].includes(typeof value))),
  advanceClock: optional(text),
  signingKey: optional(text),
});

const asAdapterOptions = settings<AdapterTestOptions>({
  ...TIMED_OPTIONS,
  command: where(listOf(text), 'a program and its arguments, as in ["node", "adapter.js"]', ([program]) =>
    Boolean(program),
  ),
});

/** Declares a test for each check of `keywrap server`. */
export function testServer(options: ServerTestOptions): void {
  const checked = asServerOptions("options", options);
  // An undefined one fails later, when the tests run: `describe.skipIf(!url)` has them declared all the same.
  if (!("url" in options || "start" in options)) throw invalidArgument("options.url or options.start must be given");
  const open = async () => ServerTarget.open(await openDeployment(checked), checked.timeout);
  planAsTests("keywrap server", serverPlan(open, checked), checked);
}

/** Declares a test for each check of `keywrap client`. */
export function testClient(options: AdapterTestOptions): void {
  const { command, timeout = ANSWER_SECONDS, ...others } = asAdapterOptions("options", options);
  const connect = () => new AdapterProcess(command, { timeoutSeconds: timeout });
  planAsTests("keywrap client", clientSuitePlan({ connect, openServer: openHonestServer }), others);
}

/** Declares a test for each check of `keywrap vectors run`. */
export function testVectors(options: AdapterTestOptions): void {
  const { command, timeout = ANSWER_SECONDS, ...others } = asAdapterOptions("options", options);
  planAsTests("keywrap vectors", adapterVectorsPlan(command, timeout), others);
}
