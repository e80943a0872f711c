import { KINDS } from "../../../../shared/model/grants.js";
import { GUESS } from "../../../../shared/model/requests.js";
import { GRANT_KINDS, type GrantKind, recoveryAddressesOf } from "../../../../shared/model/state.js";
import type { History, Step } from "../steps.js";
import type { Given, Mentions, Script } from "./script.js";

/** Servers limit wrong passwords, and may count a handshake that has ended as one. */
const MOST_OLD_PASSWORDS = 1;
const MOST_ENDED_HANDSHAKES = 2;
const MOST_DECOY_STAGINGS = 2;

export interface SweepOptions {
  /** Tries these alone, and not the account itself. */
  readonly only?: readonly GrantKind[];
  /** Nobody knows how a race or a crash came out, and mail may still be under way. */
  readonly isOutcomeOpen?: boolean;
}

/** The oldest, and then the newest. */
const ends = <Item>(items: readonly Item[], count: number): Item[] =>
  items.length > count ? [...items.slice(0, 1), ...items.slice(1 - count)] : [...items];

/** The steps that try everything of one account. A use spends a grant, so the dead come first, and a commit last. */
class Sweep {
  constructor(
    readonly script: Script,
    readonly accountId: string,
    readonly mentions: Mentions,
    readonly options: SweepOptions,
  ) {}

  *steps(): Iterable<Step> {
    const { only } = this.options;
    const tries = (kind: GrantKind): boolean => only?.includes(kind) ?? true;
    const login = only?.includes("code") ? this.script.loginOf(this.accountId) : this.script.newName("login");
    if (tries("login")) yield* this.#logins();
    if (tries("handshake")) yield* this.#handshakes();
    if (!only) yield* [...this.#passwords(login), ...this.#account(login)];
    if (tries("code")) yield* this.#codes(login);
    if (tries("staging")) yield* this.#stagings();
  }

  #given(kind: GrantKind): { dead: Given[]; live: Given[] } {
    const all = this.script.given.filter((each) => each.accountId === this.accountId && each.kind === kind);
    const live = all.filter(({ name }) => this.script.mayWork(name));
    return { dead: all.filter((each) => !live.includes(each)), live };
  }

  #everyRoute(login: string): Step[] {
    const { script, accountId } = this;
    const [address = "", last = address] = ends([...this.mentions.addresses], 2);
    const password = script.passwordOf(accountId);
    return [
      ...(["keys", "listAddresses", "logout", "deleteAccount"] as const).map((act) => ({ act, login })),
      { act: "changePassword", login, previous: password, password },
      { act: "addAddress", login, address: "e@", recovery: true, gives: script.newName("code") },
      { act: "verifyAddress", login, address: last, code: GUESS },
      { act: "markAddress", login, address, recovery: true },
      { act: "removeAddress", login, address: last },
      { act: "signCertificate", login, address },
    ];
  }

  *#logins(): Iterable<Step> {
    const { dead, live } = this.#given("login");
    for (const [index, { name: login }] of dead.entries()) {
      // The first refusal may clear a login away, so each starts at another route.
      const routes = this.script.random.rotate(this.#everyRoute(login));
      if (this.options.isOutcomeOpen) yield { act: "keys", login };
      else yield* routes.slice(0, index === 0 ? undefined : 1);
    }
    // A number is forgotten in a restart or a race, if at all.
    const isShaken = this.script.steps.some(({ act }) => ["restart", "crash", "race"].includes(act));
    for (const [index, { name: login }] of live.entries()) {
      if (isShaken) yield { act: "replay", login };
      yield { act: "keys", login };
      if (index === 1 && !this.options.only) yield { act: "listAddresses", login };
    }
  }

  *#handshakes(): Iterable<Step> {
    const { dead, live } = this.#given("handshake");
    const current = this.script.passwordOf(this.accountId);
    const unspent = dead.filter(({ name }) => !this.script.state.grants[name]?.spent);
    const spent = dead.filter((each) => !unspent.includes(each));
    for (const [index, given] of [...ends(unspent, MOST_ENDED_HANDSHAKES), ...spent, ...live].entries()) {
      const stale = given.password?.kind === "srp" ? given.password : undefined;
      // A server that looks the record up at the finish would take the current password on an old handshake.
      const password = current.kind === "srp" && (!stale || index === 1) ? current : stale;
      const gives = this.script.newName("login");
      if (!password) continue;
      yield { act: "srpFinish", handshake: given.name, password, stale, gives };
      if (this.options.isOutcomeOpen) yield { act: "keys", login: gives };
    }
  }

  /** Whichever is the current one gives `login`. */
  *#passwords(gives: string): Iterable<Step> {
    const { accountId, options } = this;
    const current = this.script.passwordOf(accountId);
    const others = this.mentions.passwords.filter((password) => password !== current);
    // One that the account once had is likelier to work than one that was only staged.
    const staged = this.script.given.flatMap(({ kind, password }) => (kind === "staging" ? password : []));
    const ranked = others.toSorted((a, b) => Number(staged.includes(b)) - Number(staged.includes(a)));
    const tried = options.isOutcomeOpen ? others : ranked.slice(-MOST_OLD_PASSWORDS);
    for (const password of [...tried, current]) yield { act: "logIn", accountId, password, gives };
  }

  *#account(login: string): Iterable<Step> {
    const { accountId, script } = this;
    const addresses = [...this.mentions.addresses];
    if (script.passwordOf(accountId).kind === "token" && !this.options.isOutcomeOpen)
      yield { act: "tokenStart", accountId };
    yield { act: "keys", login };
    yield { act: "listAddresses", login };
    if (this.options.isOutcomeOpen) return;
    const account = script.state.accounts[accountId];
    const vouched = addresses.filter((address) => account?.addresses[address]?.verified);
    for (const address of addresses) {
      if (!vouched.includes(address) || address === vouched.at(-1)) yield { act: "signCertificate", login, address };
    }
    const recovery = recoveryAddressesOf(account);
    const barred = addresses.filter((address) => !recovery.includes(address));
    const hasRoom = this.#given("staging").live.length < KINDS.staging.kept;
    const real = hasRoom ? script.random.rotate(recovery).slice(0, 1) : [];
    for (const address of [...ends(barred, MOST_DECOY_STAGINGS), ...real]) {
      const gives = script.newName("staging");
      yield { act: "stageReset", accountId, address, password: script.passwordOf(accountId), gives };
    }
  }

  *#codes(login: string): Iterable<Step> {
    const { dead, live } = this.#given("code");
    // The newest code of an address is the one that has to work.
    for (const { name: code, address = "" } of [...dead, ...live.toReversed()]) {
      yield { act: "verifyAddress", login, address, code };
    }
    if (live.length > 0) yield { act: "listAddresses", login };
    if (this.script.state.accounts[this.accountId]?.active === false) yield { act: "keys", login };
  }

  *#stagings(): Iterable<Step> {
    const { accountId, script } = this;
    const { dead, live } = this.#given("staging");
    for (const { name } of dead) {
      const isDecoy = !this.options.isOutcomeOpen && !script.state.grants[name]?.staged;
      yield { act: "commitReset", secret: name, code: isDecoy ? GUESS : name };
    }
    // One commit ends the others. The oldest that has to be kept is the likeliest to be lost.
    const sure = live.filter(({ name }) => !script.state.grants[name]?.superseded);
    const chosen = sure.length > 0 ? script.random.pick([...sure.slice(0, 1), ...sure]) : undefined;
    if (!chosen?.password) return;
    const gives = script.newName("login");
    yield { act: "commitReset", secret: chosen.name, code: chosen.name };
    if (chosen.password.kind === "token") yield { act: "tokenStart", accountId };
    yield { act: "logIn", accountId, password: chosen.password, gives };
    yield { act: "keys", login: gives };
  }
}

/** Ends a history by trying all that was ever issued: what should live works, and what should be dead is refused. */
export function sweep(script: Script, options: SweepOptions = {}): History {
  for (const [accountId, mentions] of script.mentions) {
    const steps = [...new Sweep(script, accountId, mentions, options).steps()];
    script.steps.push(...steps);
  }
  return script.history;
}

export const kindsOnOffer = ({ kinds }: Script["offer"]): GrantKind[] =>
  GRANT_KINDS.filter((kind) => kind !== "handshake" || kinds.includes("srp"));
