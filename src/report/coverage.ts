import { groupBy } from "../harness/base/group-by.js";
import { allRequirements, type Requirement } from "../harness/checks/requirements.js";
import { type CheckResult, reachedVerdict } from "../harness/checks/results.js";
import type { RunReport } from "../harness/runs/run-report.js";

export type Standing = "met" | "broken" | "partly checked" | "unchecked" | "not applicable" | "not testable";

export interface Coverage {
  readonly requirement: Requirement;
  readonly standing: Standing;
  readonly checks: readonly CheckResult[];
}

function standingOf({ id, untestable }: Requirement, checks: readonly CheckResult[], leftOut: boolean): Standing {
  if (checks.some(({ violated }) => violated === id)) return "broken";
  const applying = checks.filter(({ inapplicable }) => !inapplicable);
  if (checks.length > 0 && applying.length === 0 && !leftOut) return "not applicable";
  if (!checks.some(reachedVerdict)) return untestable ? "not testable" : "unchecked";
  // A check that stopped at another requirement never got to the end of this one.
  return !leftOut && applying.every(({ status }) => status === "passed") ? "met" : "partly checked";
}

/** The requirements of the roles that the run judged, and any other that one of its checks names. */
export function coverageOf({ checks, scope, shard }: RunReport): Coverage[] {
  const pairs = checks.flatMap((check) =>
    [...new Set(check.requirements.concat(check.violated ?? []))].map((id) => ({ id, check })),
  );
  const byRequirement = groupBy(pairs, ({ id }) => id);
  const leftOut = new Set([...scope.leftOut, ...(shard?.leftOut ?? [])]);
  return allRequirements()
    .filter(({ id, role }) => scope.roles.includes(role) || byRequirement.has(id) || leftOut.has(id))
    .map((requirement) => {
      const own = byRequirement.get(requirement.id)?.map(({ check }) => check) ?? [];
      return { requirement, standing: standingOf(requirement, own, leftOut.has(requirement.id)), checks: own };
    });
}
