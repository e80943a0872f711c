import type { CheckInfo } from "../../../src/harness/checks/check.js";
import { requirement } from "../../../src/harness/checks/requirements.js";
import type { Mutant } from "./mutant.js";
import type { Trial } from "./trial.js";

export interface Gaps {
  /** Checks that killed nothing. A vector is exempt: it is one sample among many of the same rule. */
  readonly idleChecks: readonly string[];
  readonly mustsWithoutMutant: readonly string[];
}

export const groupOf = ({ id }: { readonly id: string }): string => id.replace(/\/.*/, "");

const mutantGroupFor = (check: CheckInfo): string => (groupOf(check) === "vectors" ? "library" : groupOf(check));

/** What the trials leave unproved, in the suites whose every mutant was tried. */
export function gapsOf(trials: readonly Trial[], mutants: readonly Mutant[], checks: readonly CheckInfo[]): Gaps {
  const tried = new Set(trials.map(({ id }) => id));
  const untried = mutants.filter(({ id }) => !tried.has(id));
  const isWhole = (group: string) =>
    untried.length === 0 ||
    (trials.some((trial) => groupOf(trial) === group) && !untried.some((mutant) => groupOf(mutant) === group));
  const judged = checks.filter((check) => isWhole(mutantGroupFor(check)));
  const killers = new Set(trials.flatMap(({ killedBy }) => killedBy));
  const shown = new Set([
    ...untried.flatMap(({ breaks }) => breaks),
    ...trials.flatMap((trial) => trial.breaks.filter((id) => wasCaughtFor(id, trial, checks))),
  ]);
  const cited = [...new Set(judged.flatMap(({ covers }) => covers))];
  return {
    idleChecks: judged.filter((check) => groupOf(check) !== "vectors" && !killers.has(check.id)).map(({ id }) => id),
    mustsWithoutMutant: cited.filter((id) => requirement(id).level === "MUST" && !shown.has(id)),
  };
}

/** The mutant breaks this requirement, and a check that cites it made the kill. */
export function wasCaughtFor(requirementId: string, trial: Trial, checks: readonly CheckInfo[]): boolean {
  if (!trial.breaks.includes(requirementId)) return false;
  return checks.some(({ id, covers }) => covers.includes(requirementId) && trial.killedBy.includes(id));
}
