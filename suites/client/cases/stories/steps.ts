import type { Category } from "../../../../src/crypto/domain-keys.js";
import type { Kdf } from "../../../../src/crypto/stretch.js";
import type { Exchange, ModelledOp } from "../expected/ops.js";
import type { AccountEvent, Turn } from "./twists.js";

/** A and B exist from the start, with one password and one address in common. C is left for the client to create. */
export type AccountName = "A" | "B" | "C";

/**
 * Steps name things, and the story looks them up as it plays. So any part of a story is a story, and shrinking only has
 * to leave steps out.
 */
export interface Deed {
  readonly op: ModelledOp;
  readonly onSecondDevice?: boolean;
  /** Default: the account of the device's newest `login`, or A. */
  readonly account?: AccountName;
  /** By its number. Default for a `login`: the account's current one. */
  readonly password?: number;
  /** "a", "b" and "c" are the accounts' first addresses. Default: that of `account`. */
  readonly address?: string;
  readonly recovery?: boolean;
  readonly category?: Category;
  readonly site?: number;
  /** Old origin n names site n, or from now on the site `nowNames`. */
  readonly move?: { readonly from: number; readonly consent: boolean; readonly nowNames?: number };
  /** A `decrypt` gets the data of the story's nth, whatever keys and site that was for. */
  readonly rereads?: number;
  /** A wrong code, altered data, or text that is forbidden. */
  readonly isSpoiled?: boolean;
  /** This field, which the op has to have, is malformed instead. */
  readonly badField?: "accountId" | "address" | "code";
  readonly meets?: readonly Turn[];
}

/** What happens to an account elsewhere. */
export interface Happening {
  readonly event: AccountEvent;
  readonly account: AccountName;
  /** Default: the current one. */
  readonly password?: number;
  readonly kdf?: Kdf;
}

export type Step = Deed | Happening;

/** A step that was taken, and what came of it. */
export interface Taken {
  readonly step: Step;
  /** Each with the twist that it met. */
  readonly exchanges: (Exchange & { readonly met?: string })[];
  turnsPlayed: number;
  milliseconds: number;
  outcome?: "done" | "refused";
}
