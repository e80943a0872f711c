import type { CheckInfo } from "../../../src/harness/checks/check.js";
import { type Goal, kindOf } from "../model/facts.js";
import { play } from "../model/play.js";
import { reachOf } from "../model/reach.js";
import type { Act, History, Setting, Step } from "../model/steps.js";

/** What makes a history a test of a property. All other goals are judged too. */
export interface Claim {
  /** The model gives the attacker at least one goal of each of these kinds… */
  readonly reaches?: readonly Goal[];
  /** …and denies at least one of each of these. */
  readonly misses?: readonly Goal[];
}

/** One claim of spec/security.md, tested on its stories and on random histories that grow out of them. */
export interface Property extends CheckInfo, Claim {
  /** The shortest histories that put the claim to the test. Each is run as it stands, whatever the seed. */
  readonly stories: readonly [readonly Step[], ...(readonly Step[])[]];
  /** The row that its first story gives in the table of who reaches what. */
  readonly holder?: string;
  /** It needs none of this specification's messages and formats, so `keywrap system` has it too. */
  readonly onAnySystem?: boolean;
  readonly method?: "srp" | "token";
  readonly wrap?: Setting["wrap"];
  /** Its first story is run at the `standard` cost too. */
  readonly atFullCost?: boolean;
  /** What may be mixed into its stories. Default: all that owners do. */
  readonly noise?: readonly Act[];
  /** It has longer histories and more of them, and after each the owners' data is checked even beside an attack. */
  readonly broad?: boolean;
}

export const property = (id: string, details: Omit<Property, "id">): Property => ({ id, ...details });

/** Whether every step can be taken, and the history puts the claim to the test. */
export function exercises(history: History, { reaches = [], misses = [] }: Claim): boolean {
  const played = play(history);
  if (played.history.steps.length < history.steps.length) return false;
  if (reaches.length + misses.length === 0) return true;
  const { goals, expected, may } = reachOf(played.state);
  return (
    reaches.every((kind) => goals.some((goal) => kindOf(goal) === kind && expected.has(goal))) &&
    misses.every((kind) => goals.some((goal) => kindOf(goal) === kind && !may.has(goal)))
  );
}
