import { ensure } from "../../../../src/harness/base/outcomes.js";
import { DRAW_ANEW, DRAWN, type DrawnKind, type Draws, valuesOf } from "./draws.js";
import type { WatchedOp } from "./watcher.js";

/** As many as the shortest value has, so that one which is cut from another shows too. */
const COMPARED_DIGITS = 24;

interface Use {
  readonly kind: DrawnKind;
  readonly sentAs?: string;
  /** Missing if the suite drew it. */
  readonly op?: WatchedOp;
}

/** See spec/retries.md. */
function mayComeAgain(first: Use, again: Use): boolean {
  if (first.kind !== again.kind || !first.op) return false;
  const isSameOp = first.op === again.op;
  if (isSameOp && (first.kind === "SUK" || first.kind === "RUK")) return true;
  return first.sentAs !== undefined && first.sentAs === again.sentAs && (isSameOp || Boolean(first.op.reply.refusal));
}

/** No random value is used twice. */
export class Repeats {
  readonly #uses = new Map<string, Use>();

  /** What the suite drew for an account is no more the client's to use. */
  knowOf(values: Draws["values"]): void {
    for (const [kind, value] of valuesOf({ values })) this.#uses.set(value.slice(-COMPARED_DIGITS), { kind });
  }

  see(op: WatchedOp, draws: readonly Draws[]): void {
    for (const { values, sentAs } of draws) {
      for (const [kind, value] of valuesOf({ values })) {
        const use = { kind, sentAs, op };
        const ends = new Set([value.slice(0, COMPARED_DIGITS), value.slice(-COMPARED_DIGITS)]);
        for (const end of ends) this.#requireFresh(this.#uses.get(end), use, value);
        for (const end of ends) this.#uses.set(end, use);
      }
    }
  }

  #requireFresh(first: Use | undefined, again: Use, value: string): void {
    if (!first || mayComeAgain(first, again)) return;
    const { what, requirement } = DRAWN[again.kind];
    const earlier = first.op
      ? `\`${first.op.op}\`${first.op.reply.refusal ? ", which failed" : ""}`
      : "the account's record";
    ensure(false, `The client's ${what} is not fresh.`, {
      requirement,
      seen: `${value} in \`${again.op?.op}\`, with the bytes of the ${DRAWN[first.kind].what} of ${earlier}`,
      hint: DRAW_ANEW,
    });
  }
}
