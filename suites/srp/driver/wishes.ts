import { setImmediate as nextTurn } from "node:timers/promises";
import { CouldNotRun } from "../../../src/harness/base/outcomes.js";
import type { Login } from "../model/dialects/dialect.js";
import type { Value } from "../model/formulas/terms.js";
import { hasTopBit } from "../model/formulas/widths.js";
import type { Library } from "./library.js";
import type { Choose } from "./sides.js";
import { type Zero, zeroId, zerosIn } from "./zeros.js";

/** Far more than chance needs: only a library that leaves the suite no choice gets here. */
const MOST_DRAWS = 100_000;
const TURN_MS = 50;

/** What a handshake is to be like. By default no value in it has a leading zero. */
export interface Wish {
  /** Forced, if it lies with the suite. */
  readonly zero?: Zero;
  /** Others that will do in its place, if the search comes upon one first. */
  readonly instead?: readonly Zero[];
  /** Other leading zeros that do no harm. */
  allows?(zero: Zero): boolean;
  /** Values without a top bit, which are the same with a sign byte and without. */
  readonly low?: readonly Value[];
  /** Whether the suite's B is below k·v mod N. */
  readonly negativeBase?: boolean;
  /** Ends I and P. */
  readonly text?: string;
  /** The suite's a or b. */
  readonly secret?: bigint;
  /** The suite's x, against a server. */
  readonly key?: bigint;
  readonly choose?: Choose;
}

/** For a handshake in which only the library's A or B matters. */
export const ANY: Wish = { allows: () => true };

/** Whether the logins have no leading zero but those allowed, and have the wished one if it is `due`. */
export function suits({ zero, allows, low = [] }: Wish, logins: readonly Login[], due: boolean): boolean {
  if (logins.some(({ values }) => low.some((value) => hasTopBit(values[value])))) return false;
  const zeros = zerosIn(logins);
  const others = zeros.filter((each) => !zero || zeroId(each) !== zeroId(zero));
  return others.every((each) => allows?.(each)) && !(due && zero && others.length === zeros.length);
}

export async function drawUntil<Result>(
  { scope }: Library,
  candidate: () => Result | undefined | Promise<Result | undefined>,
  most = MOST_DRAWS,
): Promise<Result> {
  let turnAt = Date.now() + TURN_MS;
  for (let draws = 1; draws <= most; draws++) {
    const found = await candidate();
    if (found) return found;
    if (Date.now() < turnAt) continue;
    await nextTurn(undefined, { signal: scope.signal });
    turnAt = Date.now() + TURN_MS;
  }
  throw new CouldNotRun(`In ${most} draws the library left the suite no way to steer the handshake.`);
}
