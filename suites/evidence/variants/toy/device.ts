import type { Category } from "../../../../src/crypto/domain-keys.js";
import { post, refusal } from "./connection.js";
import type { Fields, Habits } from "./habits.js";
import { type Derived, keyFrom, ToyKeys } from "./keys.js";

type Named = "accountId" | "address" | "code" | "email" | "origin" | "name" | "data" | "ciphertext" | "recoveryKey";
export type ToyRequest = Readonly<Record<Named, string>> & {
  readonly category: Category;
  readonly password?: string;
  readonly oldPassword?: string;
};

export const DEVICE_OPS = [
  ...[
    "create",
    "verifyAddress",
    "login",
    "confirmLogin",
    "changePassword",
    "stageReset",
    "commitReset",
    "deleteAccount",
  ],
  ...["keys", "encrypt", "decrypt", "store", "read", "makeRecoveryKey", "recover"],
] as const;

/** A client of the toy's server. Each of `DEVICE_OPS` is a method, and a mutant may replace any method. */
export class ToyDevice {
  readonly crypto: ToyKeys;
  id = "";
  session?: string;
  derived?: Derived;
  #ticket?: string;
  #keys?: { SUK: string; RUK: string };
  readonly #versions = new Map<string, number>();

  /** A further host, if there is one, keeps the items. */
  constructor(
    readonly habits: Habits,
    readonly url: string,
    readonly itemsUrl = url,
  ) {
    this.crypto = new ToyKeys(habits);
  }

  async create({ accountId, address, password }: ToyRequest): Promise<void> {
    this.id = accountId;
    await this.post("create", { address, ...this.newRecord(password) });
  }

  verifyAddress({ code }: ToyRequest): Promise<Fields> {
    return this.post("verify", { code });
  }

  async login({ accountId, password = "" }: ToyRequest): Promise<{ confirm: boolean }> {
    [this.id, this.session, this.#keys] = [accountId, undefined, undefined];
    this.derived = this.crypto.stretch(password, await this.post("params"));
    const { session, confirm } = await this.post("login", { proof: this.derived.proof });
    this.session = session;
    return { confirm: Boolean(confirm) };
  }

  confirmLogin({ code }: ToyRequest): Promise<Fields> {
    return this.post("confirm", { code });
  }

  async changePassword({ password = "", oldPassword }: ToyRequest): Promise<void> {
    const old = oldPassword === undefined ? undefined : this.crypto.stretch(oldPassword, await this.post("params"));
    const [record, derived] = this.crypto.record(password, await this.keyToKeep());
    this.session = (await this.post("change", { ...record, oldProof: old?.proof })).session;
    this.derived = derived;
  }

  async stageReset({ accountId, address, password }: ToyRequest): Promise<void> {
    this.id = accountId;
    this.#ticket = (await this.post("forgot", { address, ...this.newRecord(password) })).ticket;
  }

  commitReset({ code, password }: ToyRequest): Promise<Fields> {
    return this.post("reset", { ticket: this.#ticket, code, ...this.newRecord(password) });
  }

  deleteAccount(): Promise<Fields> {
    return this.post("delete");
  }

  async keys(): Promise<Fields> {
    const { categories = ["secure", "recoverable"] } = this.habits.system ?? {};
    const { SUK, RUK } = await this.userKeys();
    return {
      SUK: categories.includes("secure") ? SUK : undefined,
      RUK: categories.includes("recoverable") ? RUK : undefined,
    };
  }

  async encrypt(request: ToyRequest): Promise<Fields> {
    return { ciphertext: this.crypto.seal(await this.siteKey(request), request.data, "") };
  }

  async decrypt(request: ToyRequest): Promise<Fields> {
    return { data: this.crypto.unseal(await this.siteKey(request), request.ciphertext, "") };
  }

  async store(request: ToyRequest): Promise<void> {
    const { name, data } = request;
    const version = (this.#versions.get(name) ?? 0) + 1;
    const ciphertext = this.crypto.seal(await this.siteKey(request), data, this.contextOf(name, version));
    await this.post("put", { name, version: String(version), ciphertext });
    this.#versions.set(name, version);
  }

  async read(request: ToyRequest): Promise<Fields> {
    const { name } = request;
    const key = await this.siteKey(request);
    const { version, ciphertext = "" } = await this.post("get", { name });
    if (this.isStale(name, Number(version))) throw refusal("stale");
    return { data: this.crypto.unseal(key, ciphertext, this.contextOf(name, Number(version))) };
  }

  async makeRecoveryKey(): Promise<Fields> {
    const recoveryKey = this.drawRecoveryKey();
    const { proof, wrapKey } = this.crypto.split(recoveryKey);
    await this.post("setRecovery", {
      recoveryProof: proof,
      wrapped: this.crypto.wrap(wrapKey, (await this.userKeys()).SUK),
    });
    return { recoveryKey };
  }

  async recover({ accountId, recoveryKey, password = "" }: ToyRequest): Promise<void> {
    this.id = accountId;
    const derived = this.crypto.split(recoveryKey);
    const [record] = this.crypto.record(password, await this.recoveredKey(derived));
    await this.post("recover", { recoveryProof: derived.proof, ...record });
  }

  async recoveredKey({ proof, wrapKey }: Derived): Promise<string> {
    return this.crypto.unwrap(wrapKey, (await this.post("getRecovery", { recoveryProof: proof })).wrapped);
  }

  drawRecoveryKey(): string {
    return this.crypto.draw(20).replace(/.{5}(?!$)/g, "$&-");
  }

  newRecord(password?: string): Fields {
    return password === undefined ? {} : this.crypto.record(password, this.crypto.draw(32))[0];
  }

  contextOf(name: string, version: number): string {
    return `${name} ${version}`;
  }

  isStale(name: string, version: number): boolean {
    return version < (this.#versions.get(name) ?? 0);
  }

  async fetchKeys(): Promise<{ SUK: string; RUK: string }> {
    const { wrapped, RUK = "" } = await this.post("keys");
    return { SUK: this.crypto.unwrap(this.derived?.wrapKey ?? Buffer.alloc(32), wrapped), RUK };
  }

  async userKeys(): Promise<{ SUK: string; RUK: string }> {
    this.#keys ??= await this.fetchKeys();
    return this.#keys;
  }

  async keyToKeep(): Promise<string> {
    return (await this.fetchKeys()).SUK;
  }

  async siteKey({ category, email, origin }: ToyRequest): Promise<Buffer> {
    const { categories = [category], perOrigin = [category], perEmail = [category] } = this.habits.system ?? {};
    if (!categories.includes(category)) throw new Error(`There is no ${category} data.`);
    const scope = [perOrigin.includes(category) && origin, perEmail.includes(category) && email];
    return keyFrom((await this.userKeys())[category === "secure" ? "SUK" : "RUK"], JSON.stringify(scope));
  }

  post(route: string, fields: Fields = {}): Promise<Fields> {
    const url = route === "put" || route === "get" ? this.itemsUrl : this.url;
    return post(this.habits, url, route, { id: this.id, session: this.session, ...fields });
  }
}
