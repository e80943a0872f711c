import type { SeededRandom } from "../../../../src/harness/base/seeded-random.js";
import { decodedBytes, requestsOf } from "../../driver/shapes/messages.js";
import type { Turn } from "../../driver/takes.js";
import { scrambled } from "./alterations.js";
import type { Liar } from "./liar.js";
import { type Answered, distinctAnswers, type Spot, spotsIn } from "./lie.js";

/** The fields of one answer. Each lie costs a login, so a value gets as many as its part calls for. */
export interface Survey {
  readonly turn: Answered;
  readonly spots: readonly Spot[];
  /** An earlier answer to the same route had the same heeded values, and has met most lies about them. */
  readonly isRepeat: boolean;
  /** The opaque values whose loss has an effect, and the groups that hold one. */
  readonly heeded: readonly Spot[];
  readonly groups: readonly Spot[];
  /** The body, and of nested groups that hold the same heeded values, the innermost. */
  readonly units: readonly Spot[];
  /** The heeded values that the client keeps to itself, unlike a token or an ID. The longest is first. */
  readonly kept: readonly Spot[];
}

/** The places that are heeded in each answer, by its key, as far as another check has found that out. */
export type Heeded = Map<string, readonly string[]>;

export const ofKind = (spots: readonly Spot[], ...kinds: string[]): Spot[] =>
  spots.filter(({ field }) => kinds.includes(field.kind));

const placesOf = (spots: readonly Spot[]): string => spots.map(({ field }) => field.place).join();

const lengthOf = ({ field }: Spot): number => field.bytes?.length ?? 0;

function keptAmong(heeded: readonly Spot[], turns: readonly Turn[]): Spot[] {
  const sent = decodedBytes(requestsOf(turns));
  return heeded
    .filter(({ field }) => field.bytes && !sent.includes(field.bytes))
    .sort((a, b) => lengthOf(b) - lengthOf(a));
}

function unitsAmong(groups: readonly Spot[], heededPlaces: readonly string[]): Spot[] {
  const heldBy = ({ field }: Spot): string => heededPlaces.filter((place) => place.startsWith(field.place)).join();
  return groups.filter(
    (group) => group.field.place === "body" || group === groups.findLast((other) => heldBy(other) === heldBy(group)),
  );
}

export async function survey(liar: Liar, random: SeededRandom, known: Heeded): Promise<Survey[]> {
  const surveys: Survey[] = [];
  const { turns } = await liar.script();
  for (const turn of distinctAnswers(turns)) {
    const spots = spotsIn(turn);
    const probes = ofKind(spots, "opaque").map((spot) => ({ ...scrambled(spot, random), place: spot.field.place }));
    const places = known.get(turn.key) ?? (await liar.sift(probes)).map(({ place }) => place);
    // What did harm has to be told in each check, whichever of them runs first.
    if (!probes.some((probe) => liar.hasHarmed(probe))) known.set(turn.key, places);
    const heeded = spots.filter(({ field }) => places.includes(field.place));
    const groups = ofKind(spots, "group").filter(({ field }) => places.some((place) => place.startsWith(field.place)));
    const isRepeat = surveys.some(
      (each) => each.turn.route === turn.route && placesOf(each.heeded) === placesOf(heeded),
    );
    const kept = keptAmong(heeded, turns.slice(turns.indexOf(turn) + 1));
    surveys.push({ turn, spots, isRepeat, heeded, groups, units: unitsAmong(groups, places), kept });
  }
  return surveys;
}
