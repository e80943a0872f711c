import type { CodePurpose } from "../../../src/protocol/mail.js";
import type { ProblemCode } from "../../../src/protocol/problems.js";
import type { SealedRoute } from "../../../src/protocol/routes.js";
import type { Act, Request } from "./requests.js";
import type { Account, Cause, Flags, Grant, GrantKind, Password, ServerState, Span } from "./state.js";

/** A reason to refuse a request. */
export interface Obstacle extends Cause {
  readonly refusals: readonly ProblemCode[];
  /** The server may also see none. With `frowned`, it should see none. */
  readonly optional?: "free" | "frowned";
  /** What a refusal for this reason shows to have ended. */
  readonly grant?: Grant;
}

export type Obstacles = readonly (Obstacle | false | undefined)[];

/** Something that a success has to show, with the requirement that says so. */
export type Shown = { readonly requirement: string } & (
  | { readonly startOf: Password }
  | { readonly WSUKOf: Password }
  | { readonly RUK: string }
  | { readonly addresses: Readonly<Record<string, Flags>> }
  | { readonly certificateFor: string }
);

export interface Effect {
  readonly shows?: readonly Shown[];
  readonly mail?: CodePurpose;
}

export interface Moment {
  readonly state: ServerState;
  readonly at: Span;
}

export interface Caller extends Moment {
  readonly account: Account;
  readonly login: Grant;
}

/** The requirements by which a step leaves alone what it does not end or set, on its account and on `others`. */
export type Keeps = Partial<Record<GrantKind | "grants" | "record" | "rest" | "others", string>>;

type Place<Name extends Act> = Name extends SealedRoute ? Caller : Moment;

/** One step of a server. */
export interface Rule<Name extends Act> {
  /** By this requirement, it succeeds when nothing is in its way. */
  readonly covers: string;
  readonly keeps?: Keeps;
  /** A pending account may take it. */
  readonly whilePending?: boolean;
  obstacles?(place: Place<Name>, request: Request<Name>): Obstacles;
  /** Also when it is refused. */
  always?(place: Place<Name>, request: Request<Name>): void;
  apply(place: Place<Name>, request: Request<Name>): Effect | undefined;
}

export type Rules<Names extends Act> = { readonly [Name in Names]: Rule<Name> };

export const refuse = (code: ProblemCode, requirement: string, why: string): Obstacle => ({
  refusals: [code],
  requirement,
  why,
});

/** Where a server without decoys says what it does not have. */
export const NO_DECOY: Obstacle = { ...refuse("unknown-account", "DECOY-1", "it gives no decoy"), optional: "free" };
