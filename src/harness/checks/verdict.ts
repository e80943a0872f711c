import { allRequirements, type Role, requirement } from "./requirements.js";
import { type CheckResult, reachedVerdict, STATUSES, type Status } from "./results.js";

/** From best to worst. */
export const EXIT_CODES = {
  conforms: 0,
  "passed-in-part": 0,
  "known-failures": 0,
  "nothing-ran": 2,
  incomplete: 3,
  "stale-baseline": 1,
  "does-not-conform": 1,
} as const;
export type Outcome = keyof typeof EXIT_CODES;

export interface Verdict {
  readonly outcome: Outcome;
  readonly exitCode: number;
  readonly counts: Record<Status, number>;
  /** MUSTs with a check that applies and reached no verdict or was left out, or with no check in this run. */
  readonly uncheckedMusts: readonly string[];
  /** MUSTs whose checks are all about options that the target does not take. */
  readonly inapplicableMusts: readonly string[];
  /** The outcome is `conforms`, no MUST is unchecked, and no check had an error. */
  readonly whole: boolean;
}

export interface Circumstances {
  /** Some of the command's checks were not selected. */
  readonly narrowed?: boolean;
  /** The requirements of those checks. */
  readonly leftOut?: readonly string[];
  readonly interrupted?: boolean;
  readonly staleBaseline?: boolean;
}

const coversMust = ({ requirements }: CheckResult): boolean =>
  requirements.some((id) => requirement(id).level === "MUST");

/** The skip of a MUST that the target, or `--strict`, does not allow. */
export const isBarredSkip = (result: CheckResult, strict: boolean): boolean =>
  result.status === "skipped" &&
  !result.inapplicable &&
  coversMust(result) &&
  (strict || result.lacks === "required-op");

function outcomeOf(results: readonly CheckResult[], strict: boolean, circumstances: Circumstances): Outcome {
  const failures = results.filter(({ status }) => status === "failed");
  // A baseline excuses faults of a target that works, and only a pass shows that it does.
  const excused = failures.every(({ known }) => known) && results.some(({ status }) => status === "passed");
  if (failures.length > 0 && !excused) return "does-not-conform";
  if (circumstances.staleBaseline) return "stale-baseline";
  if (circumstances.interrupted) return "incomplete";
  if (results.some((result) => result.status === "error" && coversMust(result))) return "incomplete";
  if (!results.some(reachedVerdict)) return "nothing-ran";
  if (results.some((result) => isBarredSkip(result, strict))) return "incomplete";
  if (failures.length > 0) return "known-failures";
  return circumstances.narrowed ? "passed-in-part" : "conforms";
}

/** `roles` are those whose requirements the run set out to judge. */
export function decide(
  results: readonly CheckResult[],
  roles: readonly Role[],
  strict = false,
  circumstances: Circumstances = {},
): Verdict {
  const coveredBy = (isMeant: (result: CheckResult) => unknown) =>
    new Set(results.filter(isMeant).flatMap(({ requirements }) => requirements));
  const [checked, spared] = [coveredBy(reachedVerdict), coveredBy(({ inapplicable }) => inapplicable)];
  const open = coveredBy((result) => !reachedVerdict(result) && !result.inapplicable);
  for (const id of circumstances.leftOut ?? []) open.add(id);
  const musts = allRequirements().filter(({ level, untestable }) => level === "MUST" && !untestable);
  const uncheckedMusts = musts
    .filter(({ id, role }) => open.has(id) || (roles.includes(role) && !checked.has(id) && !spared.has(id)))
    .map(({ id }) => id);
  const inapplicableMusts = musts
    .map(({ id }) => id)
    .filter((id) => spared.has(id) && !checked.has(id) && !open.has(id));
  const count = (status: Status) => [status, results.filter((result) => result.status === status).length];
  const counts: Verdict["counts"] = Object.fromEntries(STATUSES.map(count));
  const outcome = outcomeOf(results, strict, circumstances);
  const whole = outcome === "conforms" && uncheckedMusts.length === 0 && counts.error === 0;
  return { outcome, exitCode: EXIT_CODES[outcome], counts, uncheckedMusts, inapplicableMusts, whole };
}
