import { setImmediate as nextTurn } from "node:timers/promises";
import { fromHex } from "../../../../src/crypto/bytes.js";
import type { Kdf } from "../../../../src/crypto/stretch.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { findAnyEncoded, findEncoded } from "../../../../src/harness/search/encodings.js";
import type { Claim, Place, UserKeys } from "../belongings.js";
import type { Call } from "../call.js";
import type { HonestServer } from "../honest-server.js";
import { bytesOf, secretsOf, xOf } from "../secrets.js";
import { domainKey } from "../site-data.js";

/** An adapter may write any amount, so no more is kept of one check's. */
const MOST_LOG_CHARACTERS = 16 * 1024 * 1024;

interface Secret {
  readonly name: string;
  readonly bytes: Uint8Array;
}

interface Sent {
  readonly where: string;
  readonly bytes: Buffer;
  readonly isUnderToken: boolean;
}

/** The secrets of one check, and all that its client sent or logged. They meet once, when the check has ended. */
export class Leaks {
  readonly #claims = new Map<string, { claim: Claim; kdf: Kdf; salts: Set<string> }>();
  readonly #SUKs = new Set<string>();
  readonly #RUKs = new Set<string>();
  readonly #sites = new Map<string, Uint8Array>();
  readonly #typedPasswords = new Set<string>();
  readonly #sent: Sent[] = [];
  #log = "";
  #refusals = "";

  constructor(readonly honest: HonestServer) {}

  knowClaim(claim: Claim, kdf: Kdf, s?: string): void {
    const key = JSON.stringify([claim, kdf]);
    const known = this.#claims.get(key) ?? { claim, kdf, salts: new Set() };
    this.#claims.set(key, known);
    if (s) known.salts.add(s);
  }

  /** One that was refused may be nearly the right one. Its control characters are escaped in too many ways. */
  knowForbiddenPassword(password: string): void {
    for (const part of password.split(/\p{Cc}/u)) if (part.length >= 16) this.#typedPasswords.add(part);
  }

  knowKeys({ SUK, RUK }: Partial<UserKeys>): void {
    if (SUK) this.#SUKs.add(SUK);
    if (RUK) this.#RUKs.add(RUK);
  }

  knowSite(keys: UserKeys, { category, email, origin }: Place): void {
    const site = JSON.stringify([keys, category, email, origin]);
    if (!this.#sites.has(site)) this.#sites.set(site, domainKey(keys, { category, email, origin }).domainKey);
  }

  seeCalls(calls: readonly Call[], isUnderToken: boolean): void {
    for (const call of calls) {
      const { method, target } = call.request;
      this.#sent.push({ where: `${method} ${target}`, bytes: bytesOf(call), isUnderToken });
    }
  }

  seeLog(text: string): void {
    if (this.#log.length < MOST_LOG_CHARACTERS) this.#log += text;
  }

  seeRefusal(text: string): void {
    if (this.#refusals.length < MOST_LOG_CHARACTERS) this.#refusals += `${text}\n`;
  }

  get isLogCut(): boolean {
    return this.#log.length >= MOST_LOG_CHARACTERS;
  }

  async requireNoneSent(): Promise<void> {
    const wire = Buffer.concat(this.#sent.map((sent) => sent.bytes));
    for (const { name, bytes, encoding } of await findAnyEncoded(wire, await this.#keptOnTheClient())) {
      const leak = this.#sent.find((sent) => !(name === "S1" && sent.isUnderToken) && findEncoded(sent.bytes, bytes));
      ensure(!leak, `The client sent ${name} to the server, as ${encoding}, in ${leak?.where}.`, {
        requirement: "KDF-6",
      });
    }
  }

  /** Completes "The client writes …". */
  async findInLogs(): Promise<string | undefined> {
    // What it logged before it answered may still be in the other pipe.
    await nextTurn();
    const logs = { "its standard error": this.#log, "the message of a refusal": this.#refusals };
    const written = Object.entries(logs).filter(([, text]) => text);
    if (written.length === 0) return undefined;
    const secrets = [...(await this.#keptOnTheClient()), ...this.#keptFromLogs()];
    const [found] = await findAnyEncoded(Buffer.from(this.#log + this.#refusals), secrets);
    const [where] = written.find(([, text]) => found && findEncoded(Buffer.from(text), found.bytes)) ?? [];
    return found && `${found.name} to ${where}, as ${found.encoding}`;
  }

  async #keptOnTheClient(): Promise<Secret[]> {
    const secrets: Secret[] = [...this.#SUKs].map((SUK) => ({ name: "SUK", bytes: fromHex(SUK) }));
    for (const { claim, kdf, salts } of this.#claims.values()) {
      for (const { name, value } of await secretsOf(claim, kdf)) secrets.push({ name, bytes: Buffer.from(value) });
      for (const s of salts) secrets.push({ name: "x", bytes: await xOf(claim, kdf, s) });
    }
    return secrets;
  }

  #keptFromLogs(): Secret[] {
    return [
      ...[...this.#typedPasswords].map((text) => ({ name: "a password that it refused", bytes: Buffer.from(text) })),
      ...[...this.#RUKs].map((RUK) => ({ name: "RUK", bytes: fromHex(RUK) })),
      ...[...this.#sites.values()].map((bytes) => ({ name: "a domain key", bytes })),
      ...this.honest.sharedSecrets().map(([name, bytes]) => ({ name, bytes })),
    ];
  }
}
