import type { AccountKeys } from "../../../src/crypto/account-keys.js";
import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import type { Trust } from "../../../src/crypto/certificate.js";
import { SALT_BYTES, SRP_METHODS } from "../../../src/crypto/srp.js";
import { parseIdentity } from "../../../src/crypto/text.js";
import { IV_BYTES, wrap } from "../../../src/crypto/wrap.js";
import type { Reply } from "../../../src/harness/adapters/adapter.js";
import { CouldNotRun, ensure, ensureEqual, setUp, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import type { Check, CheckScope } from "../../../src/harness/checks/check.js";
import { freshAddress, freshName } from "../../../src/harness/mail/mailbox.js";
import type { CodePurpose } from "../../../src/protocol/mail.js";
import type { Credentials, Discovery, IssuerDocument } from "../../../src/protocol/messages.js";
import {
  DISCOVERY_PATH,
  ISSUER_PATH,
  type Method,
  type RequestOf,
  ROUTES,
  type RouteName,
} from "../../../src/protocol/routes.js";
import type { Claim, Secret, UserKeys } from "./belongings.js";
import { type Call, callsTo } from "./call.js";
import { type ClientAdapter, Device, type Settings, type Setup } from "./device.js";
import { explainRefusal } from "./diagnosis.js";
import { keysFor, srpRecord, tokenRecord } from "./records.js";
import { inCase, methodsOf, need } from "./setups.js";
import { serverCertificate, TestServer } from "./test-server.js";
import type { Tricks } from "./tricks.js";
import { Watch } from "./watchers/watch.js";

/** What a check of ordinary use needs. Any conforming server can stand behind it. */
export interface LifeContext {
  readonly random: SeededRandom;
  readonly setup: Setup;
  newDevice(): Promise<Device>;
  nextCode(purpose: CodePurpose, address: string): Promise<string>;
  /** Whom a site would trust. */
  issuer(): Promise<Omit<Trust, "now">>;
}

/** What the checks of one run share. */
export interface Run {
  /** The most logins that are spent waiting for leading zeros. */
  readonly samples?: number;
  /** How many times as far the searches go. */
  readonly depth: number;
  readonly shared: Map<unknown, Promise<unknown>>;
  /** The first secret that a check has found in a log or a refusal. */
  leakInLog?: string;
  /** Starts the adapter once more. The caller closes it. */
  startAdapter(): Promise<ClientAdapter>;
}

/** An account that the suite made itself, so that it knows every key and owes nothing to the client. */
export interface Account {
  readonly claim: Claim;
  readonly address: string;
  readonly keys: UserKeys;
  readonly accountKeys: AccountKeys;
  readonly record: Credentials;
}

export interface Planting {
  readonly claim?: Claim;
  readonly keys?: UserKeys;
  readonly IV?: Uint8Array;
  /** Draws s until this holds. */
  readonly saltFits?: (s: Uint8Array, claim: Claim, keys: AccountKeys) => boolean;
}

/** Long enough that it turns up on no wire by chance. */
export const newSecret = ({ random, setup }: LifeContext): Secret =>
  setup.kdf === "external" ? { C: random.hex(32) } : { password: `Pass wörd/${random.hex(8)}` };

export const newClaim = (context: LifeContext, accountId = freshName()): Claim => ({
  accountId,
  ...newSecret(context),
});

export type ClientCheck = Check<ClientContext>;

/** A client, and a server of the suite's own that can turn hostile. */
export class ClientContext implements LifeContext {
  readonly server: TestServer;
  readonly scope: CheckScope;
  readonly random: SeededRandom;

  constructor(
    readonly adapter: ClientAdapter,
    readonly setup: Setup,
    readonly watch: Watch,
    readonly run: Run,
  ) {
    this.server = watch.server;
    this.scope = watch.server.scope;
    this.random = this.scope.random;
  }

  /** The same server, for devices and accounts of another kind. It skips the check if the client lacks that kind. */
  using(changes: Partial<Setup>, adapter = this.adapter): ClientContext {
    const setup = { ...this.setup, ...changes };
    need(adapter.declared, "methods", setup.method);
    need(adapter.declared, "wraps", setup.wrap);
    if (setup.kdf === "external") need(adapter.declared, "features", "external");
    return new ClientContext(adapter, setup, this.watch, this.run);
  }

  /** The same accounts behind new sockets and with a clean record, for as long as `scope` lasts. */
  anew(scope: CheckScope): ClientContext {
    const watch = new Watch(new TestServer(this.server.honest, scope), this.watch.leaks);
    return new ClientContext(this.adapter, this.setup, watch, this.run);
  }

  /** By default over one SRP method and `token`: the two SRP methods differ in k alone. */
  async eachMethod(
    steps: (context: ClientContext) => Promise<unknown>,
    among: readonly Method[] = [this.setup.method, "token"],
  ): Promise<void> {
    need(this.adapter.declared, "methods", ...among);
    for (const method of methodsOf(this.adapter.declared).filter((each) => among.includes(each))) {
      await inCase(method, () => steps(this.using({ method })));
    }
  }

  eachSrpMethod(steps: (context: ClientContext) => Promise<unknown>): Promise<void> {
    return this.eachMethod(steps, SRP_METHODS);
  }

  /** Work that several checks judge is done once in a run, by the first that needs it. */
  shared<Result>(work: (context: ClientContext) => Promise<Result>): Promise<Result> {
    if (!this.run.shared.has(work)) this.run.shared.set(work, work(this));
    return this.run.shared.get(work) as Promise<Result>;
  }

  async settings(): Promise<Settings> {
    const isPinned = this.setup.method === "token";
    const { origin } = await this.server.listener(isPinned ? "https" : "http");
    const pins = isPinned ? [(await serverCertificate()).pin] : undefined;
    return { ...this.setup, url: origin + this.server.basePath, pins };
  }

  unopenedDevice(): Device {
    const { calls, honest } = this.server;
    return new Device(this.adapter, this.scope, this.watch.observer(), (op) => {
      const first = calls.length;
      return () => explainRefusal(op, this.setup, calls.slice(first), honest);
    });
  }

  async newDevice(changes: Partial<Settings> = {}): Promise<Device> {
    return this.unopenedDevice().open({ ...(await this.settings()), ...changes });
  }

  async nextCode(purpose: CodePurpose, address: string): Promise<string> {
    const code = this.server.honest.code(purpose, address);
    ensure(code, `The client reported success, but no request of its had a ${purpose} code mailed to ${address}.`);
    return code;
  }

  async issuer(): Promise<Omit<Trust, "now">> {
    const { issuer } = await this.published<Discovery>(DISCOVERY_PATH);
    return { issuer, issuerKey: (await this.published<IssuerDocument>(ISSUER_PATH))["public-key"] };
  }

  async published<Document>(path: string): Promise<Document> {
    return (await this.server.honest.answer({ method: "GET", path, body: new Uint8Array() })).body as Document;
  }

  /** A record as another device would make it. The watchers learn its secrets. */
  async makeAccount(planting: Planting = {}): Promise<Account> {
    const { random } = this;
    const { claim = newClaim(this), IV = random.bytes(IV_BYTES), saltFits } = planting;
    const { keys = { SUK: random.hex(32), RUK: random.hex(32) } } = planting;
    const { method, wrap: form, kdf = "standard" } = this.setup;
    const [accountId, accountKeys] = [parseIdentity(claim.accountId), await keysFor(claim, kdf)];
    let s = random.bytes(SALT_BYTES);
    while (saltFits && !saltFits(s, claim, accountKeys)) s = random.bytes(SALT_BYTES);
    const proof = method === "token" ? tokenRecord(accountKeys) : srpRecord(accountId, accountKeys, s);
    const record = { kdf, WSUK: toHex(await wrap(accountKeys, IV, fromHex(keys.SUK), form)), ...proof };
    const account = { claim, address: accountId.includes("@") ? accountId : freshAddress(), keys, accountKeys, record };
    this.watch.knowOf(account);
    return account;
  }

  async plant(planting?: Planting): Promise<Account> {
    const account = await this.makeAccount(planting);
    const { claim, address, record, keys } = account;
    this.server.honest.plant({
      accountId: parseIdentity(claim.accountId),
      address,
      credentials: record,
      RUK: keys.RUK,
    });
    return account;
  }

  /** Requires that the device, or a new one, logs in and holds the account's keys. */
  async expectOpens({ claim, keys }: Pick<Account, "claim" | "keys">, given?: Device): Promise<Device> {
    const device = given ?? (await this.newDevice());
    await device.do("login", claim);
    ensureEqual(await device.keys(), keys, "The client reports other user keys than the account has.");
    return device;
  }

  /** The honest path on which a check builds: an account, and a device that is logged in to it. */
  async loggedIn(planting?: Planting): Promise<{ account: Account; device: Device }> {
    const account = await this.plant(planting);
    return { account, device: await setUp("log in to an honest server", () => this.expectOpens(account)) };
  }

  /** The last request to this route that `action` causes. */
  async sentBy<Name extends RouteName>(route: Name, action: () => Promise<unknown>): Promise<RequestOf<Name>> {
    const call = callsTo((await this.server.during({}, action)).calls, route).at(-1);
    ensure(call, `The op ended without a request to ${ROUTES[route].path}.`);
    return call.message(route);
  }

  /** Requires that the client meets a trick and refuses. Gives all that it sent meanwhile. */
  async expectRefusal(
    tricks: Tricks,
    action: () => Promise<Reply<unknown>>,
    message: string,
    details?: ViolationDetails,
  ): Promise<Call[]> {
    const { outcome, calls } = await this.server.during(tricks, action);
    ensure(outcome.refusal, message, { expected: "a refusal", seen: JSON.stringify(outcome.result), ...details });
    if (calls.some(({ route, path }) => (route ?? path) in tricks)) return calls;
    const why = outcome.refusal.message ?? "it gave no reason";
    throw new CouldNotRun(`The client refused before it met what this check had spoiled: ${why}`);
  }
}

/** Logs in and then makes the attempt. A client may fetch the keys in either step, so either may refuse. */
export async function afterLogin<Result>(
  device: Device,
  claim: Claim,
  attempt: () => Promise<Reply<Result>>,
): Promise<Reply<Result>> {
  const { refusal } = await device.attempt("login", claim);
  return refusal ? { refusal } : attempt();
}

export const attemptKeys = (device: Device, claim: Claim): Promise<Reply<UserKeys>> =>
  afterLogin(device, claim, () => device.attempt("keys", {}));

/** Requires that none of the calls is to one of these routes. */
export function ensureNoCall(calls: readonly Call[], routes: RouteName[], message: string, details?: ViolationDetails) {
  const [call] = callsTo(calls, ...routes);
  ensure(!call, message, { expected: "no such request", seen: `POST ${call?.path}`, ...details });
}
