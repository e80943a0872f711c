import { parseJson } from "../../src/crypto/bytes.js";
import { Adapter } from "../../src/harness/adapters/adapter.js";
import type { AdapterTransport } from "../../src/harness/adapters/process.js";
import { CouldNotRun, Skip, TargetLost } from "../../src/harness/base/outcomes.js";
import type { Check, CheckScope } from "../../src/harness/checks/check.js";
import { Mailbox } from "../../src/harness/mail/mailbox.js";
import { NoAnswer } from "../../src/harness/network/http-client.js";
import { RecordingProxy } from "../../src/harness/network/recording-proxy.js";
import { type Plan, plan } from "../../src/harness/runs/plan.js";
import type { ServerTarget } from "../../src/harness/targets/server-target.js";
import { ISSUER_PATH, ROUTES } from "../../src/protocol/routes.js";
import { parseMessage } from "../../src/protocol/validate.js";
import { lifeChecks } from "./checks/life.js";
import type { LifeContext } from "./driver/context.js";
import {
  type ClientAdapter,
  Device,
  OPTIONAL_OPS,
  type Ops,
  REQUIRED_OPS,
  type Settings,
  type Setup,
} from "./driver/device.js";
import { inCase, methodsOf, wrapsOf } from "./driver/setups.js";

interface Pairing {
  readonly adapter: ClientAdapter;
  readonly server: ServerTarget;
  readonly scope: CheckScope;
}

function commonSetups({ adapter, server }: Pairing): Setup[] {
  const { methods, wraps, kdfs } = server.discovery;
  const kdf = kdfs.includes("test") ? "test" : "standard";
  // Without TLS there is nothing to pin.
  const usable = methods.filter((method) => method !== "token" || server.http.pin);
  const setups = methodsOf(adapter.declared)
    .filter((method) => usable.includes(method))
    .flatMap((method) => wrapsOf(adapter.declared).map((wrap): Setup => ({ method, wrap, kdf, floor: kdf })))
    .filter(({ wrap }) => wraps.includes(wrap));
  if (setups.length > 0) return setups;
  const offer = `methods: ${usable.join(", ") || "none without TLS"}; wraps: ${wraps.join(", ")}`;
  throw new Skip("feature", `The client has no method and wrap in common with the server (${offer}).`);
}

async function settingsFor({ server, scope }: Pairing, setup: Setup): Promise<Settings> {
  const { url, pins } = server.deployment;
  if (setup.method === "token") return { ...setup, url, pins: [server.http.pin ?? ""] };
  if (pins.length === 0) return { ...setup, url };
  // An SRP client need not know pins, so it reaches a server that only a pin vouches for through loopback.
  const relay = await RecordingProxy.open(url, { pins, rewriteHost: true });
  scope.signal.addEventListener("abort", () => void relay.close());
  return { ...setup, url: relay.url };
}

async function lifeContext(pairing: Pairing, setup: Setup): Promise<LifeContext> {
  const { adapter, server, scope } = pairing;
  const settings = await settingsFor(pairing, setup);
  const mailboxes = new Map<string, Mailbox>();
  return {
    random: scope.random,
    setup,
    newDevice: () => new Device(adapter, scope).open(settings),
    nextCode(purpose, address) {
      const mailbox = mailboxes.get(address) ?? new Mailbox(address, server.deployment, scope);
      mailboxes.set(address, mailbox);
      return mailbox.nextCode(purpose);
    },
    async issuer() {
      const { body } = await server.send({ method: "GET", path: ISSUER_PATH }, scope.signal);
      const refuse = (fault: string) => new CouldNotRun(`The server's ${ISSUER_PATH} is malformed: ${fault}.`);
      const document = parseMessage("IssuerDocument", parseJson(body), refuse);
      return { issuer: server.discovery.issuer, issuerKey: document["public-key"] };
    },
  };
}

/** An adapter says `refused` for a server that it could not reach too, and that is no verdict on the client. */
async function requireAnswering({ server, scope }: Pairing): Promise<void> {
  await server.send({ method: "POST", path: ROUTES.create.path, body: "{}" }, scope.signal).catch((error) => {
    throw error instanceof NoAnswer ? new TargetLost(`The server does not answer. ${error.message}`) : error;
  });
}

const overEverySetup = (check: Check<LifeContext>): Check<Pairing> => ({
  ...check,
  // Either side may be at fault here.
  hint: "Run `keywrap client` and `keywrap server` on the two alone: they tell which one to change.",
  async run(pairing) {
    const names: string[] = [];
    for (const setup of commonSetups(pairing)) {
      const name = `${setup.method} and ${setup.wrap}`;
      await inCase(name, async () => check.run(await lifeContext(pairing, setup))).catch(async (error) => {
        await requireAnswering(pairing);
        throw error;
      });
      names.push(name);
    }
    return `With ${names.join("; ")}.`;
  },
});

export interface InteropOptions {
  /** Starts the client's adapter. */
  connect(): AdapterTransport;
  /** The plan closes what this opens. */
  openServer(): Promise<ServerTarget>;
}

/** The `client/life` checks between a client and a given server, over every method and wrap that both declare. */
export function interopPlan({ connect, openServer }: InteropOptions): Plan {
  return plan({ checks: lifeChecks.map(overEverySetup) }, async () => {
    const adapter = await Adapter.open<Ops>(connect(), { requiredOps: REQUIRED_OPS, optionalOps: OPTIONAL_OPS });
    const server = await openServer().catch(async (error) => {
      await adapter.close();
      throw error;
    });
    return {
      target: `${adapter.target} with ${server.deployment.url}`,
      // While one check waits for mail, another works.
      concurrency: 2,
      contextFor: (scope) => ({ adapter, server, scope }),
      close: () => adapter.close().finally(() => server.close()),
    };
  });
}
