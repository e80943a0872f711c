import { type Group, groupBy } from "../harness/base/group-by.js";
import { type CheckResult, SEVERITY } from "../harness/checks/results.js";

/** A known failure is less urgent than any new trouble. */
const urgency = ({ status, known }: CheckResult): number => (known ? 1.5 : SEVERITY.indexOf(status));

/** Failures and errors share a class, since a fault in a basic step gives both. */
function classOf({ status, known }: CheckResult): string {
  if (known) return `known ${known}`;
  return status === "failed" || status === "error" ? "fault" : status;
}

const symptomOf = (result: CheckResult): string =>
  `${classOf(result)} ${result.cause ?? `${result.violated} ${result.message}`}`;

const diagnosisOf = (result: CheckResult): string | undefined =>
  result.diagnosed && `${classOf(result)} diagnosed ${result.hint}`;

const byFirstDifference =
  <Item>(...scores: ((item: Item) => number)[]) =>
  (a: Item, b: Item): number =>
    scores.map((score) => score(b) - score(a)).find(Boolean) ?? 0;

const isDiagnosed = ({ diagnosed }: CheckResult): number => Number(Boolean(diagnosed));
const isOrdinaryUse = ({ id }: CheckResult): number => Number(/\/ordinary(-use)?$/.test(id));
const isOnItsSubject = ({ violated = "", requirements }: CheckResult): number =>
  Number(requirements.includes(violated));
/** A history of the attack suite meets a fault only by what follows from it. */
const isDirect = ({ id }: CheckResult): number => Number(!id.startsWith("attack/"));

/** Where a fault also stops the check of a special case, most of the checks that it fails are about the fault itself. */
function isWithTheMostOf(group: readonly CheckResult[]): (result: CheckResult) => number {
  const judged = group.filter((result) => result.violated && isDirect(result));
  const byRequirement = groupBy(judged, ({ violated = "" }) => violated);
  return ({ violated = "" }) => Number(2 * (byRequirement.get(violated)?.length ?? 0) > judged.length);
}

/** A check's advice is about its own subject, so it says nothing of a cause that stops checks of other subjects too. */
function withoutStrayAdvice([first, ...others]: Group<CheckResult>): Group<CheckResult> {
  const fits =
    first.diagnosed ||
    isOrdinaryUse(first) ||
    others.every(({ status, hint }) => hint === first.hint || (status === "error" && !hint));
  return [fits ? first : { ...first, hint: undefined }, ...others];
}

/**
 * What did not pass, with one group for each cause, so that one fault does not read as a hundred. The group to mend
 * first comes first, and each starts with the check that tells the most.
 */
export function troubles(checks: readonly CheckResult[]): Group<CheckResult>[] {
  const others = checks.filter(({ status }) => status !== "passed");
  const diagnosed = groupBy(others.filter(isDiagnosed), symptomOf);
  const keyOf = (result: CheckResult): string =>
    diagnosisOf(result.diagnosed ? result : (diagnosed.get(symptomOf(result))?.[0] ?? result)) ?? symptomOf(result);
  return [...groupBy(others, keyOf).values()]
    .map((group) =>
      withoutStrayAdvice(
        group.sort(
          byFirstDifference(isDiagnosed, urgency, isDirect, isOrdinaryUse, isWithTheMostOf(group), isOnItsSubject),
        ),
      ),
    )
    .sort(
      byFirstDifference(
        ([first]) => (first.diagnosed && first.status === "error" ? SEVERITY.indexOf("failed") : urgency(first)),
        ([first]) => isDiagnosed(first),
        ([first]) => isDirect(first),
        (group) => group.filter(isDirect).length,
        (group) => group.length,
        ([first]) => -first.message.length,
      ),
    );
}
