import { fromInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { definitionOf, type FunctionName } from "./functions.js";
import type { Hash } from "./hashes.js";

/** What dialects differ in, in the order of a login. */
export const STEPS = ["k", "x", "u", "K", "M1", "M2"] as const;
export type Step = (typeof STEPS)[number];

/** What can start with a zero. `inner` is the hash of the password inside x. */
export type Value = "s" | "H(I)" | "inner" | "x" | "v" | "A" | "B" | "u" | "S" | "K" | "M1" | "M2";
/** Any number of a login. */
export type Quantity = Value | "k" | "a" | "b";
/** Each at its full width. */
export type Values = Partial<Record<Quantity, Uint8Array>>;

/** The values that lie in the group, and whose full width is that of N. */
export const isElement = (name: string): boolean => name === "v" || name === "A" || name === "B" || name === "S";

export interface Call {
  readonly kind: "call";
  readonly name: FunctionName;
  /** In place of the dialect's. */
  readonly hash?: Hash;
  readonly parts: readonly Term[];
}

/** A formula, or a part of one. */
export type Term =
  | Call
  | { readonly kind: "join" | "xor"; readonly parts: readonly Term[] }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "literal"; readonly text: string; readonly bytes: Uint8Array };

export type Formulas = Readonly<Partial<Record<Step, Term>>>;

export const named = (name: string): Term => ({ kind: "name", name });
export const quoted = (text: string): Term => ({ kind: "literal", text: JSON.stringify(text), bytes: utf8(text) });
export const whole = (value: number | bigint): Term => ({
  kind: "literal",
  text: `${value}`,
  bytes: fromInteger(BigInt(value)),
});
export const call = (name: FunctionName, ...parts: Term[]): Call => ({ kind: "call", name, parts });
export const xor = (...parts: Term[]): Term => ({ kind: "xor", parts });
export const joined = (parts: readonly Term[]): Term => (parts.length === 1 && parts[0]) || { kind: "join", parts };

export const isNamed = (term: Term | undefined, name: string): boolean => term?.kind === "name" && term.name === name;
export const partsOf = (term: Term): readonly Term[] => ("parts" in term ? term.parts : []);

const has = (term: Term, isMeant: (each: Term) => unknown): boolean =>
  Boolean(isMeant(term)) || partsOf(term).some((part) => has(part, isMeant));

export const uses = (term: Term | undefined, name: string): boolean =>
  term !== undefined && has(term, (each) => isNamed(each, name));

export const namesIn = (term: Term): string[] => (term.kind === "name" ? [term.name] : partsOf(term).flatMap(namesIn));

const takesH = (term: Term): term is Call =>
  term.kind === "call" && !term.hash && Boolean(definitionOf(term.name)?.hashes);

/** Whether the dialect's hash enters it. */
export const usesH = (term: Term): boolean => has(term, takesH);

/** The same term for a dialect with another H. */
export function pinnedTo(hash: Hash, term: Term): Term {
  if (!("parts" in term)) return term;
  const parts = term.parts.map((part) => pinnedTo(hash, part));
  return takesH(term) ? { ...term, hash, parts } : { ...term, parts };
}
