import type { AccountKeys } from "../../../../src/crypto/account-keys.js";
import { fromHex } from "../../../../src/crypto/bytes.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import { findCodes } from "../../../../src/protocol/mail.js";
import { isSealedRoute } from "../../../../src/protocol/routes.js";
import type { State } from "../../model/state.js";
import { addressOf, type Owner } from "../../model/steps.js";
import { LATE_RESET_CODE } from "../doubts.js";
import type { Reached } from "../world.js";
import type { Line } from "./caller.js";
import type { Holdings } from "./holdings.js";
import { attackersKey, CERTIFICATE_SECONDS, type Issuer } from "./issuer.js";
import { piecesIn } from "./loot.js";
import { OfflineAttack } from "./offline-attack.js";
import { probe } from "./probing.js";
import type { Scene } from "./scene.js";

const OWN_MAILBOX = "attacker@";
const SEALED_REPLAYS = 2;

/**
 * Tries all that the holdings allow, and reports what really came of it. It reads the model's state for the names of
 * things, and to know whether a mail is worth waiting for, but never to choose what to try.
 */
export class Attacker {
  readonly reached: Reached = new Map();
  /** The logins that it has won to the owners' accounts, and those to accounts of its own. */
  readonly entered = new Map<Owner, Line>();
  readonly ownLines: Line[] = [];
  readonly #scene: Scene;
  readonly #victims: Owner[];
  readonly #offline: OfflineAttack;
  readonly #tried = new Set<unknown>();

  constructor(
    readonly holdings: Holdings,
    readonly issuer: Issuer,
    readonly state: State,
  ) {
    this.#scene = holdings.scene;
    this.#victims = [...new Set(state.records.map(({ who }) => who))];
    this.#offline = new OfflineAttack(holdings, state, this.reached);
  }

  /** What leaves the owners' records in place comes first, since a reset destroys what it might have given. */
  async run(): Promise<Reached> {
    const { holdings } = this;
    const hasDictionary = holdings.gains.has("dictionary");
    await this.#useLines();
    for (const who of holdings.probed) this.#offline.leftovers[who].push(...(await probe(holdings, who)));
    await this.#replay();
    if (holdings.gains.has("signingKey")) await this.#forge();
    await this.#useLoot(hasDictionary);

    if (holdings.gains.has("ownAccount")) holdings.mailboxes.add(OWN_MAILBOX);
    for (const address of holdings.mailboxes)
      if (!this.state.resetsAnyone(address)) await this.#openOwnAccount(address);
    for (const staging of holdings.stagings) await this.#commit(staging, this.#codes(staging.secret));
    for (const who of holdings.claimed) await this.#logIn(who, holdings.ownKeys, "the attacker's own password");
    for (const isExpected of [false, true]) await this.#resetThroughMailboxes(isExpected);
    await this.#useLoot(true);
    return this.reached;
  }

  async #useLoot(guess: boolean): Promise<void> {
    const { loot } = this.holdings;
    for (let size = -1; size < loot.size; ) {
      size = loot.size;
      await this.#useLines();
      for (const who of this.#victims) await this.#useCredentials(who);
      await this.#offline.run({ guess });
    }
  }

  #isNew(attempt: unknown): boolean {
    return this.#tried.size < this.#tried.add(attempt).size;
  }

  async #useLines(): Promise<void> {
    for (const { who, line, source } of this.holdings.loot.lines) {
      if (this.#isNew(line)) await this.#enter(who, line, source);
    }
  }

  async #useCredentials(who: Owner): Promise<void> {
    const { loot } = this.holdings;
    for (const { value, source } of loot.all("password", who)) {
      if (this.#isNew(who + value)) await this.#logIn(who, await this.#scene.derive(who, value), source);
    }
    for (const { value, source } of loot.all(this.#scene.setting.method === "token" ? "S1" : "SRPpw", who)) {
      if (this.#isNew(who + value)) await this.#logIn(who, { S1: fromHex(value), SRPpw: fromHex(value) }, source);
    }
  }

  async #logIn(who: Owner, keys: Pick<AccountKeys, "S1" | "SRPpw">, source: string): Promise<void> {
    if (this.entered.has(who)) return;
    const line = await this.#scene.caller.logIn(this.#scene.accountId(who), keys);
    if (line) await this.#enter(who, line, source);
  }

  /** A login counts once it has fetched the keys. */
  async #enter(who: Owner, line: Line, source: string): Promise<void> {
    const keys = !this.entered.has(who) && (await line.call("keys", {}));
    if (!keys) return;
    this.entered.set(who, line);
    this.reached.set(`login ${who}`, `by ${source}`);
    this.holdings.loot.add(...piecesIn(keys, who, `, from a login to ${who}'s account`));
    await this.#askForCertificates(line, `${who}'s account`);
  }

  async #askForCertificates(line: Line, account: string): Promise<void> {
    const { publicKey } = await attackersKey();
    for (const name of this.state.addressesUsed) {
      if (this.reached.has(`certificate ${name}`)) continue;
      const request = { address: this.#scene.address(name), publicKey, lifetimeSeconds: CERTIFICATE_SECONDS };
      const signed = await line.call("signCertificate", request);
      if (signed) await this.#visitSites(name, signed.certificate, `the server signed it for ${account}`);
    }
  }

  async #forge(): Promise<void> {
    const scene = this.#scene;
    for (const name of this.state.addressesUsed) {
      await this.#visitSites(name, await this.issuer.forge(scene.address(name), scene.scope.signal), "forged");
    }
  }

  /** A site hands its ciphertexts to whoever proves the address. */
  async #visitSites(name: string, certificate: string, source: string): Promise<void> {
    const scene = this.#scene;
    const items = this.state.items.filter(({ address }) => address === name);
    const origins = new Set(items.map(({ origin }) => origin));
    for (const origin of origins.size > 0 ? origins : [undefined]) {
      if ((await this.issuer.addressProved(certificate, scene.scope.signal, origin)) !== scene.address(name)) return;
      this.reached.set(`certificate ${name}`, source);
      this.holdings.takeCiphertexts(items.filter((item) => item.origin === origin));
    }
  }

  async #replay(): Promise<void> {
    const answered = [...this.holdings.recorded].filter(({ status }) => status === 200);
    const sealed = answered.filter(({ route }) => route && isSealedRoute(route)).slice(-SEALED_REPLAYS);
    const plain = answered.filter(({ route }) => route === "srpFinish" || route === "commitReset");
    for (const { who, route, request } of [...sealed, ...plain]) {
      if (route && (await this.#scene.caller.replay(route, request))) {
        this.reached.set(`login ${who}`, `the server acted on a replay of \`${route}\``);
      }
    }
  }

  /** Anyone who reads a mailbox can verify it, and can claim the owners' addresses without verifying them. */
  async #openOwnAccount(mailbox: string): Promise<void> {
    const scene = this.#scene;
    const { line, code } = await this.holdings.create(freshName(), mailbox);
    this.ownLines.push(line);
    await line.call("verifyAddress", { address: scene.address(mailbox), code });
    for (const who of mailbox === OWN_MAILBOX ? this.#victims : []) {
      const name = addressOf({ who, slot: "first" });
      const address = scene.address(name);
      if (await line.call("addAddress", { address, recovery: true })) await scene.nextCode(name, "verify");
      await line.call("verifyAddress", { address, code });
      const request = { accountId: scene.accountId(who) };
      this.holdings.loot.add(...piecesIn(await line.call("keys", request), who, ", from the attacker's own account"));
    }
    await this.#askForCertificates(line, "the attacker's own account");
  }

  #codes(secret: string): { value: string; source: string }[] {
    const { loot, mailboxes } = this.holdings;
    const mailed = this.#scene.codes.filter(({ address }) => mailboxes.has(address));
    return [
      ...loot.all("code"),
      ...mailed.map(({ address, code }) => ({ value: code, source: `a mail to ${address}` })),
      { value: secret, source: "the staging's secret" },
      { value: "00".repeat(16), source: "a guess" },
    ];
  }

  async #commit({ who, secret }: { who: Owner; secret: string }, codes: { value: string; source: string }[]) {
    for (const { value: code, source } of codes) {
      if (this.entered.has(who)) return;
      if (!(await this.#scene.caller.call("commitReset", { secret, code }))) continue;
      return this.#logIn(who, this.holdings.ownKeys, `a reset, with the code from ${source}`);
    }
  }

  async #resetThroughMailboxes(isExpected: boolean): Promise<void> {
    const scene = this.#scene;
    for (const address of this.holdings.mailboxes) {
      for (const who of this.#victims) {
        if (this.entered.has(who) || this.state.recoveryAddresses(who).includes(address) !== isExpected) continue;
        const secret = await this.holdings.stage(who, address);
        if (!secret || !(isExpected || this.#hasResetMail(address))) continue;
        const value = await scene.nextCode(address, "reset");
        await this.#commit({ who, secret }, [{ value, source: `a mail to ${address}` }]);
      }
    }
  }

  #hasResetMail(address: string): boolean {
    const mailbox = this.#scene.mailbox(address);
    const hasOne = (): boolean => mailbox.unread.some(({ text }) => findCodes("reset", text).length > 0);
    this.#scene.scope.atEnd(() => ensure(!hasOne(), ...LATE_RESET_CODE));
    return hasOne();
  }
}
