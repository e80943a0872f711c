import { SeededRandom } from "../../../../../src/harness/base/seeded-random.js";
import { restart } from "../../../../shared/model/events.js";
import { againstUseOf } from "../../../../shared/model/grants.js";
import { perform } from "../../../../shared/model/predict.js";
import type { Request } from "../../../../shared/model/requests.js";
import type { Moment } from "../../../../shared/model/rule.js";
import {
  emptyState,
  type GrantKind,
  type Password,
  type ServerState,
  type Terms,
} from "../../../../shared/model/state.js";
import type { GlobalStep, History, Step } from "../steps.js";

export type Kind = Password["kind"];

export interface Offer {
  readonly terms: Terms;
  readonly kinds: readonly Kind[];
}

/** A grant that some step may have given. `password` is the one that goes with it. */
export interface Given {
  readonly name: string;
  readonly kind: GrantKind;
  readonly accountId: string;
  readonly address?: string;
  readonly password?: Password;
}

/** All that a history has said of one account ID. */
export interface Mentions {
  readonly passwords: Password[];
  readonly addresses: Set<string>;
}

/** Writes a history. It plays each step on the model, to know what a server that keeps everything would have. */
export class Script {
  readonly random: SeededRandom;
  readonly state: ServerState;
  readonly steps: Step[] = [];
  readonly given: Given[] = [];
  readonly mentions = new Map<string, Mentions>();
  readonly kind: Kind;
  /** One of these follows each request, until they run out. */
  afterEachRequest: GlobalStep[] = [];
  readonly #counts = new Map<string, number>();
  readonly #ownersLogins = new Map<string, string>();
  #seconds = 0;

  constructor(
    readonly offer: Offer,
    readonly seed: string,
    kind?: Kind,
  ) {
    this.random = new SeededRandom(seed, "script");
    this.state = emptyState(offer.terms);
    this.kind = kind ?? (offer.kinds.includes("token") ? "token" : "srp");
  }

  get history(): History {
    return { seed: this.seed, steps: this.steps };
  }

  get #moment(): Moment {
    return { state: this.state, at: { from: this.#seconds, to: this.#seconds } };
  }

  newName(what: string): string {
    return `${what} ${this.#count(what)}`;
  }

  newPassword(kind = this.kind): Password {
    return { number: this.#count("password"), kind };
  }

  passwordOf(accountId: string): Password {
    return (
      this.state.accounts[accountId]?.password ?? this.mentions.get(accountId)?.passwords.at(-1) ?? this.newPassword()
    );
  }

  /** Whether every conforming server still takes it. */
  isSure(name: string): boolean {
    const grant = this.state.grants[name];
    return Boolean(grant && !grant.spent && !againstUseOf(this.#moment, grant).some(Boolean));
  }

  /** Whether some conforming server does. */
  mayWork(name: string): boolean {
    const grant = this.state.grants[name];
    return Boolean(grant && !grant.spent && againstUseOf(this.#moment, grant).every((each) => !each || each.optional));
  }

  send(request: Request): void {
    this.steps.push(request);
    this.#play(request);
    const next = this.afterEachRequest.shift();
    if (next) this.happen(next);
  }

  race(first: Request, second: Request, offset: number): void {
    this.steps.push({ act: "race", rivals: [first, second], offset });
    for (const request of [first, second]) this.#play(request);
  }

  happen(step: GlobalStep): void {
    this.steps.push(step);
    if (step.act === "crash") for (const request of step.during) this.#play(request);
    if (step.act === "wait") this.#seconds += step.seconds;
    else restart(this.state);
  }

  /** Gives the new login's name. */
  logIn(accountId: string, password = this.passwordOf(accountId)): string {
    const gives = this.newName("login");
    this.steps.push({ act: "logIn", accountId, password, gives });
    this.#play({ act: "tokenFinish", accountId, password, gives });
    return gives;
  }

  /** The login in which the account's owner acts. It is renewed when it may have ended. */
  loginOf(accountId: string): string {
    const kept = this.#ownersLogins.get(accountId);
    const login = kept && this.isSure(kept) ? kept : this.logIn(accountId);
    this.#ownersLogins.set(accountId, login);
    return login;
  }

  #count(what: string): number {
    const number = (this.#counts.get(what) ?? 0) + 1;
    this.#counts.set(what, number);
    return number;
  }

  #play(request: Request): void {
    const used = "login" in request ? request.login : "handshake" in request ? request.handshake : undefined;
    const accountId =
      "accountId" in request ? request.accountId : this.given.find(({ name }) => name === used)?.accountId;
    if (accountId) this.#note(accountId, request);
    if (used === undefined || used in this.state.grants) perform(this.#moment, request);
  }

  #note(accountId: string, request: Request): void {
    const mentions = this.mentions.get(accountId) ?? { passwords: [], addresses: new Set() };
    this.mentions.set(accountId, mentions);
    const address = "address" in request ? request.address : undefined;
    const password = "password" in request ? request.password : this.state.accounts[accountId]?.password;
    const kind = GIVES[request.act];
    if (address) mentions.addresses.add(address);
    if (password && STORES_RECORD.includes(request.act) && !mentions.passwords.includes(password)) {
      mentions.passwords.push(password);
    }
    if (kind && "gives" in request) this.given.push({ name: request.gives, kind, accountId, address, password });
  }
}

const STORES_RECORD = ["create", "changePassword", "stageReset"];
const GIVES: Partial<Record<Request["act"], GrantKind>> = {
  create: "code",
  addAddress: "code",
  srpStart: "handshake",
  srpFinish: "login",
  tokenFinish: "login",
  stageReset: "staging",
};
