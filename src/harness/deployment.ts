import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SUITE_SMTP_PORT } from "../protocol/mail.js";
import { atExit } from "./at-exit.js";
import { MailSink } from "./mail/mail-sink.js";
import { MAIL_SECONDS } from "./mail/mailbox.js";
import { freePort, LOOPBACK, parseTargetUrl } from "./network/loopback.js";
import { makeTestCertificate } from "./network/test-certificate.js";
import { CouldNotRun, UsageError } from "./outcomes.js";
import { type Hooks, runHook } from "./processes/hooks.js";
import { cameUp, endpointOf, Launcher } from "./processes/launcher.js";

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
  close(): Promise<void>;
}

function requireConsistent({ url, start, tls, restart }: DeploymentOptions): void {
  if (!url && !start) throw new UsageError("Give the server's URL, or --start with a command that starts it.");
  if (tls && (!start || url?.startsWith("http:"))) throw new UsageError("--tls needs --start, and no http URL.");
  if (restart === true && !start) throw new UsageError("--restart needs a command, unless --start is given.");
}

function commandHooks(
  options: DeploymentOptions,
  url: string,
  env: Record<string, string>,
  launcher?: Launcher,
): Hooks {
  const { dump, restart, advanceClock, signingKey } = options;
  const hooks: Hooks = {};
  if (dump) hooks.dump = () => runHook("--dump", dump, env);
  if (signingKey) hooks.signingKey = async () => String(await runHook("--signing-key", signingKey, env));
  if (advanceClock) {
    hooks.advanceClock = async (seconds) =>
      void (await runHook("--advance-clock", advanceClock, { ...env, KEYWRAP_SECONDS: String(seconds) }));
  }
  if (launcher) hooks.output = () => launcher.output();
  if (restart === true && launcher) {
    hooks.restart = () => launcher.restart();
    hooks.kill = () => launcher.kill();
  }
  if (typeof restart === "string") {
    hooks.restart = async () => {
      await runHook("--restart", restart, env);
      if (!(await cameUp(url))) throw new CouldNotRun("The server did not listen again after the --restart hook.");
    };
  }
  return hooks;
}

/** A folder for the started server, with a new TLS certificate if one is wanted. */
async function furnish(folder: string, tls?: boolean): Promise<{ env: Record<string, string>; pins: string[] }> {
  const env = { KEYWRAP_DATA_DIR: folder };
  if (!tls) return { env, pins: [] };
  const { cert, key, pin } = await makeTestCertificate();
  const files = { KEYWRAP_TLS_CERT: join(folder, "tls-cert.pem"), KEYWRAP_TLS_KEY: join(folder, "tls-key.pem") };
  writeFileSync(files.KEYWRAP_TLS_CERT, cert);
  writeFileSync(files.KEYWRAP_TLS_KEY, key);
  return { env: { ...env, ...files }, pins: [pin] };
}

export async function openDeployment(options: DeploymentOptions): Promise<Deployment> {
  requireConsistent(options);
  const { start, tls, smtpHost, smtpPort = start ? 0 : SUITE_SMTP_PORT, mailTimeout = MAIL_SECONDS } = options;
  const typedUrl = options.url && parseTargetUrl(options.url, { ...options, tls: tls || Boolean(options.pin?.length) });
  const sink = await MailSink.open({ host: smtpHost, port: smtpPort });
  const folder = start && mkdtempSync(join(tmpdir(), "keywrap-"));
  const removeFolder = () => folder && rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  const cancelRemoval = atExit(removeFolder);
  let launcher: Launcher | undefined;
  const close = async (): Promise<void> => {
    await launcher?.stop();
    await sink.close();
    cancelRemoval();
    removeFolder();
  };
  try {
    const url = typedUrl || `${tls ? "https" : "http"}://${LOOPBACK}:${await freePort()}`;
    const port = String(endpointOf(url).port);
    const furnished = folder ? await furnish(folder, tls) : undefined;
    const mail = { KEYWRAP_SMTP_HOST: sink.host, KEYWRAP_SMTP_PORT: String(sink.port) };
    const env = { KEYWRAP_URL: url, KEYWRAP_PORT: port, PORT: port, ...mail, ...furnished?.env };
    launcher = start ? new Launcher(start, url, env) : undefined;
    await launcher?.start();
    const pins = [...(options.pin ?? []), ...(furnished?.pins ?? [])];
    const hooks = commandHooks(options, url, env, launcher);
    return { url, pins, sink, mailSeconds: mailTimeout, hooks, log: () => launcher?.log ?? "", close };
  } catch (error) {
    await close();
    throw error instanceof CouldNotRun ? new UsageError(error.message) : error;
  }
}
