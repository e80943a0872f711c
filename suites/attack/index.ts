import { Skip } from "../../src/harness/base/outcomes.js";
import type { Check, CheckScope } from "../../src/harness/checks/check.js";
import type { Session } from "../../src/harness/checks/runner.js";
import { plan, type SuitePlan } from "../../src/harness/runs/plan.js";
import type { Property } from "./cases/property.js";
import { scopeOn } from "./cases/scope.js";
import { search } from "./cases/search.js";
import { Tally } from "./cases/tally.js";
import type { Trial } from "./cases/trial.js";
import { PROPERTIES } from "./checks/index.js";
import type { Target } from "./driver/world.js";

/** Beside another suite, that one's number holds. */
const CONCURRENCY = 8;
const BROAD_SHARES = 12;

type Tester = (each: Property) => Promise<string>;

function sessionOn(target: Target, properties: readonly Property[], runs: number): Session<Tester> {
  const holders = properties.flatMap(({ holder }) => holder ?? []);
  const tally = new Tally(target, holders);
  // Shares do not depend on which checks are selected, so that --only repeats a check's histories.
  const scopes = properties.map((each) => scopeOn(target, each));
  const shares = properties.map(({ broad }, index) => (scopes[index] instanceof Skip ? 0 : broad ? BROAD_SHARES : 1));
  const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);
  const spare = Math.max(0, runs - sum(scopes.map((scope) => (scope instanceof Skip ? 0 : scope.fixed.length))));
  const dealtBefore = (index: number): number => Math.round((spare * sum(shares.slice(0, index))) / sum(shares));

  async function test(each: Property, check: CheckScope): Promise<string> {
    const index = properties.indexOf(each);
    const scope = scopes[index];
    if (!scope || scope instanceof Skip) throw scope;
    const onTrial = (trial: Trial, isFirst: boolean) => tally.add(trial, isFirst ? each.holder : undefined);
    return search(each, { target, scope, random: dealtBefore(index + 1) - dealtBefore(index), check, onTrial });
  }

  return {
    target: target.name,
    concurrency: CONCURRENCY,
    contextFor: (check) => (each) => test(each, check),
    findings: () => tally.findings(),
    close: () => target.close(),
  };
}

export function attackChecks(properties = PROPERTIES): Check<Tester>[] {
  return properties.map((each) => ({ id: each.id, covers: each.covers, hint: each.hint, run: (test) => test(each) }));
}

/** The attack suite on one target. `runs` histories are dealt among the properties that apply to it. */
export function attackPlanOn(open: () => Promise<Target>, runs: number, properties = PROPERTIES): SuitePlan {
  return plan({ checks: attackChecks(properties) }, async () => sessionOn(await open(), properties, runs));
}
