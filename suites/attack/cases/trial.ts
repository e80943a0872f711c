import { ensure, Violation } from "../../../src/harness/base/outcomes.js";
import type { Reached, Target, World } from "../driver/world.js";
import { dataOf, type Fact, kindOf } from "../model/facts.js";
import { nameOf } from "../model/narration.js";
import { advance, canTake } from "../model/play.js";
import { type Reach, reachOf } from "../model/reach.js";
import { State, userKeyOf } from "../model/state.js";
import { type Act, type History, isGain, type Step } from "../model/steps.js";

/** The claim about each step that can touch the owner's keys. */
const OWNER_CLAIMS: Partial<Record<Act, string>> = {
  change: "ACCESS-2",
  commit: "ACCESS-3",
  stage: "ACCESS-4",
  answerStranger: "ACCESS-4",
  raceChanges: "ACCESS-5",
  raceChangeAndReset: "ACCESS-5",
  raceResets: "ACCESS-5",
  delete: "ACCESS-6",
};

/** A history that went as the model says. */
export interface Trial {
  readonly history: History;
  readonly reach: Reach;
  readonly reached: Reached;
  /** What a plain dump would have given, and this target's did not. */
  readonly unconfirmed: readonly Fact[];
}

/** A history that did not, cut off after the step that showed it. */
export class Counterexample extends Error {
  constructor(
    readonly history: History,
    readonly violation: Violation,
    readonly isBreach = false,
  ) {
    super(violation.message);
  }
}

/** The attacker got more than the model gives. */
class Breach extends Violation {}

async function auditOwners(world: World, state: State): Promise<void> {
  for (const account of state.accounts.values()) {
    const { who } = account;
    const device = await world.newDevice(who, state);
    for (const item of state.items.filter((each) => each.who === who)) {
      const reads = await device.reads(item);
      const name = nameOf(dataOf(item));
      if (item.userKey === userKeyOf(account, item.category)) ensure(reads, `${who} can no longer read ${name}.`);
      else ensure(!reads, `${who} still reads ${name}, which was stored under a key that has to be gone.`);
    }
  }
}

function compare(state: State, reached: Reached, world: World, target: Target): Omit<Trial, "history"> {
  const whole = reachOf(state);
  const isJudged = (goal: Fact) => target.goals.some((kind) => kind === kindOf(goal)) && (world.shows?.(goal) ?? true);
  const reach = { ...whole, goals: whole.goals.filter(isJudged) };
  const beyond = reach.goals.find((goal) => reached.has(goal) && !reach.may.has(goal));
  if (beyond) {
    throw new Breach(`The attacker reached ${nameOf(beyond)}, which the design denies.`, {
      seen: reached.get(beyond),
    });
  }
  const missed = reach.goals.filter((goal) => reach.expected.has(goal) && !reached.has(goal));
  const owed = missed.find((goal) => target.plainDump || reach.must.has(goal));
  if (owed)
    throw new Violation(`Something that has to work does not: by design, what is held here gives ${nameOf(owed)}.`);
  return { reach, reached, unconfirmed: missed };
}

/** Runs one history on the target and on the model, and compares them in both directions. */
export async function runTrial(world: World, history: History, target: Target, audit: boolean): Promise<Trial> {
  const state = new State(history.setting);
  const steps: Step[] = [];
  let isOwnersTurn = true;
  try {
    for (const step of history.steps) {
      // A race may have gone the other way than was planned.
      if (!canTake(state, step)) continue;
      steps.push(step);
      const taken = { ...step, device: (await world.perform(step, state)) ?? step.device };
      steps.splice(-1, 1, taken);
      advance(state, taken);
    }
    const hasAttacker = steps.some(({ act }) => isGain(act));
    if (audit || !hasAttacker) await auditOwners(world, state);
    isOwnersTurn = false;
    const outcome = compare(state, hasAttacker ? await world.attack(state) : new Map(), world, target);
    await world.cleanUp(state);
    return { history: { ...history, steps }, ...outcome };
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    const claim = isOwnersTurn ? (steps.flatMap(({ act }) => OWNER_CLAIMS[act] ?? []).at(-1) ?? "ACCESS-1") : undefined;
    const violation = new Violation(error.message, { requirement: claim, ...error.details });
    throw new Counterexample({ ...history, steps }, violation, error instanceof Breach);
  }
}
