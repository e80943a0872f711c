import { toInteger } from "../../../../src/crypto/bytes.js";
import { type Context, evaluate, type Inputs } from "../formulas/evaluate.js";
import { element, type Group, power } from "../formulas/groups.js";
import type { Hash } from "../formulas/hashes.js";
import { slotUses } from "../formulas/slots.js";
import { type Formulas, isNamed, pinnedTo, STEPS, type Step } from "../formulas/terms.js";
import { allWidths, readings, type Slot, type Width, type Widths, type Write } from "../formulas/widths.js";

/** The part of a dialect that a library keeps when it is set to another group or hash. */
export interface Rules {
  readonly formulas: Formulas;
  readonly widths: Widths;
}

/** As much as is known, or supposed, of how a library computes. */
export interface Dialect extends Rules {
  readonly group: Group;
  readonly hash: Hash;
}

export const withFormulas = (dialect: Dialect, formulas: Formulas): Dialect => ({
  ...dialect,
  formulas: { ...dialect.formulas, ...formulas },
});

/** The same dialect with the name of its hash in place of H, to be set against one with another. */
export const namingItsHash = (dialect: Dialect): Dialect => ({
  ...dialect,
  formulas: Object.fromEntries(
    Object.entries(dialect.formulas).map(([step, formula]) => [step, pinnedTo(dialect.hash, formula)]),
  ),
});

/** A login of the suite's own. */
export interface Login extends Inputs {
  readonly I: string;
  readonly P: string;
}

export const copyOf = ({ I, P, context, values }: Login): Login => ({ I, P, context, values: { ...values } });

/** The library has no K, and hands out S. */
export const hasNoKey = ({ formulas }: Pick<Rules, "formulas">): boolean => isNamed(formulas.K, "S");

/** Computes one step, if its formula and inputs are known, and adds it to the values with the hashes inside it. */
export function compute(dialect: Dialect, step: Step, login: Inputs, write: Write): Uint8Array | undefined {
  const { group, hash, formulas } = dialect;
  const formula = formulas[step];
  const result = formula && evaluate(step, formula, { ...login, group, hash }, write, login.values);
  if (result && step !== "k" && !(step === "K" && hasNoKey(dialect))) login.values[step] = result;
  return result;
}

export function multiplier(dialect: Dialect, context?: Context): bigint | undefined {
  const k = compute(dialect, "k", { context, values: {} }, (_slot, bytes) => bytes);
  return k && toInteger(k);
}

/** The widths with which the dialect gives this verifier, if there are any. */
export function widthsOfVerifier(dialect: Dialect, made: Inputs & { readonly v: bigint }): Widths | undefined {
  const keys = readings(dialect.widths, (write) => ({
    x: compute(dialect, "x", { ...made, values: { ...made.values } }, write),
  }));
  return keys.find(({ x }) => x && power(dialect.group, dialect.group.g, toInteger(x)) === made.v)?.widths;
}

/** Gives S, unless it depends on something that is not known. */
export type Secret = (u: bigint | undefined) => bigint | undefined;

/** Goes on from A and B. A value that the dialect cannot give stays as it is in `start`, or absent. */
export function agree(dialect: Dialect, start: Login, secret: Secret, write: Write): Login {
  const login = copyOf(start);
  const u = compute(dialect, "u", login, write);
  const S = secret(u && toInteger(u));
  if (S !== undefined) login.values.S = element(dialect.group, S);
  for (const step of ["K", "M1", "M2"] as const) compute(dialect, step, login, write);
  return login;
}

/** What the library hands out as its key. */
export const keyOf = (dialect: Dialect, { values }: Inputs): Uint8Array | undefined =>
  hasNoKey(dialect) ? values.S : values.K;

/** Each slot of the known formulas, with the widths that are still open. */
export function slotsOf({ formulas, widths }: Rules): Map<Slot, readonly Width[]> {
  const slots = new Map<Slot, readonly Width[]>();
  for (const step of STEPS) {
    const formula = formulas[step];
    for (const { value, spelling } of formula ? slotUses(step, formula) : []) {
      slots.set(`${step}.${value}`, widths[`${step}.${value}`] ?? allWidths(spelling));
    }
  }
  return slots;
}
