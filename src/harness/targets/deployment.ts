import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SUITE_SMTP_PORT } from "../../protocol/mail.js";
import { atExit } from "../base/at-exit.js";
import { CouldNotRun, UsageError } from "../base/outcomes.js";
import { MailSink } from "../mail/mail-sink.js";
import { MAIL_SECONDS } from "../mail/mailbox.js";
import { endpointOf } from "../network/endpoint.js";
import { LOOPBACK, parseTargetUrl } from "../network/loopback.js";
import { type ReservedPort, reservePort } from "../network/reserved-port.js";
import { makeTestCertificate } from "../network/test-certificate.js";
import { type Hooks, runHook, runSilentHook } from "../processes/hooks.js";
import { Launcher } from "../processes/launcher.js";
import { Readiness } from "../processes/readiness.js";
import { restartHook } from "../processes/restart-hook.js";

/** Where a server is, or how to start it. Each has a flag of the same name. */
export interface DeploymentOptions {
  readonly url?: string;
  readonly start?: string;
  readonly tls?: boolean;
  readonly pin?: readonly string[];
  readonly allowRemote?: boolean;
  readonly smtpHost?: string;
  readonly smtpPort?: number;
  readonly mailTimeout?: number;
  readonly dump?: string;
  /** `true` restarts what `start` started. */
  readonly restart?: string | boolean;
  readonly advanceClock?: string;
  readonly signingKey?: string;
}

/** A running server of any wire protocol, with the sink that gets its mail. */
export interface Deployment {
  readonly url: string;
  /** Trusted in place of a certificate chain. */
  readonly pins: readonly string[];
  readonly sink: MailSink;
  readonly mailSeconds: number;
  readonly hooks: Hooks;
  /** The end of what the server printed, if the suite started it. */
  log(): string;
  /** If it did: the function that this gives waits for a silence, and gives what the server has printed from now on. */
  watchOutput?(): () => Promise<string>;
  close(): Promise<void>;
}

function requireConsistent({ url, start, tls, restart }: DeploymentOptions): void {
  if (!url && !start) throw new UsageError("Give the server's URL, or --start with a command that starts it.");
  if (tls && (!start || url?.startsWith("http:"))) throw new UsageError("--tls needs --start, and no http URL.");
  if (restart === true && !start) throw new UsageError("--restart needs a command, unless --start is given.");
}

function commandHooks(
  options: DeploymentOptions,
  readiness: Readiness,
  env: Record<string, string>,
  launcher?: Launcher,
): Hooks {
  const { dump, restart, advanceClock, signingKey } = options;
  const hooks: Hooks = {};
  if (dump) hooks.dump = () => runHook("--dump", dump, env);
  if (signingKey) hooks.signingKey = async () => String(await runHook("--signing-key", signingKey, env));
  if (advanceClock) {
    hooks.advanceClock = (seconds) =>
      runSilentHook("--advance-clock", advanceClock, { ...env, KEYWRAP_SECONDS: String(seconds) });
  }
  if (launcher) hooks.output = () => launcher.output.whole();
  if (restart === true && launcher) {
    hooks.restart = () => launcher.restart();
    hooks.kill = () => launcher.kill();
  }
  if (typeof restart === "string") hooks.restart = restartHook(restart, env, readiness, launcher);
  return hooks;
}

/** A folder for the started server, with a new TLS certificate if one is wanted. */
async function furnish(
  folder: string,
  url: string,
  tls?: boolean,
): Promise<{ env: Record<string, string>; pins: string[] }> {
  const env = { KEYWRAP_DATA_DIR: folder };
  if (!tls) return { env, pins: [] };
  const { cert, key, pin } = await makeTestCertificate({ host: endpointOf(url).host });
  const files = { KEYWRAP_TLS_CERT: join(folder, "tls-cert.pem"), KEYWRAP_TLS_KEY: join(folder, "tls-key.pem") };
  writeFileSync(files.KEYWRAP_TLS_CERT, cert);
  writeFileSync(files.KEYWRAP_TLS_KEY, key);
  return { env: { ...env, ...files }, pins: [pin] };
}

/** `hasDiscovery` is false for a server of any protocol. */
export async function openDeployment(options: DeploymentOptions, { hasDiscovery = true } = {}): Promise<Deployment> {
  requireConsistent(options);
  const { start, tls, smtpHost, smtpPort = start ? 0 : SUITE_SMTP_PORT, mailTimeout = MAIL_SECONDS } = options;
  const typedUrl = options.url && parseTargetUrl(options.url, { ...options, tls: tls || Boolean(options.pin?.length) });
  const sink = await MailSink.open({ host: smtpHost, port: smtpPort });
  const folder = start && mkdtempSync(join(tmpdir(), "keywrap-"));
  const removeFolder = () => folder && rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  const cancelRemoval = atExit(removeFolder);
  let launcher: Launcher | undefined;
  let reserved: ReservedPort | undefined;
  const close = async (): Promise<void> => {
    await launcher?.close();
    reserved?.release();
    await sink.close();
    cancelRemoval();
    removeFolder();
  };
  try {
    if (!typedUrl) reserved = await reservePort();
    const url = typedUrl || `${tls ? "https" : "http"}://${LOOPBACK}:${reserved?.port}`;
    const port = String(endpointOf(url).port);
    const furnished = folder ? await furnish(folder, url, tls) : undefined;
    const mail = { KEYWRAP_SMTP_HOST: sink.host, KEYWRAP_SMTP_PORT: String(sink.port) };
    const env = { KEYWRAP_URL: url, KEYWRAP_PORT: port, PORT: port, ...mail, ...furnished?.env };
    const pins = [...(options.pin ?? []), ...(furnished?.pins ?? [])];
    const readiness = new Readiness(url, pins, hasDiscovery);
    launcher = start ? new Launcher(start, env, readiness) : undefined;
    await (launcher ? launcher.start() : readiness.awaitRunning());
    const hooks = commandHooks(options, readiness, env, launcher);
    const watchOutput = launcher?.output.watch.bind(launcher.output);
    return { url, pins, sink, mailSeconds: mailTimeout, hooks, log: () => launcher?.log ?? "", watchOutput, close };
  } catch (error) {
    await close();
    throw error instanceof CouldNotRun ? new UsageError(error.message) : error;
  }
}
