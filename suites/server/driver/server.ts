import { SRP_METHODS, type SrpMethod } from "../../../src/crypto/srp.js";
import { CouldNotRun, DoesNotApply, setUp } from "../../../src/harness/base/outcomes.js";
import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import { type Check, type CheckInfo, type CheckScope, check } from "../../../src/harness/checks/check.js";
import { freshAddress, Mailbox } from "../../../src/harness/mail/mailbox.js";
import { type Hooks, needHook } from "../../../src/harness/processes/hooks.js";
import type { ServerTarget } from "../../../src/harness/targets/server-target.js";
import type { AddressEntry, Discovery } from "../../../src/protocol/messages.js";
import { METHODS, type Method } from "../../../src/protocol/routes.js";
import { AccountAt, type AccountOptions } from "./account.js";

import { Api } from "./api.js";
import { drawPassword, type Password, type PasswordOptions } from "./password.js";

export type Account = AccountAt<Server>;

/** The server under test, as one check sees it. */
export class Server {
  readonly api: Api;
  readonly random: SeededRandom;
  /** How many requests a check that runs alone may have under way. */
  readonly concurrency: number;
  /** 1 by default. A check that samples or searches does this many times its usual work. */
  readonly depth: number;

  constructor(
    readonly target: ServerTarget,
    readonly scope: CheckScope,
    { concurrency = 1, depth = 1 } = {},
  ) {
    this.concurrency = concurrency;
    this.depth = depth;
    this.api = new Api(target, scope);
    this.random = scope.random;
  }

  get discovery(): Discovery {
    return this.target.discovery;
  }

  /** Those on offer, the one for ordinary use first. */
  get methods(): [Method, ...Method[]] {
    const [first, ...rest] = METHODS.filter((method) => this.discovery.methods.includes(method));
    if (!first) throw new CouldNotRun("Discovery lists no method that this suite knows.");
    return [first, ...rest];
  }

  need<Name extends Method>(...methods: Name[]): Name {
    const offered = methods.find((method) => this.discovery.methods.includes(method));
    if (offered) return offered;
    throw new DoesNotApply(
      `The server does not offer ${methods.join(" or ")}. To have it checked, list it in discovery.`,
    );
  }

  needSrp(): SrpMethod {
    return this.need(...SRP_METHODS);
  }

  needHook<Name extends keyof Hooks>(name: Name): NonNullable<Hooks[Name]> {
    return needHook(this.target.hooks, name);
  }

  newPassword(options: PasswordOptions = {}): Password {
    return drawPassword(this.random, { ...options, method: options.method ?? this.methods[0] });
  }

  newMailbox(address = freshAddress()): Mailbox {
    return new Mailbox(address, this.target.deployment, this.scope);
  }

  /** One that the server has not heard of yet. */
  draftAccount(options?: AccountOptions): Account {
    return new AccountAt(this, options);
  }

  /** Logged in, with its code unused. */
  pendingAccount(options?: AccountOptions): Promise<{ account: Account; code: string }> {
    return setUp("make a pending account", async () => {
      const account = this.draftAccount(options);
      const code = await account.create();
      await account.renewLogin();
      return { account, code };
    });
  }

  /** Active, and logged in. */
  newAccount(options?: AccountOptions): Promise<Account> {
    return setUp("make an account", async () => {
      const account = this.draftAccount(options);
      return account.activate(await account.create());
    });
  }

  /** With an address for recovery, one that is only verified, and one that is only marked. */
  async accountWithAddresses(): Promise<{ account: Account; addresses: AddressEntry[] }> {
    const account = await this.newAccount();
    await account.addVerified(false);
    await account.addUnverified();
    return { account, addresses: await account.addresses() };
  }

  /** For the rest of a check that times requests or lets them race: see `MailSink.slowDownUntil`. */
  slowMail(): void {
    this.target.deployment.sink.slowDownUntil(this.scope.signal);
  }

  /** Judges that no further mail comes: once a later mail has arrived, and again when the run ends. */
  async onceMailHasSettled(assertion: () => void): Promise<void> {
    await setUp("have a later mail sent", () => this.draftAccount().create());
    assertion();
    this.scope.atEnd(assertion);
  }
}

export type ServerCheck = Check<Server>;

export const serverCheck = (id: string, info: Omit<CheckInfo, "id">, run: ServerCheck["run"]): ServerCheck =>
  check(id, info, run);
