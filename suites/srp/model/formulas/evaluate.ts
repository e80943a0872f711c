import { fromInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { definitionOf, isWidthFunction } from "./functions.js";
import { type Group, widthOf } from "./groups.js";
import type { Hash } from "./hashes.js";
import { type Place, topOf, valueAt, within } from "./slots.js";
import type { Quantity, Step, Term, Values } from "./terms.js";
import { type Write, written } from "./widths.js";

/** A library's further inputs, such as a second salt, by name. */
export type Context = Readonly<Record<string, Uint8Array | undefined>>;

/** A login's inputs, and what has been computed from them, as far as either is known. */
export interface Inputs {
  readonly I?: string;
  readonly P?: string;
  readonly context?: Context;
  readonly values: Values;
}

export const omitting = (inputs: Inputs, name: Quantity): Inputs => {
  const { [name]: _left, ...values } = inputs.values;
  return { ...inputs, values };
};

export interface Scope extends Inputs {
  readonly group: Group;
  readonly hash: Hash;
  /** Terms with no open width inside, for a search that tries many formulas on the same inputs. */
  readonly memo?: WeakMap<Term, Uint8Array>;
}

const padded = (bytes: Uint8Array, length: number): Uint8Array =>
  bytes.length >= length ? bytes : Buffer.concat([new Uint8Array(length - bytes.length), bytes]);

function xorOf(parts: readonly Uint8Array[]): Uint8Array {
  const length = Math.max(...parts.map((part) => part.length));
  return parts.map((part) => padded(part, length)).reduce((sum, part) => sum.map((byte, i) => byte ^ (part[i] ?? 0)));
}

function lookUp(name: string, scope: Scope): Uint8Array | undefined {
  if (name === "N" || name === "g") return fromInteger(scope.group[name]);
  if (name === "I" || name === "P") return scope[name] === undefined ? undefined : utf8(scope[name]);
  return scope.values[name as Quantity] ?? scope.context?.[name];
}

/** Gives nothing if the formula needs a value that is not known. `hashes` gets the hashes inside it that have a slot. */
export function evaluate(step: Step, formula: Term, scope: Scope, write: Write, hashes: Values = {}) {
  let writes = 0;

  function partsAt(terms: readonly Term[], place: Place): Uint8Array[] | undefined {
    const parts = [];
    for (const term of terms) {
      const part = writtenAt(term, place);
      if (!part) return undefined;
      parts.push(part);
    }
    return parts;
  }

  function computed(term: Term, place: Place): Uint8Array | undefined {
    if (term.kind === "name") return lookUp(term.name, scope);
    if (term.kind === "literal") return term.bytes;
    const parts = partsAt(term.parts, within(term, place));
    if (!parts || term.kind === "xor") return parts && xorOf(parts);
    const definition = term.kind === "call" && definitionOf(term.name);
    if (definition) return definition.apply(term.hash ? { group: scope.group, hash: term.hash } : scope, ...parts);
    return (parts.length === 1 && parts[0]) || Buffer.concat(parts);
  }

  function writtenAt(term: Term, place: Place): Uint8Array | undefined {
    const before = writes;
    const known = scope.memo?.get(term);
    const bytes = known ?? computed(term, place);
    if (!bytes) return undefined;
    // The parts of these are spelt one by one, and so are not the same at each place.
    if (term.kind === "join" || (term.kind === "call" && (term.name === "hex" || term.name === "HEX"))) return bytes;
    if (!known && writes === before && term !== formula) scope.memo?.set(term, bytes);
    const value = valueAt(term, place);
    if (value) {
      writes++;
      if (term.kind === "call") hashes[value] = bytes;
      return write(`${step}.${value}`, bytes, place.spelling);
    }
    if (term.kind !== "call" || !isWidthFunction(term.name)) return written(bytes, place.spelling, "PAD");
    return written(term.name === "PAD" ? padded(bytes, widthOf(scope.group)) : bytes, place.spelling, term.name);
  }

  return writtenAt(formula, topOf(step));
}
