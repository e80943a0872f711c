import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import type { Place } from "./places.js";

/** Values that one and the same mistake would let through, so that any of them can stand for the rest. */
export class AnyOf {
  constructor(readonly members: readonly unknown[]) {}
}

export const anyOf = (members: readonly unknown[]): AnyOf => new AnyOf(members);

/** Classes of values, by their descriptions. A class is one value, or an `AnyOf`. */
export type Classes = Readonly<Record<string, unknown>>;

export const membersOf = (values: unknown): readonly unknown[] => (values instanceof AnyOf ? values.members : [values]);

export const mapClasses = (classes: Classes, change: (member: unknown) => unknown): Classes =>
  Object.fromEntries(Object.entries(classes).map(([what, values]) => [what, anyOf(membersOf(values).map(change))]));

/** What a receiver has to refuse in place of an honest value. */
export interface Rule {
  readonly requirement: string;
  /** Types of places. Without them, it holds at every place. */
  readonly on?: readonly string[];
  /** The value may also be taken for a method, wrap or KDF that is not on offer. */
  readonly namesAnOffer?: boolean;
  refuses(honest: unknown, place: Place): Classes;
}

export const rule = <Value>(
  requirement: string,
  parts: Pick<Rule, "on" | "namesAnOffer"> & { refuses(honest: Value, place: Place): Classes },
): Rule => ({ requirement, ...parts });

export const holdsAt = ({ on }: Rule, { type }: Place): boolean => !on || on.includes(type);

/** Meets every class at every place. The members take turns from a seeded start, so that a run meets most of them too. */
export class Sampler {
  readonly #turns = new Map<string, number>();

  constructor(
    readonly random: SeededRandom,
    readonly membersPerClass: number,
  ) {}

  /** The chosen members, as their class and their index in it. */
  choose(classes: Classes): [what: string, index: number][] {
    return Object.entries(classes).flatMap(([what, values]) => {
      const { length } = membersOf(values);
      const count = Math.min(length, this.membersPerClass);
      const turn = this.#turns.get(what) ?? Number(this.random.integer(3));
      this.#turns.set(what, turn + count);
      return Array.from({ length: count }, (_, step): [string, number] => [what, (turn + step) % length]);
    });
  }
}
