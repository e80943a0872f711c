import { fromHex, toInteger } from "../../../../src/crypto/bytes.js";
import { UsageError } from "../../../../src/harness/base/outcomes.js";
import { definitionOf, type FunctionName, isWidthFunction, SPELLINGS } from "./functions.js";
import { hashNamed } from "./hashes.js";
import { type Place, topOf, valueAt, within } from "./slots.js";
import {
  type Call,
  isElement,
  joined,
  named,
  namesIn,
  quoted,
  STEPS,
  type Step,
  type Term,
  whole,
  xor,
} from "./terms.js";
import type { Slot, Width, Widths } from "./widths.js";

const TOKEN = /\s*("(?:[^"\\]|\\.)*"|0x[0-9a-fA-F]*|\d+|[A-Za-z][\w/-]*|\|\||\S)/gy;
const JOINS = ["‖", "||", "|"];
const MOST_CHARACTERS = 1000;

const OF_KEY = ["N", "g", "I", "s", "A", "B", "u", "S"];
/** What both sides have when they come to each step. Only x sees the password. */
const INPUTS: Record<Step, readonly string[]> = {
  k: ["N", "g"],
  x: ["N", "g", "I", "P", "s"],
  u: ["N", "g", "I", "s", "v", "A", "B"],
  K: [...OF_KEY, "v"],
  M1: [...OF_KEY, "v", "K"],
  M2: [...OF_KEY, "v", "K", "M1"],
};

/** What a value of the context cannot be called. */
export const isReserved = (name: string): boolean =>
  [...INPUTS.M2, ...STEPS, "P", "a", "b", "inner", "xor"].includes(name) || name in Object.prototype;

/** The names in a formula that SRP itself does not have. */
export const contextIn = (formula: Term): string[] => namesIn(formula).filter((name) => !isReserved(name));

/** Such as `H`, `SHA-1` and `PBKDF2-SHA-512`. */
function functionNamed(word: string): Pick<Call, "name" | "hash"> | undefined {
  if (definitionOf(word) || isWidthFunction(word) || SPELLINGS.some((each) => each === word)) {
    return { name: word as FunctionName };
  }
  const [, prefix = "", rest = ""] = /^([^-]*)-(.*)$/.exec(word) ?? [];
  const [name, hash] = definitionOf(prefix)?.hashes ? [prefix, hashNamed(rest)] : ["H", hashNamed(word)];
  return hash && { name: name as FunctionName, hash };
}

function termOf(text: string, fault: (cause: string) => Error): Term {
  const tokens = [...text.matchAll(TOKEN)].flatMap(([, token]) => (token && token !== "?" ? token : []));
  const skips = (...words: string[]): boolean => words.includes(tokens[0] ?? "") && Boolean(tokens.shift());
  const unexpected = (what: string) =>
    fault(`${what} was expected ${tokens[0] ? `at \`${tokens[0]}\`` : "at its end"}`);

  function list(item: () => Term, ...separators: string[]): Term[] {
    const items = [item()];
    while (skips(...separators)) items.push(item());
    return items;
  }

  function closed<Inside>(inside: Inside): Inside {
    if (!skips(")")) throw unexpected("`‖` or `)`");
    return inside;
  }

  function callOf(word: string): Term {
    const meant = functionNamed(word);
    if (!meant) throw fault(`there is no function \`${word}\``);
    const takes = definitionOf(meant.name)?.takes ?? ["bytes"];
    const given = closed(list(sequence, ","));
    // Papers write H(A, B) for H(A ‖ B).
    const parts = meant.name === "H" ? [joined(given)] : given;
    if (parts.length !== takes.length) throw fault(`\`${word}\` takes ${takes.length} arguments, not ${parts.length}`);
    for (const [index, part] of parts.entries()) {
      const bound = takes[index];
      if (typeof bound !== "number") continue;
      const value = part.kind === "literal" && /^\d+$/.test(part.text) ? toInteger(part.bytes) : 0n;
      if (value < 1 || value > bound)
        throw fault(`argument ${index + 1} of \`${word}\` is a number from 1 to ${bound}`);
      if (meant.name === "SCRYPT" && index === 2 && (value < 2n || value & (value - 1n))) {
        throw fault("the cost of `SCRYPT` is a power of 2");
      }
    }
    return { kind: "call", ...meant, parts };
  }

  function atom(): Term {
    if (skips("(")) return closed(sequence());
    const token = tokens[0] ?? "";
    if (!/^(\w|".)/.test(token)) throw unexpected("a value");
    tokens.shift();
    if (/^\d+$/.test(token)) return whole(BigInt(token));
    if (/^[A-Za-z]/.test(token)) return skips("(") ? callOf(token) : named(token);
    try {
      if (token.startsWith('"')) return quoted(JSON.parse(token));
      return { kind: "literal", text: token, bytes: fromHex(token.slice(2)) };
    } catch {
      throw fault(`\`${token}\` is neither a JSON string nor whole bytes in hex`);
    }
  }

  function xored(): Term {
    const parts = list(atom, "xor");
    return parts.length > 1 ? xor(...parts) : joined(parts);
  }

  const sequence = (): Term => joined(list(xored, ...JOINS));
  const term = sequence();
  if (tokens.length > 0) throw unexpected("`‖`");
  return term;
}

export interface Parsed {
  readonly formula: Term;
  /** Those that the text names. */
  readonly widths: Widths;
}

/** Takes the widths of slots out of a formula. `PAD` around a hash or a salt stays: it makes that as wide as N. */
function withoutWidths(step: Step, stated: Term): Parsed {
  const widths: Partial<Record<Slot, Width[]>> = {};
  function strip(term: Term, place: Place): Term {
    if (!("parts" in term)) return term;
    const [inside] = term.parts;
    if (inside && term.kind === "call" && isWidthFunction(term.name)) {
      const value = valueAt(inside, place);
      if (value && (term.name !== "PAD" || isElement(value))) {
        widths[`${step}.${value}`] = [term.name];
        return strip(inside, place);
      }
    }
    return { ...term, parts: term.parts.map((part) => strip(part, within(term, place))) };
  }
  return { formula: strip(stated, topOf(step)), widths };
}

/** Reads the notation of spec/srp-libraries.md#formulas. Without `context`, any further name is taken as one of it. */
export function parseFormula(step: Step, text: string, context?: readonly string[]): Parsed {
  const fault = (cause: string) =>
    new UsageError(`In the formula for ${step}, ${cause}. See spec/srp-libraries.md#formulas.`);
  if (text.length > MOST_CHARACTERS) throw fault(`there are more than ${MOST_CHARACTERS} characters`);
  const term = termOf(text, fault);
  for (const name of namesIn(term)) {
    if (INPUTS[step].includes(name)) continue;
    if (isReserved(name)) throw fault(`${name} cannot be used: it may use ${INPUTS[step].join(", ")}`);
    if (context && !context.includes(name))
      throw fault(`\`${name}\` is no value of SRP, nor in the \`context\` of \`hello\``);
  }
  return withoutWidths(step, term);
}

/** Reads statements such as `K = H(S)`. */
export function parseStatements(
  statements: readonly string[],
  context?: readonly string[],
): Partial<Record<Step, Term>> {
  const formulas: Partial<Record<Step, Term>> = {};
  for (const statement of statements) {
    const [, name, text = ""] = /^\s*(\w+)\s*=(.*)$/s.exec(statement) ?? [];
    const step = STEPS.find((each) => each === name);
    if (!step) throw new UsageError(`A formula starts with one of ${STEPS.join(", ")} and "=", as in 'K = H(S)'.`);
    if (formulas[step]) throw new UsageError(`There are two formulas for ${step}.`);
    formulas[step] = parseFormula(step, text, context).formula;
  }
  return formulas;
}
