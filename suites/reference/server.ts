import { MailSink } from "../../src/harness/mail/mail-sink.js";
import { MAIL_SECONDS } from "../../src/harness/mail/mailbox.js";
import { LOOPBACK } from "../../src/harness/network/loopback.js";
import { reservePort } from "../../src/harness/network/reserved-port.js";
import { makeTestCertificate, type TestCertificate } from "../../src/harness/network/test-certificate.js";
import type { Hooks } from "../../src/harness/processes/hooks.js";
import type { Deployment } from "../../src/harness/targets/deployment.js";
import type { Discovery } from "../../src/protocol/messages.js";
import { METHODS } from "../../src/protocol/routes.js";
import { type Endpoint, type Listener, listen } from "../../src/server/listen.js";
import { type Mailer, smtpMailer } from "../../src/server/mailer.js";
import { Parts } from "../../src/server/parts.js";
import { drawSecrets, importSecrets, type StoredSecrets } from "../../src/server/secrets.js";
import { DEFAULT_SETTINGS, type Quotas } from "../../src/server/settings.js";
import { Database, IN_MEMORY } from "../../src/server/store/database.js";
import { wrapPart } from "./wrap-part.js";

export interface EmbeddedOptions {
  /** Serves https, and offers `token`. */
  readonly tls?: boolean;
  readonly discovery?: Partial<Discovery>;
  readonly quotas?: Partial<Quotas>;
  readonly mailSeconds?: number;
  /** Hooks that the suites are not given. */
  readonly withoutHooks?: readonly (keyof Hooks)[];
  /** In place of the reference's mailer. `relay` is an smtp: URL. */
  mailer?(relay: string): Mailer;
  /** In place of the reference's HTTP listener. */
  listen?(parts: Parts, endpoint: Endpoint): Promise<Listener>;
  /** Wraps or replaces parts before they serve, at the start and after each restart. */
  alter?(parts: Parts): unknown;
  /** What a kill does to the parts that ran, beyond the loss of their answers. */
  onKill?(parts: Parts): unknown;
}

// Making an RSA key takes longer than many a check, so the servers of one process share theirs.
let sharedSecrets: Promise<StoredSecrets> | undefined;
let sharedCertificate: Promise<TestCertificate> | undefined;

function dumpTables(database: Database): Buffer {
  const tables = database.all<{ name: string }>("SELECT name FROM sqlite_schema WHERE type = 'table'");
  const rows = tables.flatMap(({ name }) => database.all<object>(`SELECT * FROM "${name}"`));
  return Buffer.from(rows.map((row) => `${Object.values(row).join("|")}\n`).join(""));
}

/** Gives a function that waits for the requests that are under way. */
function trackWork({ router }: Parts): () => Promise<void> {
  const underWay = new Set<Promise<unknown>>();
  wrapPart(router, "answer", (answer) => (call) => {
    const work = answer(call);
    underWay.add(work);
    return work.finally(() => underWay.delete(work));
  });
  return async () => void (await Promise.allSettled(underWay));
}

/** The reference server in this process, behind a real socket and real SMTP, with every hook. */
export async function deployReference(options: EmbeddedOptions = {}): Promise<Deployment> {
  sharedSecrets ??= drawSecrets();
  if (options.tls) sharedCertificate ??= makeTestCertificate();
  const [stored, tls] = await Promise.all([sharedSecrets, options.tls ? sharedCertificate : undefined]);
  const sink = await MailSink.open();
  const { port, release } = await reservePort();
  const database = new Database(IN_MEMORY);
  const settings = {
    discovery: { ...DEFAULT_SETTINGS.discovery, ...(tls && { methods: [...METHODS] }), ...options.discovery },
    quotas: { ...DEFAULT_SETTINGS.quotas, ...options.quotas },
  };
  let clockOffset = 0;
  const output: string[] = [];

  async function start(): Promise<{ url: string; parts: Parts; stop(): Promise<void> }> {
    const relay = `smtp://${sink.host}:${sink.port}`;
    const mailer = options.mailer?.(relay) ?? smtpMailer(relay, "accounts@localhost");
    const clock = { now: () => Date.now() + clockOffset };
    const logFault = (error: Error): void => {
      output.push(`${error.message}: ${error.cause}`);
    };
    const parts = new Parts({ settings, database, secrets: await importSecrets(stored), mailer, clock, logFault });
    await options.alter?.(parts);
    const idle = trackWork(parts);
    const { url, close } = await (options.listen ?? listen)(parts, { host: LOOPBACK, port, tls });
    // Work that went on in this process would write behind the back of the next server.
    return {
      url,
      parts,
      stop: () =>
        close()
          .then(idle)
          .finally(() => mailer.close()),
    };
  }

  async function restart(between?: (parts: Parts) => unknown): Promise<void> {
    await running.stop();
    await between?.(running.parts);
    running = await start();
  }

  let running = await start();
  return {
    url: running.url,
    pins: tls ? [tls.pin] : [],
    sink,
    mailSeconds: options.mailSeconds ?? MAIL_SECONDS,
    hooks: {
      dump: async () => dumpTables(database),
      signingKey: async () => JSON.stringify(stored.signingKey),
      async advanceClock(seconds) {
        clockOffset += 1000 * seconds;
      },
      restart: () => restart(),
      kill: () => restart(options.onKill),
      output: async () => Buffer.from(output.join("\n")),
      ...Object.fromEntries((options.withoutHooks ?? []).map((name) => [name, undefined])),
    },
    log: () => output.at(-1) ?? "",
    async close() {
      await running.stop();
      release();
      await sink.close();
      database.close();
    },
  };
}
