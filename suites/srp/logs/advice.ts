import { EQUATIONS, FORMULA_INPUTS, isWithinReach } from "../model/dialects/search.js";
import { omitting } from "../model/formulas/evaluate.js";
import type { Quantity } from "../model/formulas/terms.js";
import type { Explanation } from "./explain-log.js";
import { publicInputsMissing } from "./explain-values.js";
import { COMPUTED, type Computed } from "./settings.js";

/** The inputs of a value that the log lacks, by the route that lacks fewest. */
export function missingFor(name: Computed, { inputs, log, group, likelyGroup }: Explanation): string[] {
  const login = omitting(inputs, name);
  const lacks = (names: readonly Quantity[]) => names.filter((each) => !login.values[each]);
  const isFar = (each: Quantity) => !isWithinReach(each, login);
  const ofGroup = group || likelyGroup ? [] : ["N", "g"];
  const routes = EQUATIONS[name]?.map((equation) => lacks(equation.inputs));
  if (routes) {
    // Of S's two routes, the second is the client's.
    const [route = []] = log.side
      ? routes.slice(log.side === "client" ? -1 : 0)
      : routes.toSorted((one, other) => one.filter(isFar).length - other.filter(isFar).length);
    return [...ofGroup, ...(route.some(isFar) ? route.filter(isFar) : route)];
  }
  if (name === "x") return [...(login.P === undefined ? ["P"] : []), ...publicInputsMissing(name, login)];
  if (name === "k") return ofGroup;
  if (name === "M1" || name === "M2") return [...lacks(["K"]), ...publicInputsMissing(name, login), ...ofGroup];
  return name === "u" || name === "K" ? lacks(FORMULA_INPUTS[name]) : [];
}

/** A party cannot check these, which come from the other. */
const ARRIVING: Record<string, readonly Computed[]> = { client: ["B"], server: ["A", "v"] };

export const isArriving = (name: Computed, { log }: Explanation): boolean =>
  Boolean(ARRIVING[log.side ?? ""]?.includes(name));

/** What would do most for one log: an input of the first value that resists, or else of the first proof that is unchecked. */
export function toLogNext(explanation: Explanation): { readonly values: string[]; readonly for: Computed } | undefined {
  const { results } = explanation;
  const having = (status: string, names: readonly Computed[]) =>
    names.filter(
      (name) => results[name]?.status === status && !results[name].mistake && !isArriving(name, explanation),
    );
  const order = [
    ...having("unexplained", COMPUTED),
    ...having("unchecked", ["M1", "M2", "K", "S"]),
    ...having("unchecked", COMPUTED),
  ];
  return order
    .map((name) => ({ values: missingFor(name, explanation), for: name }))
    .find(({ values }) => values.length > 0);
}
