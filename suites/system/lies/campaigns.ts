import type { SeededRandom } from "../../../src/harness/seeded-random.js";
import {
  cutShort,
  denied,
  flipped,
  flippedAtTheEnds,
  lowerings,
  mayBeStripped,
  scrambled,
  stripped,
  turnedOver,
  withoutTag,
  zeroed,
} from "./alterations.js";
import type { Liar } from "./liar.js";
import { type Answered, distinctAnswers, itemsOf, type Lie, type Spot, spotsIn, together } from "./lie.js";
import {
  betweenGroups,
  betweenItems,
  fromAnEarlierLogin,
  fromAnotherAccount,
  fromOtherAnswers,
  fromOtherFields,
  fromThePast,
} from "./swaps.js";

/** The fields of one answer. Each lie costs a login, so most are told only about the values that the client heeds. */
export interface Survey {
  readonly turn: Answered;
  readonly spots: readonly Spot[];
  /** The opaque values whose loss has an effect, and the groups that hold one. */
  readonly heeded: readonly Spot[];
  readonly groups: readonly Spot[];
}

export type Campaign = (liar: Liar, surveys: readonly Survey[]) => Promise<void>;

/** The places that are heeded in each answer, by its key, as far as another check has found that out. */
export type Heeded = Map<string, readonly string[]>;

const ofKind = (spots: readonly Spot[], ...kinds: string[]): Spot[] =>
  spots.filter(({ field }) => kinds.includes(field.kind));

export async function survey(liar: Liar, random: SeededRandom, known: Heeded): Promise<Survey[]> {
  const surveys: Survey[] = [];
  for (const turn of distinctAnswers((await liar.script()).turns)) {
    const spots = spotsIn(turn);
    const probes = ofKind(spots, "opaque").map((spot) => ({ ...scrambled(spot, random), place: spot.field.place }));
    const places = known.get(turn.key) ?? (await liar.sift(probes)).map(({ place }) => place);
    // What did harm has to be told in each check, whichever of them runs first.
    if (!probes.some((probe) => liar.hasHarmed(probe))) known.set(turn.key, places);
    const heeded = spots.filter(({ field }) => places.includes(field.place));
    const groups = ofKind(spots, "group").filter(({ field }) => places.some((place) => place.startsWith(field.place)));
    surveys.push({ turn, spots, heeded, groups });
  }
  return surveys;
}

/** The answers that may hold a token for the next request of their op. Each costs a play, so only the first two. */
const leadingOn = (surveys: readonly Survey[]): Answered[] =>
  surveys
    .flatMap(({ turn, heeded }, at) => (heeded.length > 0 && surveys[at + 1]?.turn.op === turn.op ? turn : []))
    .slice(0, 2);

/** One harm for a field is enough. Gives the lies that changed nothing. */
async function tellEach(liar: Liar, lies: readonly Lie[]): Promise<Lie[]> {
  const tolerated: Lie[] = [];
  for (const lie of lies) {
    const outcome = await liar.tell(lie);
    if (outcome === "harmed") break;
    if (outcome === "unchanged") tolerated.push(lie);
  }
  return tolerated;
}

/** A lie that is put up with may have switched a check off, as a MAC that is verified only if it is there. */
async function pressOn(liar: Liar, { heeded }: Survey, tolerated: readonly Lie[], except?: Spot): Promise<void> {
  const [first, ...others] = tolerated;
  if (!first) return;
  for (const flip of heeded.filter((spot) => spot !== except).map(flipped)) {
    if (liar.hasHarmed(flip) || (await liar.tell(together([first, ...others, flip]), true)) !== "harmed") continue;
    if ((await liar.tell(flip)) === "harmed") continue;
    await tellEach(
      liar,
      tolerated.map((lie) => together([lie, flip])),
    );
  }
}

async function pressOnEach(liar: Liar, answer: Survey, lies: readonly Lie[], except?: Spot): Promise<void> {
  for (const lie of await tellEach(liar, lies)) await pressOn(liar, answer, [lie], except);
}

async function siftAndPressOn(liar: Liar, answer: Survey, lies: readonly Lie[]): Promise<Lie[]> {
  const effective = await liar.sift(lies);
  await pressOn(
    liar,
    answer,
    lies.filter((lie) => !effective.includes(lie)),
  );
  return effective;
}

export const alterValues: Campaign = async (liar, surveys) => {
  const theirs = await liar.anotherAccount();
  for (const answer of surveys) {
    for (const spot of answer.heeded) {
      const tolerated = await tellEach(liar, [...itemsOf(spot).map(flipped), ...flippedAtTheEnds(spot), zeroed(spot)]);
      await pressOn(liar, answer, tolerated.slice(-1), spot);
    }
    await siftAndPressOn(liar, answer, ofKind(answer.spots, "flag").map(turnedOver));
    const ladders = lowerings(answer.turn, theirs);
    const effective = await siftAndPressOn(
      liar,
      answer,
      ladders.flatMap((ladder) => ladder.slice(0, 1)),
    );
    for (const [lowest, ...rest] of ladders) {
      if (lowest && effective.includes(lowest) && !liar.hasHarmed(lowest)) await tellEach(liar, rest.slice(-2));
    }
  }
};

export const stripValues: Campaign = async (liar, surveys) => {
  for (const answer of surveys) {
    const { turn, spots, heeded, groups } = answer;
    for (const spot of heeded) {
      await pressOnEach(liar, answer, [stripped(spot), ...cutShort(spot)], spot);
      await pressOnEach(liar, answer, withoutTag(spot));
    }
    for (const group of groups.filter(mayBeStripped)) await tellEach(liar, itemsOf(group).map(stripped));
    const others = ofKind(spots, "opaque", "number", "flag", "word").filter((spot) => !heeded.includes(spot));
    await siftAndPressOn(liar, answer, others.map(stripped));
    // A client may fall back on an older way to log in when the newer one fails.
    for (const status of turn.op === "login" && surveys.indexOf(answer) < 2 ? [404, 400, 401, 500] : [404])
      await liar.tell(denied(turn, status));
  }
};

export const swapValues: Campaign = async (liar, surveys) => {
  const [theirs, { turns }] = [await liar.anotherAccount(leadingOn(surveys)), await liar.script()];
  const allOpaque = surveys.flatMap(({ spots }) => ofKind(spots, "opaque"));
  for (const { turn, spots, heeded, groups } of surveys) {
    for (const spot of [...heeded, ...groups]) {
      const fields = spot.field.kind === "opaque" ? fromOtherFields(spot, allOpaque) : [];
      await tellEach(liar, [
        ...betweenItems(spot),
        ...fromOtherAnswers(spot, turns),
        ...fields,
        ...fromAnotherAccount(spot, theirs),
      ]);
    }
    // An item may go by a plain name, an index or an address.
    for (const spot of ofKind(spots, "word", "number", "address")) await tellEach(liar, betweenItems(spot).slice(0, 3));
    await tellEach(liar, betweenGroups(turn, groups));
  }
};

export const replayValues: Campaign = async (liar, surveys) => {
  for (const { heeded, groups } of surveys) {
    for (const spot of [...heeded, ...groups])
      await tellEach(liar, [...fromThePast(spot), ...fromAnEarlierLogin(spot)]);
  }
};

/** A few of each kind, for a scene in which every lie costs several stretches. */
export const sampleOfAll: Campaign = async (liar, surveys) => {
  const theirs = await liar.anotherAccount(leadingOn(surveys));
  for (const answer of surveys) {
    for (const spot of answer.heeded) {
      const others = fromOtherFields(spot, ofKind(answer.spots, "opaque"));
      await tellEach(liar, [
        flipped(spot),
        ...others,
        ...fromAnotherAccount(spot, theirs),
        ...fromAnEarlierLogin(spot),
      ]);
      await pressOnEach(liar, answer, [stripped(spot)], spot);
      await pressOnEach(liar, answer, withoutTag(spot));
    }
    if (answer.heeded.length > 0) await liar.tell(denied(answer.turn));
  }
};
