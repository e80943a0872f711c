import { setImmediate as nextTurn } from "node:timers/promises";
import { toInteger } from "../../../../src/crypto/bytes.js";
import { evaluate, type Inputs, omitting } from "../formulas/evaluate.js";
import { element, type Group, isNative, power } from "../formulas/groups.js";
import { type Choices, chained, either, filtered, MOST_RARITY, oneOf, only, remembered } from "../formulas/rarity.js";
import { type Quantity, STEPS, type Step, type Term, uses, type Values } from "../formulas/terms.js";
import { readings, type Write, written } from "../formulas/widths.js";
import { type Candidate, type Clues, candidatesFor, type Guess } from "./candidates.js";
import { hasNoKey } from "./dialect.js";

/** One way in which a login may have gone: its values, and the formulas that were supposed to get them. */
export interface Lead extends Guess {
  readonly login: Inputs;
}

/** The leads to start from, by rarity. One may take a handshake to make. */
export type Starts<Start = Lead> = (rarity: number) => Iterable<Start> | AsyncIterable<Start>;

/** How far a search goes, in formulas tried. That is the same on each machine, as a time limit would not be. */
export const EFFORT = { glance: 3000, quick: 40_000, thorough: 600_000 } as const;

const BETWEEN_TURNS = 5000;
/** The least that a modular power costs, in formulas. */
const POWER_EFFORT = 10;

/** Compares as numbers: how wide a library writes its output is not part of its dialect. */
export const sameNumber = (one: Uint8Array | undefined, other: Uint8Array | undefined): boolean =>
  Boolean(one && other && Buffer.compare(written(one, "bytes", "MIN"), written(other, "bytes", "MIN")) === 0);

const isStep = (name: Quantity): name is Step => STEPS.some((step) => step === name);

type Known = (name: Quantity) => bigint;
type Power = (base: bigint, exponent: bigint) => bigint;

export interface Equation {
  readonly text: string;
  readonly inputs: readonly Quantity[];
  of(known: Known, raise: Power, group: Group): bigint;
}

/** What all dialects share. */
export const EQUATIONS: Partial<Record<Quantity, readonly Equation[]>> = {
  v: [{ text: "g^x", inputs: ["x"], of: (known, raise, { g }) => raise(g, known("x")) }],
  A: [{ text: "g^a", inputs: ["a"], of: (known, raise, { g }) => raise(g, known("a")) }],
  B: [
    {
      text: "k·v + g^b",
      inputs: ["b", "v", "k"],
      of: (known, raise, { N, g }) => (known("k") * known("v") + raise(g, known("b"))) % N,
    },
  ],
  S: [
    {
      text: "(A·v^u)^b",
      inputs: ["b", "A", "v", "u"],
      of: (known, raise) => raise(known("A") * raise(known("v"), known("u")), known("b")),
    },
    {
      text: "(B − k·g^x)^(a + u·x)",
      inputs: ["a", "B", "x", "k", "u"],
      of: (known, raise, { g }) =>
        raise(known("B") - known("k") * raise(g, known("x")), known("a") + known("u") * known("x")),
    },
  ],
};

/** What each formula of a step is likely to need. A proof needs a key besides. */
export const FORMULA_INPUTS: Record<Step, readonly Quantity[]> = {
  k: [],
  x: ["s"],
  u: ["A", "B"],
  K: ["S"],
  M1: [],
  M2: ["M1"],
};

/** Whether a value is there, or would follow from those that are if the formulas were known. */
export function isWithinReach(name: Quantity, login: Inputs): boolean {
  if (login.values[name]) return true;
  const reachable = (inputs: readonly Quantity[]) => inputs.every((input) => isWithinReach(input, login));
  if (!isStep(name)) return (EQUATIONS[name] ?? []).some(({ inputs }) => reachable(inputs));
  if (name === "x" && login.P === undefined) return false;
  return reachable(FORMULA_INPUTS[name]) && (!name.startsWith("M") || isWithinReach("K", login));
}

/** What a stretched password costs, in formulas. */
function stretching(term: Term): number {
  if (!("parts" in term)) return 0;
  const [, , rounds] = term.parts;
  const isStretch = term.kind === "call" && (term.name === "PBKDF2" || term.name === "SCRYPT");
  const own = isStretch && rounds?.kind === "literal" ? Number(toInteger(rounds.bytes)) / 20 : 0;
  return term.parts.reduce((sum, part) => sum + stretching(part), own);
}

/** Looks offline for formulas that give a value, and supposes whatever lies between that and what is known. */
export class Search {
  #spent = 0;

  constructor(
    readonly clues: Clues,
    readonly effort: number,
    readonly signal?: AbortSignal,
  ) {}

  /** Counts work that was done for it elsewhere. */
  spend(effort: number): void {
    this.#spent += effort;
  }

  get isSpent(): boolean {
    return this.#spent > this.effort;
  }

  /** The least rare lead that computes `target` so that it `fits`. */
  async find<Start extends Lead>(
    starts: Starts<Start>,
    target: Quantity,
    fits: (found: Uint8Array, start: Start) => boolean,
  ) {
    const open: { rarity: number; start: Start; leads: Choices<Lead> }[] = [];
    let turnAt = this.#spent + BETWEEN_TURNS;
    for (let rarity = 0; rarity <= MOST_RARITY && !this.isSpent; rarity++) {
      for await (const start of starts(rarity)) open.push({ rarity, start, leads: this.#computed(target, start) });
      for (const each of open) {
        for (const lead of each.leads(rarity - each.rarity)) {
          const found = lead.login.values[target];
          if (found && fits(found, each.start)) return lead;
          if (this.#spent < turnAt) continue;
          turnAt = this.#spent + BETWEEN_TURNS;
          await nextTurn(undefined, { signal: this.signal });
        }
      }
    }
    return undefined;
  }

  /** The lead that gives what was seen. */
  explain(starts: Starts, target: Quantity, seen: Uint8Array): Promise<Lead | undefined> {
    return this.find(starts, target, (found) => sameNumber(found, seen));
  }

  #supposed(name: Quantity, lead: Lead): Choices<Lead> {
    return lead.login.values[name] ? only(lead) : this.#computed(name, lead);
  }

  /** Goes on from each lead. What follows from one is set up once, however many tiers are taken. */
  #then(leads: Choices<Lead>, next: (lead: Lead) => Choices<Lead>): Choices<Lead> {
    const sequels = new WeakMap<Lead, Choices<Lead>>();
    return chained(remembered(leads), (lead) => {
      const sequel = sequels.get(lead) ?? next(lead);
      sequels.set(lead, sequel);
      return sequel;
    });
  }

  #having(names: readonly Quantity[], lead: Lead): Choices<Lead> {
    if (!names.every((name) => isWithinReach(name, lead.login))) return oneOf();
    return names.reduce((leads, name) => this.#then(leads, (each) => this.#supposed(name, each)), only(lead));
  }

  #computed(name: Quantity, start: Lead): Choices<Lead> {
    const lead = { ...start, login: omitting(start.login, name) };
    if (name === "M1" || name === "M2") return this.#proofs(name, lead);
    if (isStep(name)) return this.#then(this.#having(FORMULA_INPUTS[name], lead), (each) => this.#hashed(name, each));
    const routes = (EQUATIONS[name] ?? []).map((equation) =>
      this.#then(this.#having(equation.inputs, lead), (each) => only(this.#solved(name, equation, each))),
    );
    return either(...routes.map((route) => [0, route] as const));
  }

  /** K is supposed only for the formulas that use it, and S only for the others, so that neither is named idly. */
  #proofs(step: "M1" | "M2", lead: Lead): Choices<Lead> {
    const { login } = lead;
    const inputs = [...(["A", "B"] as const).filter((name) => isWithinReach(name, login)), ...FORMULA_INPUTS[step]];
    const through = (key: Quantity, usesK: boolean) =>
      this.#then(
        filtered(this.#having([...inputs, key], lead), ({ dialect }) => !usesK || !hasNoKey(dialect)),
        (each) => this.#hashed(step, each, ({ formula }) => uses(formula, "K") === usesK),
      );
    return either([0, through("K", true)], [0, through("S", false)]);
  }

  #solved(name: Quantity, equation: Equation, lead: Lead): Lead {
    const { group } = lead.dialect;
    const { values } = lead.login;
    const raise: Power = (base, exponent) => {
      this.spend(
        POWER_EFFORT + ((isNative(group) ? 0.1 : 0.6) * exponent.toString(2).length * group.bits ** 2) / 2048 ** 2,
      );
      return power(group, base, exponent);
    };
    const result = equation.of((input) => toInteger(values[input] ?? new Uint8Array()), raise, group);
    return { ...lead, login: { ...lead.login, values: { ...values, [name]: element(group, result) } } };
  }

  #hashed(step: Step, lead: Lead, isMeant: (candidate: Candidate) => boolean = () => true): Choices<Lead> {
    const { dialect, login } = lead;
    const known = dialect.formulas[step];
    const candidates = known
      ? only({ formula: known, style: lead.style, signs: true })
      : candidatesFor(step, this.clues, dialect.hash, lead.style);
    const scope = { ...login, group: dialect.group, hash: dialect.hash, memo: new WeakMap() };
    const search = this;
    return function* (rarity) {
      if (search.isSpent) return;
      for (const candidate of candidates(rarity)) {
        if (search.isSpent) return;
        search.spend(0.2);
        if (!isMeant(candidate)) continue;
        const { formula, style, signs } = candidate;
        const read = (write: Write) => ({ result: evaluate(step, formula, scope, write) });
        for (const { result, widths } of readings(dialect.widths, read, signs)) {
          search.spend(step === "x" && result ? 1 + stretching(formula) : 1);
          if (!result) continue;
          const values: Values = { ...login.values, [step]: result };
          const formulas = { ...dialect.formulas, [step]: formula };
          yield { dialect: { ...dialect, formulas, widths }, style, login: { ...login, values } };
        }
      }
    };
  }
}
