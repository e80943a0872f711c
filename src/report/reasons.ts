import type { CheckResult } from "../harness/checks/results.js";
import { isBarredSkip } from "../harness/checks/verdict.js";
import type { RunReport } from "../harness/runs/run-report.js";
import { plural, someOf } from "./wording.js";

const WANTS = { hook: "a hook", feature: "an adapter op or a feature", "required-op": "a required op" } as const;

const wantsOf = (skips: readonly CheckResult[]): string =>
  [...new Set(skips.map(({ lacks = "feature" }) => WANTS[lacks]))].join(", or ");

/** Why a run gives no verdict or only a part of one, and the way out. Nothing for any other run. */
export function reasonsOf({ verdict, checks, scope, shard, interrupted }: RunReport): string[] {
  if (verdict.whole || verdict.exitCode === 1) return [];
  const errors = checks.filter(({ status }) => status === "error");
  const open = checks.filter((result) => isBarredSkip(result, true));
  const required = open.filter(({ lacks }) => lacks === "required-op");
  const optional = open.filter(({ lacks }) => lacks !== "required-op");
  const skipped = (skips: readonly CheckResult[]) =>
    `${plural(skips.length, "check")} of MUSTs went without ${wantsOf(skips)}`;
  const reasons = [
    interrupted && "The run was interrupted. Run it again, and let it end.",
    !interrupted &&
      errors.length > 0 &&
      `${plural(errors.length, "check")} could not finish. Mend the cause of ${errors[0]?.id}, and run again.`,
    required.length > 0 && `${skipped(required)}. Add what they name to the adapter, or leave them out with --skip.`,
    optional.length > 0 &&
      (scope.strict
        ? `${skipped(optional)}, which --strict does not allow. Give what they name, or leave out --strict.`
        : `${skipped(optional)}. Give what they name for a whole verdict.`),
    shard && "This is one shard. `keywrap merge` joins all of them into a verdict.",
    scope.selected < scope.offered &&
      `${scope.selected} of ${scope.offered} checks were chosen. Run without --only and --skip for a whole verdict.`,
  ].filter((reason) => typeof reason === "string");
  if (verdict.outcome === "nothing-ran" && errors.length + open.length === 0) {
    return ["Every chosen check was skipped. Give what they name, or choose others.", ...reasons];
  }
  if (reasons.length > 0 || verdict.uncheckedMusts.length === 0) return reasons;
  return [`This command has no check for ${someOf(verdict.uncheckedMusts)}. \`keywrap list ID\` finds those that do.`];
}
