import { DoesNotApply, Skip } from "../../../src/harness/base/outcomes.js";
import { lackOf, type Target } from "../driver/world.js";
import type { Goal } from "../model/facts.js";
import { type Act, type History, OWNER_ACTS, type Setting, type Step } from "../model/steps.js";
import { type Claim, exercises, type Property } from "./property.js";

/** What is left of a property on one target. */
export interface Scope {
  /** The first is the plainest. */
  readonly settings: readonly [Setting, ...Setting[]];
  readonly stories: Property["stories"];
  readonly claim: Required<Claim>;
  readonly noise: readonly Act[];
  /** What is run whatever the seed. */
  readonly fixed: readonly History[];
}

const STORES: readonly Act[] = ["storeSecure", "storeRecoverable"];
/** They only add to what another gain gives. */
const EXTRAS: readonly Act[] = ["ciphertexts", "dictionary"];

function settingsFor({ method: family, wrap: form }: Property, { choices, system }: Target): Setting[] {
  const methods = choices.method.filter((method) => !family || method.startsWith(family));
  const wraps = choices.wrap.filter((wrap) => !form || wrap === form);
  return methods.flatMap((method) =>
    wraps.flatMap((wrap) =>
      choices.accountId.map((accountId): Setting => ({ method, wrap, accountId, stretch: "cheap", system })),
    ),
  );
}

/** The story without the steps that the target lacks, unless it makes no sense without one of them. */
function fitted(story: readonly Step[], target: Target): readonly Step[] | Skip {
  const kept = story.filter(({ act }) => !lackOf(target, act));
  const spare = [...EXTRAS, ...(kept.some(({ act }) => STORES.includes(act)) ? STORES : [])];
  return story.map(({ act }) => !spare.includes(act) && lackOf(target, act)).find(Boolean) || kept;
}

/** The goals that a property is named for: what it denies before what it gives, and data before all else. */
function pointOf({ reaches = [], misses = [] }: Claim): readonly Goal[] {
  const goals = misses.length > 0 ? misses : reaches;
  const data = goals.filter((goal) => goal.endsWith("Data"));
  return data.length > 0 ? data : goals;
}

/** Gives the reason instead, if nothing is left. */
export function scopeOn(target: Target, each: Property): Scope | Skip {
  const [setting, ...settings] = settingsFor(each, target);
  if (!setting) {
    const needs = each.method
      ? `the login method ${each.method}`
      : each.wrap
        ? `the ${each.wrap} wrap`
        : "a method and a wrap";
    return new DoesNotApply(`This needs ${needs}, listed in the server's discovery or in the adapter's \`hello\`.`);
  }
  const [story = [], ...others] = each.stories
    .map((steps) => fitted(steps, target))
    .toSorted((a, b) => Number(a instanceof Skip) - Number(b instanceof Skip));
  if (story instanceof Skip) return story;

  const tested = (side: keyof Claim): Goal[] =>
    (each[side] ?? []).filter(
      (goal) => target.goals.includes(goal) && exercises({ setting, steps: story }, { [side]: [goal] }),
    );
  const claim = { reaches: tested("reaches"), misses: tested("misses") };
  const point = pointOf(each);
  if (point.length > 0 && !point.some((goal) => (each.misses ? claim.misses : claim.reaches).includes(goal))) {
    return new DoesNotApply("By its declarations, the system does not have the data or the keys that this is about.");
  }
  const usable = others.flatMap((steps) =>
    steps instanceof Skip || !exercises({ setting, steps }, claim) ? [] : [steps],
  );
  const stories = [story, ...usable] as const;
  const fixed: History[] = stories.map((steps) => ({ setting, steps }));
  if (each.atFullCost && !target.system) fixed.push({ setting: { ...setting, stretch: "standard" }, steps: story });
  const noise = (each.noise ?? OWNER_ACTS).filter((act) => !lackOf(target, act));
  return { settings: [setting, ...settings], stories, claim, noise, fixed };
}
