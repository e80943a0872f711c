import { type Adapter, needOps } from "../../../src/harness/adapters/adapter.js";
import type { SystemOp, SystemOps } from "./ops.js";
import type { SystemHello } from "./traits.js";

export type SystemAdapter = Adapter<SystemOps, SystemHello>;

/** Without these, nothing of a client would be under test. */
/** A system need not have what these do. Without any other op, something that it has goes unchecked. */
const OF_FEATURES: readonly SystemOp[] = [
  "logout",
  "deleteAccount",
  "confirmLogin",
  "addAddress",
  "markAddress",
  "removeAddress",
];

const NEVER_LENT: readonly string[] = ["open", "login", "confirmLogin"];

/** The adapter of the client under test, and perhaps a second that does the ops which it lacks. */
export class Clients {
  readonly secondOps: readonly string[];

  constructor(
    readonly own: SystemAdapter,
    readonly second: SystemAdapter | undefined,
    readonly required: readonly SystemOp[],
  ) {
    const isLent = (op: string) => !own.declared.ops.includes(op) && !NEVER_LENT.includes(op);
    this.secondOps = second?.declared.ops.filter(isLent) ?? [];
  }

  offers(op: SystemOp): boolean {
    return this.own.offers(op) || this.secondOps.includes(op);
  }

  need(...ops: SystemOp[]): void {
    needOps(ops, [...this.own.declared.ops, ...this.secondOps], {
      requiredOps: this.required,
      optionalOps: OF_FEATURES,
    });
  }

  /** For a check of the client's own conduct, which a second adapter cannot stand in for. */
  needOwn(op: SystemOp): void {
    this.need(op);
    needOps([op], this.own.declared.ops);
  }

  /** Only for adapter processes that a check has to itself. */
  async close(): Promise<void> {
    await Promise.all([this.own.close(), this.second?.close()]);
  }

  doerOf(op: SystemOp): SystemAdapter {
    return this.second && this.secondOps.includes(op) ? this.second : this.own;
  }
}
