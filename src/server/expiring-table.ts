import { randomBytes, toHex } from "../crypto/bytes.js";
import type { Clock } from "./clock.js";
import { RateLimited } from "./rate-limit.js";

const ID_BYTES = 16;

export interface TableLimits {
  /** Names the entries in a refusal. */
  readonly what: string;
  readonly seconds: number;
  readonly total: number;
  readonly perAccount: number;
}

/** Handshakes or logins. They hold secrets that would log a thief in, so they stay in memory: see STORE-1. */
export class ExpiringTable<Entry extends { readonly accountId: string }> {
  // All entries last equally long, so the order of insertion is the order of expiry.
  readonly #entries = new Map<string, { entry: Entry; expires: number }>();
  readonly #idsByAccount = new Map<string, Set<string>>();

  constructor(
    readonly limits: TableLimits,
    readonly clock: Clock,
  ) {}

  /** Refuses if the table is full. Call it before any work that a 429 must not have done. */
  admit(): void {
    if (this.#entries.size >= this.limits.total) this.sweep();
    if (this.#entries.size < this.limits.total) return;
    const [oldest] = this.#entries.values();
    throw new RateLimited(this.limits.what, Math.max(1, Math.ceil(((oldest?.expires ?? 0) - this.clock.now()) / 1000)));
  }

  drawId(): string {
    return toHex(randomBytes(ID_BYTES));
  }

  /** Gives the new entry's id. */
  add(entry: Entry): string {
    const id = this.drawId();
    const ids = this.#idsByAccount.get(entry.accountId) ?? new Set();
    this.#entries.set(id, { entry, expires: this.clock.now() + 1000 * this.limits.seconds });
    this.#idsByAccount.set(entry.accountId, ids.add(id));
    const [oldest] = ids;
    if (oldest && ids.size > this.limits.perAccount) this.delete(oldest);
    return id;
  }

  get(id: string): Entry | undefined {
    const found = this.#entries.get(id);
    return found && found.expires > this.clock.now() ? found.entry : undefined;
  }

  delete(id: string): void {
    const accountId = this.#entries.get(id)?.entry.accountId;
    if (accountId === undefined) return;
    this.#entries.delete(id);
    const ids = this.#idsByAccount.get(accountId);
    ids?.delete(id);
    if (ids?.size === 0) this.#idsByAccount.delete(accountId);
  }

  sweep(): void {
    const now = this.clock.now();
    for (const [id, { expires }] of this.#entries) {
      if (expires > now) break;
      this.delete(id);
    }
  }
}
