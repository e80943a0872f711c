import { type Place, topOf, valueAt, within } from "./slots.js";
import type { Call, Step, Term, Value } from "./terms.js";

type Show = (text: string, value: Value) => string;

function callName({ name, hash }: Call): string {
  if (!hash) return name;
  return name === "H" ? hash : `${name}-${hash}`;
}

function bareText(term: Term, place: Place, show: Show): string {
  if (term.kind === "name") return term.name;
  if (term.kind === "literal") return term.text;
  const parts = term.parts.map((part) => {
    const text = textAt(part, within(term, place), show);
    return term.kind !== "call" && (part.kind === "xor" || part.kind === "join") ? `(${text})` : text;
  });
  if (term.kind === "call") return `${callName(term)}(${parts.join(", ")})`;
  return parts.join(term.kind === "join" ? " ‖ " : " xor ");
}

function textAt(term: Term, place: Place, show: Show): string {
  const value = valueAt(term, place);
  return value ? show(bareText(term, place, show), value) : bareText(term, place, show);
}

/** The formula as text. Without `show` it says nothing of leading zeros, and serves as the formula's name. */
export const formulaText = (step: Step, formula: Term, show: Show = (text) => text): string =>
  textAt(formula, topOf(step), show);
