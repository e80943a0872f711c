import { createHash, randomBytes, randomInt } from "node:crypto";
import type { CodePurpose } from "../../../system/driver/ops.js";
import { type Fields, type Habits, roundsOf } from "./habits.js";

export interface ToyAccount {
  readonly id: string;
  readonly address: string;
  record: { salt?: string; rounds?: string; verifier: string; wrapped?: string };
  recovery?: { verifier: string; wrapped?: string };
  RUK: string;
  unverified?: MailedCode;
  readonly items: Record<string, Fields>;
}

export interface MailedCode {
  readonly digest: string;
  tries: number;
}

/** The answer is status 403. */
export class No extends Error {}

export function demand(condition: unknown): asserts condition {
  if (!condition) throw new No();
}

const draw = (): string => randomBytes(16).toString("hex");
const TRIES = 3;

export const ROUTES = [
  ...["params", "create", "verify", "login", "confirm", "keys", "change", "forgot", "reset", "delete"],
  ...["put", "get", "setRecovery", "getRecovery", "recover"],
] as const;

/** Each of `ROUTES` is a method, and a mutant may replace any method. */
export class ToyServer {
  readonly accounts = new Map<string, ToyAccount>();
  readonly sessions = new Map<string, { account: ToyAccount; awaited?: MailedCode }>();
  readonly resets = new Map<string, { account?: ToyAccount; code: MailedCode; record: Fields }>();

  constructor(
    readonly habits: Habits,
    readonly send: (to: string, purpose: CodePurpose, code: string) => void,
  ) {}

  params({ id = "" }: Fields): Fields {
    const { salt = this.digest(id).slice(0, 32), rounds = String(roundsOf(this.habits)) } =
      this.accounts.get(id)?.record ?? {};
    return { salt, rounds };
  }

  create({ id = "", address = "", ...record }: Fields): Fields {
    const { accountId, verify } = this.habits.system ?? {};
    demand(!this.accounts.has(id) && (accountId === "username") !== id.includes("@"));
    const unverified = verify === "none" ? undefined : this.mail(address, "verify");
    this.accounts.set(id, { id, address, record: this.recordOf(record), RUK: draw(), unverified, items: {} });
    return {};
  }

  verify(fields: Fields): Fields {
    const account =
      this.habits.system?.verify === "before-login" ? this.accounts.get(fields.id ?? "") : this.accountOf(fields);
    demand(account && this.isRight(account.unverified, fields.code));
    account.unverified = undefined;
    return {};
  }

  login({ id = "", proof }: Fields): Fields {
    const account = this.accounts.get(id);
    demand(
      account && this.proves(account, proof) && !(account.unverified && this.habits.system?.verify === "before-login"),
    );
    const awaited = this.habits.confirmsLogins && !account.unverified ? this.mail(account.address, "login") : undefined;
    return { ...this.open(account, awaited), confirm: awaited && "yes" };
  }

  confirm({ session = "", code }: Fields): Fields {
    const waiting = this.sessions.get(session);
    demand(waiting && this.isRight(waiting.awaited, code));
    waiting.awaited = undefined;
    return {};
  }

  keys(fields: Fields): Fields {
    const { record, RUK, unverified } = this.accountOf(fields);
    demand(!unverified);
    return { wrapped: record.wrapped, RUK };
  }

  change(fields: Fields): Fields {
    const account = this.accountOf(fields);
    demand(!this.habits.system?.asksOldPassword || this.proves(account, fields.oldProof));
    this.install(account, fields);
    return this.open(account);
  }

  forgot({ id = "", address = "", ...record }: Fields): Fields {
    const named = this.accounts.get(id);
    const account = named?.address === address ? named : undefined;
    demand(
      (account || this.habits.mailsAnyAddress) && "proof" in record !== (this.habits.system?.reset === "code-first"),
    );
    const ticket = draw();
    this.resets.set(ticket, { account, code: this.mail(address, "reset"), record });
    return { ticket };
  }

  reset({ ticket = "", code, ...record }: Fields): Fields {
    const asked = this.resets.get(ticket);
    demand(
      asked?.account &&
        this.isRight(asked.code, code) &&
        "proof" in record === (this.habits.system?.reset === "code-first"),
    );
    this.install(asked.account, { ...asked.record, ...record });
    asked.account.recovery = undefined;
    return {};
  }

  delete(fields: Fields): Fields {
    const account = this.accountOf(fields);
    this.accounts.delete(account.id);
    this.endSessions(account);
    return {};
  }

  put({ name = "", version, ciphertext, ...fields }: Fields): Fields {
    this.accountOf(fields).items[name] = { version, ciphertext };
    return {};
  }

  get(fields: Fields): Fields {
    const item = this.accountOf(fields).items[fields.name ?? ""];
    demand(item);
    return item;
  }

  setRecovery(fields: Fields): Fields {
    this.accountOf(fields).recovery = { verifier: this.digest(fields.recoveryProof), wrapped: fields.wrapped };
    return {};
  }

  getRecovery(fields: Fields): Fields {
    return { wrapped: this.recovering(fields).recovery?.wrapped };
  }

  recover(fields: Fields): Fields {
    this.install(this.recovering(fields), fields);
    return {};
  }

  digest(secret = ""): string {
    return createHash("sha256").update(secret).digest("hex");
  }

  recordOf({ salt, rounds, proof, wrapped }: Fields): ToyAccount["record"] {
    return { salt, rounds, verifier: this.digest(proof), wrapped };
  }

  proves({ record }: ToyAccount, proof?: string): boolean {
    return record.verifier === this.digest(proof);
  }

  recovering({ id = "", recoveryProof }: Fields): ToyAccount {
    const account = this.accounts.get(id);
    demand(account?.recovery?.verifier === this.digest(recoveryProof));
    return account;
  }

  accountOf({ session = "" }: Fields): ToyAccount {
    const { account, awaited } = this.sessions.get(session) ?? {};
    demand(account && !awaited);
    return account;
  }

  open(account: ToyAccount, awaited?: MailedCode): Fields {
    const session = draw();
    this.sessions.set(session, { account, awaited });
    return { session };
  }

  install(account: ToyAccount, record: Fields): void {
    account.record = this.recordOf(record);
    this.endSessions(account);
    this.endResets(account);
  }

  endSessions(account: ToyAccount): void {
    for (const [session, entry] of this.sessions) if (entry.account === account) this.sessions.delete(session);
  }

  endResets(account: ToyAccount): void {
    for (const [ticket, entry] of this.resets) if (entry.account === account) this.resets.delete(ticket);
  }

  drawCode(_purpose: CodePurpose, _address: string): string {
    return this.habits.shortCodes ? String(randomInt(1_000_000)).padStart(6, "0") : draw();
  }

  mail(address: string, purpose: CodePurpose): MailedCode {
    const code = this.drawCode(purpose, address);
    this.send(address, purpose, code);
    return { digest: this.digest(code), tries: TRIES };
  }

  isRight(mailed: MailedCode | undefined, code?: string): boolean {
    return mailed !== undefined && mailed.tries-- > 0 && mailed.digest === this.digest(code);
  }

  dump(): Buffer {
    return Buffer.from(JSON.stringify([...this.accounts.values()]));
  }
}
