import { formulasFor } from "../formulas/grammar.js";
import { type Group, isOfRfc5054, sameGroup } from "../formulas/groups.js";
import type { Hash } from "../formulas/hashes.js";
import { contextIn } from "../formulas/parse.js";
import { formulaText } from "../formulas/print.js";
import { type Choices, chained, either, filtered, mapped, oneOf, type Rated } from "../formulas/rarity.js";
import { PLAIN, SIGNS, type Style, stylesAfter } from "../formulas/styles.js";
import { type Formulas, STEPS, type Step, type Term, uses } from "../formulas/terms.js";
import { isSigned } from "../formulas/widths.js";
import { type Dialect, hasNoKey, withFormulas } from "./dialect.js";
import { KNOWN_LIBRARIES } from "./known-libraries.js";

/** What a search is told before it starts. */
export interface Clues {
  /** The names of the library's further inputs. */
  readonly context: readonly string[];
  /** Formulas that someone stated. They are tried first, and named only if they fit. */
  readonly stated: readonly Formulas[];
  /** Where each try costs a handshake, a common style must not wait behind every odd order of the terms. */
  readonly isCommonOnly?: boolean;
}

export interface Candidate {
  readonly formula: Term;
  readonly style: Style;
  /** Whether sign bytes are to be tried with it. */
  readonly signs: boolean;
}

/** No grammar would come to a label such as Cognito's, or to Telegram's x. */
const KNOWN_RARITY = 2;
/** What a stated formula is ahead of all others. */
const HEAD_START = 2;
/** The most rarity of a common style, and of a common formula within its style. */
const COMMON: Record<Step | "style", number> = { style: 3, k: 3, x: 2, u: 2, K: 2, M1: 1, M2: 1 };

const hasContextFor = (formula: Term, { context }: Clues): boolean =>
  contextIn(formula).every((name) => context.includes(name));

function ofKnownLibraries(step: Step, clues: Clues): Rated<Candidate>[] {
  const byText = new Map<string, Rated<Candidate>>();
  for (const { formulas, widths } of KNOWN_LIBRARIES) {
    const formula = formulas[step];
    if (!formula || !hasContextFor(formula, clues)) continue;
    const signs = Object.values(widths).some((open) => open.some(isSigned));
    byText.set(formulaText(step, formula), [KNOWN_RARITY, { formula, style: signs ? SIGNS : PLAIN, signs }]);
  }
  return [...byText.values()];
}

/** A group that few libraries have points to those, so their formulas are tried first. */
export function withLibrariesOf<Given extends Clues>(group: Group, clues: Given): Given {
  const owners = KNOWN_LIBRARIES.filter(
    ({ settings }) => !isOfRfc5054(group) && settings.some(([own]) => sameGroup(own, group)),
  );
  const usable = owners.map(({ formulas }) =>
    Object.entries(formulas).filter(([, formula]) => hasContextFor(formula, clues)),
  );
  return { ...clues, stated: [...clues.stated, ...usable.map((entries): Formulas => Object.fromEntries(entries))] };
}

/** The formulas that a step may have in a library whose other formulas are in the style `house`. */
export function candidatesFor(step: Step, clues: Clues, hash: Hash, house: Style): Choices<Candidate> {
  const stated = clues.stated.flatMap(({ [step]: formula }): Rated<Candidate>[] =>
    formula ? [[0, { formula, style: house, signs: true }]] : [],
  );
  const isMeant = (what: Step | "style", rarity: number) => !clues.isCommonOnly || rarity <= COMMON[what];
  const mayFollow = (style: Style) => !clues.isCommonOnly || house === PLAIN || style === house;
  const styles = stylesAfter(house).filter(([, style]) => isMeant("style", style.rarity) && mayFollow(style));
  const styled = styles.map(([rarity, style]): Rated<Choices<Candidate>> => {
    const formulas: Choices<Term> = (tier) =>
      isMeant(step, tier) ? formulasFor(step, { style, hash, context: clues.context })(tier) : [];
    const signs = Boolean(style.signs);
    return [rarity, mapped(formulas, (formula) => ({ formula, style: style === PLAIN ? house : style, signs }))];
  });
  const unstated = either(...styled, [0, oneOf(...ofKnownLibraries(step, clues))]);
  return either([0, oneOf(...stated)], [stated.length > 0 ? HEAD_START : 0, unstated]);
}

/** A dialect under way, and the style that it has shown. */
export interface Guess {
  readonly dialect: Dialect;
  readonly style: Style;
}

/** The guess with each formula for the step, unless it has one. */
export function completions(step: Step, clues: Clues, guess: Guess): Choices<Guess> {
  const { dialect } = guess;
  if (dialect.formulas[step]) return oneOf([0, guess]);
  return mapped(candidatesFor(step, clues, dialect.hash, guess.style), ({ formula, style }) => ({
    dialect: withFormulas(dialect, { [step]: formula }),
    style,
  }));
}

/** The guess with each formula for a proof, and with each K if that needs one and none is known. */
export function withProof(step: "M1" | "M2", clues: Clues, guess: Guess): Choices<Guess> {
  const proofs = (from: Guess, usesK: boolean) =>
    filtered(completions(step, clues, from), ({ dialect }) => uses(dialect.formulas[step], "K") === usesK);
  const keyed = filtered(completions("K", clues, guess), ({ dialect }) => !hasNoKey(dialect));
  return either([0, chained(keyed, (each) => proofs(each, true))], [0, proofs(guess, false)]);
}

/** Leaves out each that has the formulas of an earlier one, for a search in which a try costs a handshake. */
export function* distinct(guesses: Iterable<Guess>, seen = new Set<string>()): Iterable<Guess> {
  for (const guess of guesses) {
    const { group, hash, formulas, widths } = guess.dialect;
    const texts = STEPS.map((step) => formulas[step] && formulaText(step, formulas[step]));
    const key = JSON.stringify([`${group.N % 2n ** 128n} ${group.g}`, hash, texts, widths]);
    if (!seen.has(key)) yield guess;
    seen.add(key);
  }
}
