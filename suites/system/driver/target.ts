import schema from "../../../spec/schemas/system-adapter.schema.json" with { type: "json" };
import type { WrapForm } from "../../../src/crypto/wrap.js";
import { Adapter } from "../../../src/harness/adapters/adapter.js";
import { AdapterPool } from "../../../src/harness/adapters/pool.js";
import type { AdapterTransport } from "../../../src/harness/adapters/process.js";
import { UsageError } from "../../../src/harness/base/outcomes.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import type { Finding } from "../../../src/harness/checks/findings.js";
import type { Session } from "../../../src/harness/checks/runner.js";
import { isListening } from "../../../src/harness/network/endpoint.js";
import { type ProxyOptions, RecordingProxy } from "../../../src/harness/network/recording-proxy.js";
import { makeTestCertificate } from "../../../src/harness/network/test-certificate.js";
import type { Deployment } from "../../../src/harness/targets/deployment.js";
import { Clients, type SystemAdapter } from "./clients.js";
import { CodeHistory } from "./codes.js";
import { Driver } from "./driver.js";
import { Line, type System } from "./line.js";
import type { SystemOps } from "./ops.js";
import { describeTraits, requiredOps, type SystemHello, traitsOf } from "./traits.js";

export const DEFAULT_JOBS = 2;
export const DEFAULT_PATIENCE_SECONDS = 120;

/** The flags of `keywrap system`. */
export interface SystemOptions {
  readonly jobs?: number;
  readonly patience?: number;
  readonly proxyPort?: number;
  readonly rewriteHost?: boolean;
  readonly method?: string;
  readonly wrap?: WrapForm;
  readonly kdf?: string;
  /** The base URLs of further hosts, by name. */
  readonly upstreams?: Readonly<Record<string, string>>;
  /** Starts the adapter for the ops that the client under test lacks. */
  readonly connectSecond?: Connect;
}

type Connect = () => AdapterTransport;
type Pool = AdapterPool<SystemOps, SystemHello>;

function choose(flag: string, wanted: string | undefined, declared: readonly string[]): string {
  const chosen = wanted ?? declared[0] ?? "";
  if (!wanted || declared.includes(wanted)) return chosen;
  throw new UsageError(`${flag} ${wanted} is not among those that the adapter declares: ${declared.join(", ")}.`);
}

async function requireListening(url: string): Promise<void> {
  if (!(await isListening(url))) throw new UsageError(`Nothing listens at ${url}.`);
}

async function settle([own, second]: readonly [Pool, Pool?], deployment: Deployment, options: SystemOptions) {
  const { kdf, patience = DEFAULT_PATIENCE_SECONDS, proxyPort: port, rewriteHost, upstreams = {} } = options;
  const { declared } = own.first;
  const traits = traitsOf(declared, second?.first.declared);
  const unwatched = traits.hosts.find((name) => !Object.hasOwn(upstreams, name));
  if (unwatched) throw new UsageError(`The adapter declares the host "${unwatched}". Add --upstream ${unwatched}=URL.`);
  for (const url of Object.values(upstreams)) await requireListening(url);
  const method = choose("--method", options.method, declared.methods);
  const wrap = choose("--wrap", options.wrap, declared.wraps) === "bare" ? "bare" : "hmac";
  const certificate = traits.tls || method === "token" ? await makeTestCertificate() : undefined;
  const trust = certificate && { pins: [certificate.pin], certificate: certificate.cert };
  const signedFor = traits.signsServerUrl && { serverUrl: deployment.url };
  const deviceSettings = { method, wrap, ...(kdf && { kdf, floor: kdf }), ...trust, ...signedFor } as const;
  const system: System = {
    deployment,
    traits,
    deviceSettings,
    patienceSeconds: patience,
    hostsReached: new Set(),
    heeded: new Map(),
  };
  return { system, proxyOptions: { pins: deployment.pins, certificate, port, rewriteHost, upstreams } };
}

/** A client with its server, open for checks that take a `Driver`. */
export class SystemTarget implements Session<Driver> {
  /** For what they offer. A check leases its own. */
  readonly clients: Clients;
  readonly #codeHistory = new CodeHistory();
  readonly #proxies: RecordingProxy[] = [];
  /** They stay open between checks, because a client may keep a connection, and a server may know only one port. */
  readonly #idle: RecordingProxy[] = [];
  readonly #closings: Promise<void>[] = [];

  private constructor(
    readonly system: System,
    readonly concurrency: number,
    readonly pools: readonly [own: Pool, second?: Pool],
    readonly connects: readonly [own: Connect, second?: Connect],
    readonly proxyOptions: ProxyOptions,
  ) {
    this.clients = this.#clientsOf(pools[0].first, pools[1]?.first);
  }

  /** Takes the deployment over. */
  static async open(deployment: Deployment, connect: Connect, options: SystemOptions = {}): Promise<SystemTarget> {
    const { connectSecond } = options;
    const jobs = options.proxyPort ? 1 : (options.jobs ?? DEFAULT_JOBS);
    const opened: Pool[] = [];
    const openPool = async (start: Connect): Promise<Pool> => {
      const pool = await AdapterPool.open<SystemOps, SystemHello>(start, jobs, { schema });
      opened.push(pool);
      return pool;
    };
    try {
      await requireListening(deployment.url);
      const pools = [await openPool(connect), connectSecond && (await openPool(connectSecond))] as const;
      const { system, proxyOptions } = await settle(pools, deployment, options);
      const target = new SystemTarget(system, jobs, pools, [connect, connectSecond], proxyOptions);
      target.#idle.push(await target.#openProxy());
      return target;
    } catch (error) {
      await Promise.all(opened.map((pool) => pool.close()));
      await deployment.close();
      throw error;
    }
  }

  get target(): string {
    return this.clients.own.target;
  }

  /** A driver with an empty recording of its own, until `scope.signal` aborts. */
  async contextFor(scope: CheckScope): Promise<Driver> {
    const proxy = this.#idle.pop() ?? (await this.#openProxy());
    proxy.clear();
    scope.signal.addEventListener("abort", () => this.#idle.push(proxy), { once: true });
    const [own, second] = this.pools;
    const clients = this.#clientsOf(own.lease(scope.signal), second?.lease(scope.signal));
    return new Driver(new Line(this.system, clients, proxy, scope), this.#codeHistory, () =>
      this.#ownLine(proxy, scope),
    );
  }

  findings(): Finding[] {
    const { traits, deployment } = this.system;
    const further = Object.entries(this.proxyOptions.upstreams ?? {}).map(([name, url]) => `${url} (${name})`);
    return [describeTraits(traits, [deployment.url, ...further], this.clients.secondOps)];
  }

  async close(): Promise<void> {
    await Promise.all([...this.pools.map((pool) => pool?.close()), ...this.#closings]);
    await Promise.all(this.#proxies.map((proxy) => proxy.close()));
    await this.system.deployment.close();
  }

  #clientsOf(own: SystemAdapter, second?: SystemAdapter): Clients {
    return new Clients(own, second, requiredOps(this.system.traits));
  }

  async #openProxy(): Promise<RecordingProxy> {
    const proxy = await RecordingProxy.open(this.system.deployment.url, this.proxyOptions);
    this.#proxies.push(proxy);
    return proxy;
  }

  /** New processes and, unless its port is fixed, a new proxy: devices of earlier checks may still be syncing. */
  async #ownLine(shared: RecordingProxy, scope: CheckScope): Promise<Line> {
    const untilTheEnd = <Held extends { close(): Promise<void> }>(held: Held): Held => {
      const close = () => this.#closings.push(held.close());
      if (scope.signal.aborted) close();
      else scope.signal.addEventListener("abort", close, { once: true });
      return held;
    };
    const start = async (connect: Connect) =>
      untilTheEnd(await Adapter.open<SystemOps, SystemHello>(connect(), { schema }));
    const [own, second] = this.connects;
    const clients = this.#clientsOf(await start(own), second && (await start(second)));
    const proxy = this.proxyOptions.port ? shared : untilTheEnd(await this.#openProxy());
    proxy.clear();
    return new Line(this.system, clients, proxy, scope);
  }
}
