import fc from "fast-check";
import { play } from "../model/play.js";
import {
  type Act,
  DEVICES,
  type History,
  isRace,
  ORIGINS,
  OWNERS,
  PLAIN_STEP,
  SLOTS,
  type Step,
} from "../model/steps.js";
import { exercises, type Property } from "./property.js";
import type { Scope } from "./scope.js";

/** Most random steps cannot be taken where they fall, so this many are drawn for each that is wanted. */
const DRAWS_PER_STEP = 8;
const NOISE_STEPS = { min: 1, max: 4 };

/** Steps that seldom meet their forerunners by chance, and so are also drawn together with them. */
const SEQUENCES: readonly (readonly Act[])[] = [
  ["stage", "commit"],
  ["stage", "abandon"],
  ["strangersStaging", "answerStranger"],
  ["addAddress", "verifyAddress"],
  ["addAddress", "verifyAddress", "markAddress"],
  ["addAddress", "verifyAddress", "markAddress", "unmarkAddress"],
  ["addAddress", "verifyAddress", "removeAddress"],
  ["delete", "create"],
];

/** The first value comes up about half of the time, so that steps meet on one account, address and site. */
const mostlyFirst = <Value>([first, ...others]: readonly [Value, ...Value[]]): fc.Arbitrary<Value> =>
  fc.oneof(fc.constant(first), fc.constantFrom(first, ...others));

function insertions(acts: readonly Act[]): fc.Arbitrary<{ at: number; steps: Step[] }> {
  const sequences = SEQUENCES.filter((sequence) => sequence.every((act) => acts.includes(act)));
  const details = {
    who: mostlyFirst(OWNERS),
    device: fc.constantFrom(...DEVICES),
    slot: fc.constantFrom(...SLOTS),
    origin: mostlyFirst<string>(ORIGINS),
  };
  // A race or a delete can be taken almost anywhere, and would crowd out the rest.
  const singles = acts.flatMap((act): Act[][] => (isRace(act) || act === "delete" ? [[act]] : [[act], [act], [act]]));
  return fc
    .tuple(fc.nat(), fc.constantFrom(...singles, ...sequences), fc.record(details))
    .map(([at, sequence, fields]) => ({ at, steps: sequence.map((act) => ({ ...fields, act })) }));
}

/** A story, with random steps put in wherever they can be taken and leave the property exercised. */
function grown({ broad }: Property, { settings, stories, claim, noise }: Scope): fc.Arbitrary<History> {
  const scale = broad ? 2 : 1;
  const draws = DRAWS_PER_STEP * NOISE_STEPS.max * scale;
  const parts = fc.record({
    setting: mostlyFirst(settings),
    story: fc.constantFrom(...stories),
    wanted: fc.integer(NOISE_STEPS),
    candidates: fc.array(insertions(noise), { minLength: draws, maxLength: draws }),
  });
  return parts.map(({ setting, story, wanted, candidates }) => {
    let steps = story;
    for (const candidate of candidates) {
      if (steps.length >= story.length + wanted * scale) break;
      const longer = steps.toSpliced(candidate.at % (steps.length + 1), 0, ...candidate.steps);
      if (exercises({ setting, steps: longer }, claim)) steps = longer;
    }
    return { setting, steps };
  });
}

/** Histories with one step or two neighbours less, and then with plainer details. */
function* simpler({ setting, steps }: History, { settings: [plainest] }: Scope): IterableIterator<History> {
  for (const count of [1, 2]) {
    for (let index = steps.length - count; index >= 0; index--) yield { setting, steps: steps.toSpliced(index, count) };
  }
  yield { setting: plainest, steps };
  for (const field of ["who", "device", "origin"] as const) {
    yield { setting, steps: steps.map((step) => ({ ...step, [field]: PLAIN_STEP[field] })) };
  }
}

/** A property's histories on one target. A failing one shrinks by losing steps, those of its story too. */
export class Histories extends fc.Arbitrary<History> {
  readonly #grown: fc.Arbitrary<History>;
  /** The stories run in the plainest setting, so the first history that is drawn takes the one most unlike it. */
  readonly #farthest: fc.Arbitrary<History>;
  #drawn = 0;
  readonly #tried = new Set<string>();

  constructor(
    each: Property,
    readonly scope: Scope,
    readonly mayShrink: () => boolean,
  ) {
    super();
    this.#grown = grown(each, scope);
    this.#farthest = grown(each, { ...scope, settings: [scope.settings.at(-1) ?? scope.settings[0]] });
  }

  generate(random: fc.Random): fc.Value<History> {
    const history = (this.#drawn++ === 0 ? this.#farthest : this.#grown).generate(random, undefined).value;
    return new fc.Value(history, undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is History {
    return true;
  }

  shrink(history: History): fc.Stream<fc.Value<History>> {
    const isNew = (candidate: History): boolean => this.#tried.size < this.#tried.add(JSON.stringify(candidate)).size;
    isNew(history);
    return fc
      .stream(simpler(history, this.scope))
      .takeWhile(this.mayShrink)
      .map((candidate) => play(candidate).history)
      .filter((candidate) => candidate.steps.length > 0 && isNew(candidate))
      .map((candidate) => new fc.Value(candidate, undefined));
  }
}
