import type { SideName } from "../driver/sides.js";
import { sameNumber } from "../model/dialects/search.js";
import type { Meaning } from "./decode.js";

export interface Item {
  /** Such as `client.log, line 3`. */
  readonly place: string;
  readonly line: number;
  readonly meanings: readonly [Meaning, ...Meaning[]];
  /** The side whose value it is, if the log says. */
  readonly owner?: SideName;
}

/** What one party wrote of one login. */
export interface Log {
  readonly title: string;
  readonly side?: SideName;
  readonly items: readonly Item[];
}

/** Both parties to a login, or one log that stands alone. */
export type Case = readonly [Log] | readonly [Log, Log];

export const fieldOf = ({ meanings }: Item): string => meanings[0].field;

export const isSameValue = (one: Item, other: Item): boolean =>
  one.meanings.some(({ bytes }) => other.meanings.some((each) => sameNumber(bytes, each.bytes)));

export const otherSide = (side: SideName): SideName => (side === "client" ? "server" : "client");
