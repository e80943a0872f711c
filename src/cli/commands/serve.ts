import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { type Command, InvalidArgumentError, Option } from "commander";
import { messageOf, UsageError } from "../../harness/base/outcomes.js";
import { LOOPBACK } from "../../harness/network/loopback.js";
import { printable } from "../../report/printable.js";
import { systemClock } from "../../server/clock.js";
import { type Endpoint, listen } from "../../server/listen.js";
import { type Mailer, printingMailer, smtpMailer } from "../../server/mailer.js";
import { Parts } from "../../server/parts.js";
import { loadSecrets } from "../../server/secrets.js";
import { DEFAULT_SETTINGS } from "../../server/settings.js";
import { Database } from "../../server/store/database.js";
import { examples, portNumber } from "../options.js";

interface ServeOptions {
  readonly host: string;
  readonly port: number;
  readonly db: string;
  readonly secrets?: string;
  readonly issuer: string;
  readonly smtp?: string;
  readonly from?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
}

const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");

function domainName(text: string): string {
  if (/^[a-z0-9-]+(\.[a-z0-9-]+)*(:\d+)?$/.test(text)) return text;
  throw new InvalidArgumentError("It must be a domain in lower-case ASCII, such as accounts.example.");
}

function readTls({ tlsCert, tlsKey }: ServeOptions): Endpoint["tls"] {
  if (!tlsCert && !tlsKey) return undefined;
  if (!tlsCert || !tlsKey) throw new UsageError("--tls-cert and --tls-key go together.");
  try {
    const tls = { cert: readFileSync(tlsCert, "utf8"), key: readFileSync(tlsKey, "utf8") };
    createSecureContext(tls);
    return tls;
  } catch (error) {
    throw new UsageError(`Cannot use the TLS files as a PEM certificate and its key: ${messageOf(error)}`);
  }
}

function openMailer({ smtp, issuer, from = `accounts@${issuer.split(":")[0]}` }: ServeOptions): Mailer {
  const { KEYWRAP_SMTP_HOST = LOOPBACK, KEYWRAP_SMTP_PORT } = process.env;
  const relay = smtp ?? (KEYWRAP_SMTP_PORT && `${KEYWRAP_SMTP_HOST}:${KEYWRAP_SMTP_PORT}`);
  if (!relay) return printingMailer((text) => console.log(`\n${printableLines(text)}`), from);
  const url = relay.includes("://") ? relay : `smtp://${relay}`;
  // The message leaves the URL out, since it may hold a password.
  if (!/^smtps?:\/\/./.test(url) || !URL.canParse(url))
    throw new UsageError("--smtp takes smtp://HOST:PORT or smtps://…");
  return smtpMailer(url, from);
}

async function serve(options: ServeOptions): Promise<void> {
  const tls = readTls(options);
  const mailer = openMailer(options);
  const secretsFile = options.secrets ?? `${options.db}.secrets`;
  const database = new Database(options.db);
  const hasLostSecrets = !existsSync(secretsFile) && database.all("SELECT 1 FROM accounts LIMIT 1").length > 0;
  const secrets = await loadSecrets(secretsFile);
  if (hasLostSecrets) console.error(`keywrap: ${printable(secretsFile)} was missing, so the issuer has a new key.`);

  const defaults = DEFAULT_SETTINGS.discovery;
  const discovery = { ...defaults, issuer: options.issuer, methods: [...defaults.methods, ...(tls ? ["token"] : [])] };
  const logFault = (error: Error): void => console.error(printable(`${error.message}: ${messageOf(error.cause)}`));
  const settings = { ...DEFAULT_SETTINGS, discovery };
  const parts = new Parts({ settings, database, secrets, mailer, clock: systemClock, logFault });
  const listener = await listen(parts, { host: options.host, port: options.port, tls });

  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  console.log(`Listening on ${listener.url}`);
  await stopped;
  await listener.close();
  mailer.close();
  database.close();
}

export function define(command: Command): void {
  command
    .option("--host <address>", "where to listen", LOOPBACK)
    .addOption(
      new Option("--port <port>", "0 takes a free one").env("KEYWRAP_PORT").argParser(portNumber).default(8080),
    )
    .option(
      "--db <file>",
      "the SQLite file, made if it is missing",
      join(process.env.KEYWRAP_DATA_DIR ?? "", "keywrap.db"),
    )
    .option("--secrets <file>", "the signing key and the decoy secret, made if missing (default: <db>.secrets)")
    .option("--issuer <domain>", "the issuer named in certificates", domainName, DEFAULT_SETTINGS.discovery.issuer)
    .addOption(new Option("--smtp <url>", "the mail relay; without one, each mail is printed").env("KEYWRAP_SMTP_URL"))
    .option("--from <address>", "the sender of mail (default: accounts@<issuer>)")
    .addOption(new Option("--tls-cert <file>", "serve https with this PEM, and offer token").env("KEYWRAP_TLS_CERT"))
    .addOption(new Option("--tls-key <file>", "its private key, as PEM").env("KEYWRAP_TLS_KEY"))
    .addHelpText("after", examples("keywrap serve", "keywrap serve --port 9000 --smtp smtp://127.0.0.1:2525"))
    .action(serve);
}
