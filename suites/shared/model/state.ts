import type { Discovery } from "../../../src/protocol/messages.js";
import type { ProblemCode } from "../../../src/protocol/problems.js";

/** Stands for a credential record. The model knows names and numbers, and no bytes. */
export interface Password {
  readonly number: number;
  readonly kind: "srp" | "token";
  /** The earlier record that has the same verifier or token hash. */
  readonly proofOf?: number;
  /** The earlier record that has the same WSUK. */
  readonly WSUKOf?: number;
}

export const share = (part: "proofOf" | "WSUKOf", a: Password, b: Password): boolean =>
  (a[part] ?? a.number) === (b[part] ?? b.number);

/** The seconds between which a request was handled. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Cause {
  readonly requirement: string;
  /** A clause, such as "a reset ended it". */
  readonly why: string;
}

export const GRANT_KINDS = ["login", "handshake", "code", "staging"] as const;
export type GrantKind = (typeof GRANT_KINDS)[number];

/** Something that a server gives out, and that can end. A staging stands for its secret and its code. */
export interface Grant {
  readonly name: string;
  readonly kind: GrantKind;
  readonly accountId: string;
  readonly made: Span;
  readonly address?: string;
  readonly staged?: Password;
  /** The greatest number that a login has spent. */
  seq: number;
  ended?: Cause & { readonly refusals?: readonly ProblemCode[] };
  /** A handshake that has had its finish. */
  spent?: boolean;
  /** The server may drop it whenever it likes, since newer ones have taken its place. */
  superseded?: boolean;
  /** It has not been seen to work since a restart. */
  restarted?: boolean;
  /** The requirement that last promised that it works. */
  owedBy: string;
}

export interface Flags {
  verified: boolean;
  recovery: boolean;
}

export interface Account {
  readonly id: string;
  readonly RUK: string;
  readonly made: Span;
  active: boolean;
  password: Password;
  readonly addresses: Record<string, Flags>;
  /** The requirements that last promised what the record is, and what the rest is. */
  readonly owedBy: { record: string; rest: string };
}

export type Terms = Pick<Discovery, "lifetimes" | "limits">;

/** What an account server has. It is plain data, so that it can be copied and compared. */
export interface ServerState {
  readonly terms: Terms;
  readonly accounts: Record<string, Account>;
  /** All that were ever given out, the oldest first. */
  readonly grants: Record<string, Grant>;
  /** The SHOULD that a server broke, if it came to this state. */
  frown?: Cause;
}

export const emptyState = (terms: Terms): ServerState => ({ terms, accounts: {}, grants: {} });

export const grantsOf = (state: ServerState, accountId: string, kind?: GrantKind): Grant[] =>
  Object.values(state.grants).filter((grant) => grant.accountId === accountId && (!kind || grant.kind === kind));

export const recoveryAddressesOf = (account?: Account): string[] =>
  Object.entries(account?.addresses ?? {}).flatMap(([address, flags]) =>
    flags.verified && flags.recovery ? address : [],
  );
