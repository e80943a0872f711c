import {
  cutShort,
  denied,
  flipped,
  flippedAtTheEnds,
  lowerings,
  mayBeStripped,
  stripped,
  turnedOver,
  withoutTag,
  zeroed,
} from "./alterations.js";
import type { Liar } from "./liar.js";
import { type Answered, itemsOf, type Lie, type Spot, together } from "./lie.js";
import { ofKind, type Survey } from "./survey.js";
import {
  betweenGroups,
  betweenItems,
  fromAnEarlierLogin,
  fromAnotherAccount,
  fromOtherAnswers,
  fromOtherFields,
  fromThePast,
} from "./swaps.js";

export type Campaign = (liar: Liar, surveys: readonly Survey[]) => Promise<void>;

/** The answers that may hold a token for the next request of their op. Each costs a play, so only the first two. */
const leadingOn = (surveys: readonly Survey[]): Answered[] =>
  surveys
    .flatMap(({ turn, heeded }, at) => (heeded.length > 0 && surveys[at + 1]?.turn.op === turn.op ? turn : []))
    .slice(0, 2);

/** Where a ciphertext or a wrapped key is most likely. */
const longest = (kept: readonly Spot[]): Spot[] => kept.slice(0, 2);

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
async function pressOn(liar: Liar, { kept }: Survey, tolerated: readonly Lie[], except?: Spot): Promise<void> {
  const [first, ...others] = tolerated;
  if (!first) return;
  for (const flip of longest(kept.filter((spot) => spot !== except)).map(flipped)) {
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
    const { spots, kept, isRepeat } = answer;
    for (const spot of kept) {
      const items = longest(kept).includes(spot) ? itemsOf(spot) : [];
      const flips = isRepeat ? [] : [...items.map(flipped), ...flippedAtTheEnds(spot)];
      const tolerated = await tellEach(liar, [...flips, zeroed(spot)]);
      await pressOn(liar, answer, tolerated.slice(-1), spot);
    }
    await siftAndPressOn(liar, answer, ofKind(spots, "flag").map(turnedOver));
    const ladders = lowerings(spots, theirs);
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
    const { turn, spots, isRepeat, heeded, kept, groups } = answer;
    for (const spot of heeded) {
      const isCut = kept.includes(spot) && !isRepeat;
      await pressOnEach(liar, answer, [stripped(spot), ...(isCut ? cutShort(spot) : [])], spot);
      if (isCut) await pressOnEach(liar, answer, withoutTag(spot));
    }
    for (const group of groups.filter(mayBeStripped))
      await tellEach(liar, (group.field.place.endsWith("[]") ? itemsOf(group) : [group]).map(stripped));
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
  for (const { turn, spots, isRepeat, heeded, kept, groups, units } of surveys) {
    for (const spot of [...heeded, ...units]) {
      const fields = kept.includes(spot) ? fromOtherFields(spot, allOpaque) : [];
      // A nonce or a tag that moves without its ciphertext is only spoilt.
      const isPart = kept.includes(spot) && !longest(kept).includes(spot);
      const items = isPart ? [] : [...betweenItems(spot), ...fromOtherAnswers(spot, turns)];
      const within = isRepeat ? [] : [...items, ...fields];
      await tellEach(liar, [...within, ...fromAnotherAccount(spot, theirs)]);
    }
    // An item may go by a plain name, an index or an address.
    for (const spot of ofKind(spots, "word", "number", "address")) await tellEach(liar, betweenItems(spot).slice(0, 3));
    await tellEach(liar, betweenGroups(turn, groups));
  }
};

export const replayValues: Campaign = async (liar, surveys) => {
  const twoPlays = await liar.twoPlays();
  for (const { heeded, units } of surveys) {
    for (const spot of [...heeded, ...units])
      await tellEach(liar, [...fromAnEarlierLogin(spot, twoPlays), ...fromThePast(spot)]);
  }
};

/** A few of each kind, for a scene in which every lie costs several stretches. */
export const sampleOfAll: Campaign = async (liar, surveys) => {
  const [theirs, twoPlays] = [await liar.anotherAccount(leadingOn(surveys)), await liar.twoPlays()];
  for (const answer of surveys) {
    for (const spot of answer.heeded) {
      const others = fromOtherFields(spot, ofKind(answer.spots, "opaque"));
      await tellEach(liar, [
        flipped(spot),
        ...others,
        ...fromAnotherAccount(spot, theirs),
        ...fromAnEarlierLogin(spot, twoPlays),
      ]);
      await pressOnEach(liar, answer, [stripped(spot)], spot);
      await pressOnEach(liar, answer, withoutTag(spot));
    }
    if (answer.heeded.length > 0) await liar.tell(denied(answer.turn));
  }
};
