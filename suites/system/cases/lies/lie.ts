import type { WireResponse } from "../../../../src/harness/network/wire.js";
import { fieldAt, fieldsOf } from "../../driver/shapes/messages.js";
import { type Field, sameValue, type Value } from "../../driver/shapes/value.js";
import type { Turn } from "../../driver/takes.js";

export type AnswerField = Field<WireResponse>;
export type Answered = Turn & { readonly response: WireResponse };

/** What the server truly answered on the account that a lie is told about. */
export interface Script {
  readonly turns: readonly Turn[];
  /** The same steps before a change of password. */
  readonly past?: readonly Turn[];
}

/** One alteration of one answer. It names things by their place, so it can be told about any account. */
export interface Lie {
  readonly turn: Answered;
  /** Such as "`body.salt` was cut in half". */
  readonly says: string;
  /** It only spoils a value. A device that has seen the true one has no more cause to refuse it than a new device. */
  readonly isCrude?: boolean;
  /** It puts back a value of the script, and so alters only the answer of a later play. */
  readonly isReplay?: boolean;
  /** Gives nothing if this answer has no such field. */
  alter(answer: WireResponse, script: Script): WireResponse | undefined;
}

/** A field of an answer. In a list it is that of one item, or without `nth` that of all. */
export interface Spot {
  readonly turn: Answered;
  readonly field: AnswerField;
  readonly nth?: number;
}

export const atPlace = (answer: WireResponse | undefined, place: string): AnswerField[] =>
  answer ? fieldsOf(answer).filter((field) => field.place === place) : [];

export const answerTo = (turns: readonly Turn[] | undefined, { key }: Turn): WireResponse | undefined =>
  turns?.find((turn) => turn.key === key)?.response;

/** The answers that are worth a lie: those that say yes, and of a request that is repeated, the first of each shape. */
export function distinctAnswers(turns: readonly Turn[]): Answered[] {
  const shapes = new Set<string>();
  return turns.filter((turn): turn is Answered => {
    const { op, route, response } = turn;
    if (!response || response.status >= 400 || fieldsOf(response).length === 0) return false;
    const places = new Set(fieldsOf(response).map(({ place }) => place));
    return shapes.size < shapes.add([op, route, ...places].join()).size;
  });
}

export function spotsIn(turn: Answered): Spot[] {
  const places = new Set<string>();
  return fieldsOf(turn.response).flatMap((field) =>
    places.size < places.add(field.place).size ? { turn, field } : [],
  );
}

const MOST_ITEMS = 4;

/** One for each item, if the spot is in a list of several. */
export function itemsOf(spot: Spot): Spot[] {
  const fields = atPlace(spot.turn.response, spot.field.place).slice(0, MOST_ITEMS);
  return fields.length > 1 ? fields.map((field, nth) => ({ ...spot, field, nth })) : [spot];
}

/** A list grows as lies are told, so an item is known by its value where that lasts. */
export function locate({ turn, field: { place }, nth }: Spot, answer: WireResponse, script: Script): AnswerField[] {
  const fields = atPlace(answer, place);
  if (nth === undefined) return fields;
  const honest = atPlace(answerTo(script.turns, turn), place)[nth];
  const same = fields.find(({ value }) => honest && sameValue(value, honest.value)) ?? fields[nth];
  return same ? [same] : [];
}

export const nameOfSpot = ({ field, nth }: Spot): string => `\`${nth === undefined ? field.place : field.path}\``;

/** `make` gives the new value, or nothing to strip the field. */
export function lieAbout(spot: Spot, how: string, make: (field: AnswerField) => Value | undefined): Lie {
  return {
    turn: spot.turn,
    says: `${nameOfSpot(spot)} ${how}`,
    alter(answer, script) {
      const fields = locate(spot, answer, script).filter(({ kind }) => kind === spot.field.kind);
      // The last goes first, so that a removal moves none that is still to come.
      const put = (altered: WireResponse, field: AnswerField) =>
        fieldAt(altered, field.path)?.put(make(field)) ?? altered;
      return fields.length > 0 ? fields.reduceRight(put, answer) : undefined;
    },
  };
}

/** Several lies about one answer, told at once. */
export function together([first, ...others]: readonly [Lie, ...Lie[]]): Lie {
  const lies = [first, ...others];
  return {
    turn: first.turn,
    says: lies.map(({ says }) => says).join(", and "),
    alter(answer, script) {
      const altered = lies.reduceRight((soFar, lie) => lie.alter(soFar, script) ?? soFar, answer);
      return altered === answer ? undefined : altered;
    },
  };
}

export const describeLie = ({ turn, says }: Lie): string =>
  `In the answer to ${turn.route} during \`${turn.op}\`, ${says}.`;
