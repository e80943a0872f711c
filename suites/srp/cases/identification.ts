import type { Dialect } from "../model/dialects/dialect.js";
import { type Step, uses } from "../model/formulas/terms.js";

/** A value that no formula was found for. That is a limit of the suite, and no fault of the library. */
export interface Gap {
  readonly value: Step | "v" | "B";
  readonly why: string;
  /** Each cause that the evidence leaves open. */
  readonly suspects: readonly string[];
}

/** What was found out about one side. */
export interface Identification {
  /** It has only the formulas that the evidence showed. Until one is there, its hash is a guess. */
  readonly dialect: Dialect;
  /** Declared, or shown by a verifier or a login. Otherwise it is a stand-in of the same size. */
  readonly isGroupKnown: boolean;
  /** In the order of a login. */
  readonly gaps: readonly Gap[];
}

/** Keeps a group that was only guessed if a formula bears it out. k is named only once S has come out right. */
export function concluded(dialect: Dialect, gaps: readonly Gap[], opening: Identification): Identification {
  const isGroupKnown = opening.isGroupKnown || Boolean(dialect.formulas.k) || uses(dialect.formulas.M1, "N");
  return { dialect: isGroupKnown ? dialect : { ...dialect, group: opening.dialect.group }, isGroupKnown, gaps };
}

/** The number 1 is the same in several encodings, so a probe with S = 1 cannot tell those apart. */
export const ONLY_FOR_ONE = "an encoding of S that looks right only for S = 1";

export const gap = (value: Gap["value"], why: string, suspects: readonly string[] = [value]): Gap => ({
  value,
  why,
  suspects,
});

export function describeGap({ value, why, suspects }: Gap): string {
  const causes = suspects.length > 1 ? ` The cause lies in one of: ${suspects.join("; ")}.` : "";
  return `The suite has no formula that explains ${value}. ${why}${causes}`;
}
