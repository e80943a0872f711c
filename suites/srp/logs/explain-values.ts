import { toInteger } from "../../../src/crypto/bytes.js";
import { withLibrariesOf } from "../model/dialects/candidates.js";
import type { Dialect } from "../model/dialects/dialect.js";
import { EFFORT, EQUATIONS, isWithinReach, type Lead, Search } from "../model/dialects/search.js";
import { type Inputs, omitting } from "../model/formulas/evaluate.js";
import { type Group, power } from "../model/formulas/groups.js";
import { atHashWidth, type Hash } from "../model/formulas/hashes.js";
import { only } from "../model/formulas/rarity.js";
import { PLAIN } from "../model/formulas/styles.js";
import { type Formulas, isElement, type Quantity, type Values } from "../model/formulas/terms.js";
import { COMPUTED, type Computed } from "./settings.js";

export type Status =
  /** It is logged, and follows from its inputs. */
  | "explained"
  /** It is not logged, but a later value that is shows it. */
  | "inferred"
  /** Its inputs are there, and no formula gives it from them. */
  | "unexplained"
  /** An input is missing. */
  | "unchecked";

export interface ValueResult {
  readonly status: Status;
  /** For an inferred value, the one that showed it. */
  readonly shownBy?: Computed;
  /** Its explanation took a value from the other party's log. */
  readonly isBorrowed?: boolean;
  /** It does not follow from the other party's values either. */
  readonly defiesOther?: boolean;
  /** A tested mistake that gives an unexplained value. */
  readonly mistake?: string;
}

export interface Setting {
  /** If it is not known, a stand-in that no value is checked against. */
  readonly group: Group;
  readonly hasGroup: boolean;
  readonly hash: Hash;
  readonly inputs: Inputs;
  /** The other party's, with all that its log has shown. */
  readonly others?: Inputs;
  readonly stated: Formulas;
}

export interface Findings {
  readonly dialect: Dialect;
  /** What is logged or inferred. */
  readonly inputs: Inputs;
  readonly results: Partial<Record<Computed, ValueResult>>;
}

/** What the usual formulas for a value take, beside a key, and the log does not have. */
export function publicInputsMissing(name: Computed, { I, values }: Inputs): string[] {
  const usual = { x: ["I", "s"], M1: ["A", "B", "I", "s"], M2: ["A", "M1"] }[name as string] ?? [];
  return usual.filter((each) => (each === "I" ? I === undefined : !isWithinReach(each as Quantity, { values })));
}

/** The usual slips in the arithmetic, for a value whose inputs are all known. */
function mistakeIn(name: Computed, seen: bigint, { values }: Inputs, group: Group): string | undefined {
  const [k, v, b, B, x, a, u] = (["k", "v", "b", "B", "x", "a", "u"] as const).map(
    (each) => values[each] && toInteger(values[each]),
  );
  const { N, g } = group;
  if (seen >= N) return `it is not below N: reduce it mod N`;
  if (name === "B" && b !== undefined && seen === power(group, g, b)) return "it is g^b: add k·v";
  if (name === "B" && b !== undefined && v && k && seen === (k + v + power(group, g, b)) % N)
    return "it is k + v + g^b: multiply k and v";
  if (name !== "S" || k === undefined || B === undefined || x === undefined || a === undefined || u === undefined)
    return undefined;
  const [verifier, exponent] = [power(group, g, x), a + u * x];
  const slips: [bigint, string][] = [
    [power(group, ((k * verifier) % N) - B, exponent), "it has lost the sign of B − k·g^x: add N to a negative base"],
    [power(group, B - verifier, exponent), "it is (B − g^x)^(a + u·x): multiply g^x by k"],
    [power(group, B - k * verifier, exponent % N), "its exponent was reduced mod N: do not reduce it"],
    [power(group, (B - k) * verifier, exponent), "its base is (B − k)·g^x: multiply before you subtract"],
    [power(group, B - k * verifier, (a + u) * x), "its exponent is (a + u)·x: multiply before you add"],
  ];
  return slips.find(([value]) => value === seen)?.[1];
}

/** The other party's secrets, so that formulas of this one's own can be found; then its keys too. */
function loans(name: Computed, own: Inputs, others: Inputs | undefined): Inputs[] {
  // These show the formulas of the party that made them, and not of one that received them.
  if (!others || name === "A" || name === "B") return [];
  const lending = (names: readonly Quantity[]): Inputs => {
    const values = Object.fromEntries(
      names.flatMap((name) => (others.values[name] ? [[name, others.values[name]]] : [])),
    );
    return { ...own, P: own.P ?? others.P, values: { ...values, ...own.values } };
  };
  const keys = ["K", "M1", "M2"].includes(name) ? [lending(["S", "K", "M1"])] : [];
  return [lending(["a", "b", "M1"]), lending(["a", "b", "v", "x", "M1"]), ...keys];
}

/** Explains each logged value from those before it, and goes on with it as it is logged if nothing does. */
export async function explainValues(setting: Setting, effort: number): Promise<Findings> {
  const { group, hasGroup, hash, inputs, others, stated } = setting;
  const clues = withLibrariesOf(group, { context: Object.keys(inputs.context ?? {}), stated: [stated] });
  let lead: Lead = { dialect: { group, hash, formulas: {}, widths: {} }, style: PLAIN, login: inputs };
  const results: Findings["results"] = {};
  const isCheckable = (name: Computed, from: Inputs) =>
    isWithinReach(name, omitting(from, name)) && (hasGroup || !(isElement(name) || name === "k"));

  for (const name of COMPUTED) {
    const seen = inputs.values[name];
    if (!seen) continue;
    const own = lead.login;
    const isOwnEnough = isCheckable(name, own);
    const tried = [own, ...(isOwnEnough ? [] : loans(name, own, others))].filter((from) => isCheckable(name, from));
    // Some formula may do without what is missing, but if none does, that shows nothing.
    const isWhole = isOwnEnough && publicInputsMissing(name, own).length === 0;
    results[name] = { status: isWhole ? "unexplained" : "unchecked", defiesOther: !isOwnEnough && tried.length > 0 };
    for (const from of tried) {
      const search = new Search(clues, isWhole ? effort : Math.min(effort, 2 * EFFORT.quick));
      const found = await search.explain(only({ ...lead, login: from }), name, seen);
      if (!found) continue;
      const added = COMPUTED.filter((each) => each === name || (found.login.values[each] && !from.values[each]));
      const values: Values = Object.fromEntries(added.map((each) => [each, found.login.values[each]]));
      for (const each of added) results[each] = { status: "inferred", shownBy: name, isBorrowed: from !== own };
      results[name] = { status: "explained", isBorrowed: from !== own };
      lead = { ...found, login: { ...own, values: { ...own.values, ...values } } };
      break;
    }
    if (results[name]?.status === "explained") continue;
    const isOutside = hasGroup && isElement(name) && toInteger(seen) >= group.N;
    if (EQUATIONS[name] && (isOwnEnough || isOutside)) {
      results[name] = { status: "unexplained", mistake: mistakeIn(name, toInteger(seen), own, group) };
    }
    const whole = isElement(name) ? seen : atHashWidth(hash, seen);
    if (whole !== seen) lead = { ...lead, login: { ...own, values: { ...own.values, [name]: whole } } };
  }
  return { dialect: lead.dialect, inputs: lead.login, results };
}
