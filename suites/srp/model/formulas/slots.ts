import { definitionOf, isWidthFunction } from "./functions.js";
import { isNamed, partsOf, type Step, type Term, type Value } from "./terms.js";
import type { Spelling } from "./widths.js";

/** Where a term stands in its formula. */
export interface Place {
  readonly step: Step;
  readonly spelling: Spelling;
  /** How many hashes are around it. */
  readonly depth: number;
  /** What is around it leaves its leading zeros no part to play. */
  readonly fixed: boolean;
}

const WITH_WIDTH = new Set(["s", "v", "A", "B", "u", "S", "K", "M1"]);

export const topOf = (step: Step): Place => ({ step, spelling: "bytes", depth: 0, fixed: true });

const isDigest = (name: string): boolean => name === "SCRYPT" || Boolean(definitionOf(name)?.hashes);

/** Such as `H(I)` and `H(UPPER(I))`. */
const isOfName = (term: Term): boolean =>
  isNamed(term, "I") || (partsOf(term).length === 1 && partsOf(term).every(isOfName));

/** The place of a term's parts. */
export function within(term: Term, place: Place): Place {
  if (term.kind === "xor") return { ...place, spelling: "bytes", fixed: true };
  if (term.kind !== "call") return place;
  const { name } = term;
  if (name === "hex" || name === "HEX") return { ...place, spelling: name };
  if (isDigest(name)) return { step: place.step, spelling: "bytes", depth: place.depth + 1, fixed: false };
  return {
    ...place,
    spelling: "bytes",
    fixed: place.fixed || name === "DEC" || name === "POW" || isWidthFunction(name),
  };
}

/** The value that a library may write at one width or another here, if there is one. */
export function valueAt(term: Term, { step, depth, fixed }: Place): Value | undefined {
  if (fixed) return undefined;
  if (term.kind === "name") return WITH_WIDTH.has(term.name) ? (term.name as Value) : undefined;
  if (term.kind !== "call" || !isDigest(term.name) || depth !== 1) return undefined;
  if (step === "x") return "inner";
  return step === "M1" && term.name === "H" && isOfName(term) ? "H(I)" : undefined;
}

export interface SlotUse {
  readonly value: Value;
  readonly spelling: Spelling;
  readonly term: Term;
}

export function slotUses(step: Step, formula: Term, place = topOf(step)): SlotUse[] {
  const value = valueAt(formula, place);
  const inside = partsOf(formula).flatMap((part) => slotUses(step, part, within(formula, place)));
  return value ? [{ value, spelling: place.spelling, term: formula }, ...inside] : inside;
}
