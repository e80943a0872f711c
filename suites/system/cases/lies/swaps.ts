import { type WireResponse, wireBytes } from "../../../../src/harness/network/wire.js";
import { fieldAt, fieldsOf } from "../../driver/shapes/messages.js";
import { sameValue } from "../../driver/shapes/value.js";
import type { Turn } from "../../driver/takes.js";
import {
  type Answered,
  type AnswerField,
  answerTo,
  atPlace,
  itemsOf,
  type Lie,
  locate,
  nameOfSpot,
  type Script,
  type Spot,
} from "./lie.js";

const MOST_OTHER_FIELDS = 3;

type Donor = (script: Script) => AnswerField | undefined;

/** A client may check that an answer repeats what it has asked for, so a liar would leave that as it is. */
function keepEchoes(altered: WireResponse, honest: WireResponse, { path }: AnswerField, turns: readonly Turn[]) {
  const asked = wireBytes(turns.map(({ request }) => ({ request })));
  const isEcho = ({ kind, text = "" }: AnswerField) => kind !== "group" && text.length >= 8 && asked.includes(text);
  return fieldsOf(honest)
    .filter((field) => field.path !== path && field.path.startsWith(path) && isEcho(field))
    .reduce((soFar, echo) => fieldAt(soFar, echo.path)?.put(echo.value) ?? soFar, altered);
}

function takenFrom(spot: Spot, whose: string, donor: Donor): Lie[] {
  const lie: Lie = {
    turn: spot.turn,
    says: `${nameOfSpot(spot)} was replaced by ${whose}`,
    alter(answer, script) {
      const [[field], given] = [locate(spot, answer, script), donor(script)];
      if (!field || given?.kind !== field.kind || sameValue(given.value, field.value)) return undefined;
      const asked = script.turns.filter(({ key }) => key === spot.turn.key);
      return keepEchoes(field.put(given.value), answer, field, asked);
    },
  };
  return [lie];
}

const samePlace = ({ field, nth = 0 }: Spot, answer: WireResponse | undefined) => atPlace(answer, field.place)[nth];

export const fromAnotherAccount = (spot: Spot, theirs: readonly Turn[]): Lie[] =>
  takenFrom(spot, "that of another account", () => samePlace(spot, answerTo(theirs, spot.turn)));

export const fromThePast = (spot: Spot): Lie[] =>
  takenFrom(spot, "that from before a change of password", ({ past }) => samePlace(spot, answerTo(past, spot.turn)));

/** Nothing, if the value is the same in `twoPlays` of one account. */
export function fromAnEarlierLogin(spot: Spot, twoPlays: readonly (readonly Turn[])[]): Lie[] {
  const [first, second] = twoPlays.map((turns) => samePlace(spot, answerTo(turns, spot.turn)));
  if (!first || !second || sameValue(first.value, second.value)) return [];
  const donor: Donor = ({ turns }) => samePlace(spot, answerTo(turns, spot.turn));
  return takenFrom(spot, "that of an earlier login", donor).map((lie) => ({ ...lie, isReplay: true }));
}

/** The same field in the answers about other items. */
export const fromOtherAnswers = (spot: Spot, turns: readonly Turn[]): Lie[] =>
  turns
    .filter(({ op, route, key }) => op === spot.turn.op && route === spot.turn.route && key !== spot.turn.key)
    .slice(0, MOST_OTHER_FIELDS)
    .flatMap((other) =>
      takenFrom(spot, "that of another item", (script) => samePlace(spot, answerTo(script.turns, other))),
    );

/** Another value of the same length, such as the key that the server knows for the one that it does not. */
export function fromOtherFields(spot: Spot, others: readonly Spot[]): Lie[] {
  const fits = ({ field, turn }: Spot) =>
    field.bytes?.length === spot.field.bytes?.length && (turn !== spot.turn || field.place !== spot.field.place);
  const isNear = ({ turn }: Spot): number => Number(turn === spot.turn);
  return others
    .filter(fits)
    .toSorted((a, b) => isNear(b) - isNear(a))
    .slice(0, MOST_OTHER_FIELDS)
    .flatMap((other) => {
      const whose = nameOfSpot(other) + (other.turn === spot.turn ? "" : ` of ${other.turn.route}`);
      return takenFrom(spot, whose, ({ turns }) => samePlace(other, answerTo(turns, other.turn)));
    });
}

function exchanged(one: Spot, other: Spot): Lie {
  return {
    turn: one.turn,
    says: `${nameOfSpot(one)} and ${nameOfSpot(other)} changed places`,
    alter(answer, script) {
      const [[a], [b]] = [locate(one, answer, script), locate(other, answer, script)];
      if (!a || !b || a.kind !== b.kind || sameValue(a.value, b.value)) return undefined;
      return fieldAt(a.put(b.value), b.path)?.put(a.value);
    },
  };
}

/** Between the items of one list. */
export function betweenItems(spot: Spot): Lie[] {
  const items = spot.field.place.endsWith("[]") && spot.field.kind === "group" ? [] : itemsOf(spot);
  return items.flatMap((one, at) => items.slice(at + 1).map((other) => exchanged(one, other)));
}

/** Between two groups of one shape, such as the wraps of two keys, each with its nonce. */
export function betweenGroups(turn: Answered, groups: readonly Spot[]): Lie[] {
  const membersOf = ({ field: { path } }: Spot): string =>
    fieldsOf(turn.response)
      .flatMap((field) =>
        field.path.startsWith(`${path}.`) || field.path.startsWith(`${path}#`) ? field.path.slice(path.length) : [],
      )
      .join();
  const own = groups.filter((group) => group.turn === turn && membersOf(group));
  return own.flatMap((one, at) =>
    own.slice(at + 1).flatMap((other) => (membersOf(one) === membersOf(other) ? exchanged(one, other) : [])),
  );
}
