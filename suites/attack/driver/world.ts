import { Skip } from "../../../src/harness/base/outcomes.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import type { Fact, Goal, Item } from "../model/facts.js";
import type { State } from "../model/state.js";
import type { Act, Device, Owner, Setting, Step } from "../model/steps.js";

/** What the attacker reached, and how. */
export type Reached = Map<Fact, string>;

/** A device that has nothing but an account's ID and its current password. */
export interface NewDevice {
  reads(item: Item): Promise<boolean>;
}

/** One history on the real target, with accounts of its own. A step that goes against the model throws a `Violation`. */
export interface World {
  /** `state` is the model's before the step. A race gives the device that won. */
  perform(step: Step, state: State): Promise<Device | undefined>;
  newDevice(who: Owner, state: State): Promise<NewDevice>;
  /** Whether it can be told if the attacker has this. Default: yes. */
  shows?(goal: Fact): boolean;
  /** Tries everything with what the attacker was given. It may take accounts over, so it comes last. */
  attack(state: State): Promise<Reached>;
  /** Deletes the accounts where it can, so that a dump does not grow with the number of histories. */
  cleanUp(state: State): Promise<void>;
}

/** A client with a server, as the attack suite sees them. */
export interface Target {
  readonly name: string;
  readonly system?: Setting["system"];
  /** The first of each is the default. */
  readonly choices: { readonly [Name in "method" | "wrap" | "accountId"]: readonly Setting[Name][] };
  /** What can be tried and observed on it. */
  readonly goals: readonly Goal[];
  /** Its dump is known to show every current record, so a reach that is missing is a failure. */
  readonly plainDump: boolean;
  /** Throws a `Skip` if the act cannot be done on it. */
  need(act: Act): void;
  /** A maker of worlds for one check, which runs one at a time. */
  stage(scope: CheckScope): (setting: Setting) => Promise<World>;
  close(): Promise<void>;
}

/** Why an act cannot be done on the target, if it cannot. */
export function lackOf(target: Target, act: Act): Skip | undefined {
  try {
    target.need(act);
    return undefined;
  } catch (error) {
    if (error instanceof Skip) return error;
    throw error;
  }
}
