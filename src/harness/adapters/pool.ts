import { Adapter, type AdapterOptions } from "./adapter.js";
import type { OpTable } from "./ops.js";
import type { AdapterTransport } from "./process.js";

interface Member<Ops extends OpTable<Ops>, Extra extends object> {
  readonly adapter: Adapter<Ops, Extra>;
  users: number;
}

/** Several processes of one adapter. A process may hold state, so a check keeps to the one that it leased. */
export class AdapterPool<Ops extends OpTable<Ops>, Extra extends object = object> {
  readonly #members: Member<Ops, Extra>[];

  private constructor(
    /** For the declarations, which all share. */
    readonly first: Adapter<Ops, Extra>,
    others: readonly Adapter<Ops, Extra>[],
  ) {
    this.#members = [first, ...others].map((adapter) => ({ adapter, users: 0 }));
  }

  static async open<Ops extends OpTable<Ops>, Extra extends object = object>(
    connect: () => AdapterTransport,
    size: number,
    options: AdapterOptions<Ops> = {},
  ): Promise<AdapterPool<Ops, Extra>> {
    const open = () => Adapter.open<Ops, Extra>(connect(), options);
    // The first starts alone: its command may have to compile something, or may not work at all.
    const first = await open();
    const starts = await Promise.allSettled(Array.from({ length: size - 1 }, open));
    const others = starts.flatMap((start) => (start.status === "fulfilled" ? [start.value] : []));
    const pool = new AdapterPool(first, others);
    const failure = starts.find((start) => start.status === "rejected");
    if (!failure) return pool;
    await pool.close();
    throw failure.reason;
  }

  /** The process with the fewest users. The lease ends when `signal` aborts. */
  lease(signal: AbortSignal): Adapter<Ops, Extra> {
    const member = this.#members.reduce((best, each) => (each.users < best.users ? each : best));
    member.users++;
    signal.addEventListener("abort", () => member.users--, { once: true });
    return member.adapter;
  }

  async close(): Promise<void> {
    await Promise.all(this.#members.map(({ adapter }) => adapter.close()));
  }
}
