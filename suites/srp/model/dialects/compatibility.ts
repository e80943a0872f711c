import { sameGroup } from "../formulas/groups.js";
import { STEPS, type Step, uses } from "../formulas/terms.js";
import { type Slot, stepOf, valueIn } from "../formulas/widths.js";
import { differences } from "./describe.js";
import type { Dialect } from "./dialect.js";
import type { KnownLibrary } from "./known-libraries.js";

export interface Compatibility {
  readonly library: string;
  readonly talks: "always" | "mostly" | "sometimes" | "never" | "undetermined";
  readonly notes: readonly string[];
}

const listed = (items: readonly string[]): string => [...new Set(items)].join(", ");

/** Whether a client of either logs in to a server of the other, with a verifier from the client's library. */
export function compatibility(dialect: Dialect, known: KnownLibrary, shortProofs: readonly Step[] = []): Compatibility {
  const { formulas, widths, signs, open } = differences(dialect, known);
  const proofsUseK = uses(known.formulas.M1, "K") || uses(known.formulas.M2, "K");
  const idle: Step[] = ["x", ...(proofsUseK ? [] : ["K" as const]), ...(known.clientOnly ? ["M2" as const] : [])];
  const inLogin = (place: Step | Slot): boolean => !idle.includes(stepOf(place));
  const answer = (talks: Compatibility["talks"], ...notes: string[]) => ({ library: known.name, talks, notes });

  if (formulas.some(inLogin)) return answer("never", `differs in ${listed(formulas.filter(inLogin))}`);
  if (!known.settings.some(([group, hash]) => sameGroup(group, dialect.group) && hash === dialect.hash)) {
    return answer("undetermined", "no formula of the login differs, but it was not measured with this group and hash");
  }
  const differsIn = (step: Step): string | undefined =>
    formulas.includes(step) || signs.some((slot) => stepOf(slot) === step)
      ? "differs"
      : widths.some((slot) => stepOf(slot) === step)
        ? "differs on leading zeros"
        : undefined;
  const zeros = [...widths.filter(inLogin).map(valueIn), ...shortProofs.filter(inLogin)];
  const topBits = signs.filter(inLogin).map(valueIn);
  const unknown = open.filter(inLogin);
  const hashesAsSent = Object.values(known.widths).some((each) => each.includes("SENT"));
  const notes = [
    topBits.length > 0 && `fails when one of ${listed(topBits)} has its top bit set`,
    zeros.length > topBits.length && `fails when one of ${listed(zeros)} starts with a zero`,
    unknown.length > 0 && `not determined: ${listed(unknown)}`,
    differsIn("x") && `the verifier ${differsIn("x")}`,
    !proofsUseK && differsIn("K") && `the session key ${differsIn("K")}`,
    hashesAsSent && zeros.length === 0 && "A and B have to arrive as they were sent",
    known.clientOnly && "it has a client only",
  ].filter((note) => typeof note === "string");
  const lacksFormula = STEPS.some((step) => unknown.includes(step));
  if (zeros.length > 0 && !lacksFormula) return answer(topBits.length > 0 ? "sometimes" : "mostly", ...notes);
  return answer(unknown.length > 0 ? "undetermined" : "always", ...notes);
}
