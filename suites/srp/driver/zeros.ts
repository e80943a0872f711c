import { describeValue } from "../model/dialects/describe.js";
import type { Login } from "../model/dialects/dialect.js";
import { element, type Group } from "../model/formulas/groups.js";
import type { Value } from "../model/formulas/terms.js";

/**
 * A value that starts with exactly one zero digit, with exactly one zero byte, or with more. The first breaks code that
 * turns odd-length hex into bytes, and tells `TRIM` from `MIN`. The last shows nothing new, and is left out.
 */
export interface Zero {
  readonly value: Value;
  readonly depth: "digit" | "byte" | "more";
}

export const zeroId = ({ value, depth }: Zero): string => `${value} ${depth}`;

export const describeZero = ({ value, depth }: Zero): string =>
  `${describeValue(value)} starts with a zero ${depth === "byte" ? "byte" : "hex digit"}`;

/** Under an N that barely reaches into its first byte, few values or none are without these. */
export const unavoidableZeros = (group: Group): Zero[] =>
  (element(group, group.N)[0] ?? 0) < 0x20
    ? (["v", "A", "B", "S"] as const).map((value) => ({ value, depth: "digit" }))
    : [];

/** The leading zeros in any of these logins, each once. */
export function zerosIn(logins: readonly Pick<Login, "values">[]): Zero[] {
  const zeros = new Map<string, Zero>();
  for (const { values } of logins) {
    for (const [value, [first = 0, second = 0]] of Object.entries(values) as [Value, Uint8Array][]) {
      if (first >= 0x10) continue;
      const zero: Zero = { value, depth: first > 0 ? "digit" : second >= 0x10 ? "byte" : "more" };
      zeros.set(zeroId(zero), zero);
    }
  }
  return [...zeros.values()];
}
