import type { ProblemCode } from "../../../src/protocol/problems.js";
import type { Moment, Obstacle, Obstacles } from "./rule.js";
import { type Grant, type GrantKind, grantsOf, type Span, type Terms } from "./state.js";

/** For a server that counts in whole seconds. */
export const SLACK_SECONDS = 2;

interface Kind {
  readonly refusal: ProblemCode;
  readonly lifetime: keyof Terms["lifetimes"];
  readonly lastsBy: string;
  /** So many of an account's newest have to be kept. */
  readonly kept: number;
}

export const KINDS: Record<GrantKind, Kind> = {
  login: { refusal: "invalid-login", lifetime: "loginSeconds", lastsBy: "LOGIN-3", kept: 8 },
  handshake: { refusal: "invalid-handshake", lifetime: "handshakeSeconds", lastsBy: "SRP-10", kept: 8 },
  code: { refusal: "invalid-code", lifetime: "codeSeconds", lastsBy: "CODE-3", kept: 1 },
  staging: { refusal: "invalid-code", lifetime: "codeSeconds", lastsBy: "CODE-3", kept: 4 },
};

/** LOGIN-1, SRP-11, ADDR-3 and RESET-8. Only of handshakes does the specification say that those in use alone count. */
export function issue({ state, at }: Moment, fields: Omit<Grant, "made" | "seq">): Grant {
  const grant = { ...fields, made: at, seq: 0 };
  state.grants[grant.name] = grant;
  const rivals = grantsOf(state, grant.accountId, grant.kind).filter(
    ({ address, spent, staged }) =>
      !spent && (grant.kind === "code" ? address === grant.address : grant.kind !== "staging" || staged),
  );
  for (const older of rivals.slice(0, -KINDS[grant.kind].kept)) older.superseded = true;
  return grant;
}

export function end(grants: readonly Grant[], requirement: string, why: string): void {
  for (const grant of grants) {
    const refusals = grant.kind === "handshake" ? (["invalid-handshake", "invalid-proof"] as const) : undefined;
    grant.ended ??= { requirement, why, refusals };
  }
}

export function hasExpired(made: Span, at: Span, seconds: number): "yes" | "perhaps" | "no" {
  if (at.from - made.to >= seconds + SLACK_SECONDS) return "yes";
  return at.to - made.from > seconds - SLACK_SECONDS ? "perhaps" : "no";
}

/** What stands, or may stand, against the use of a grant. */
export function againstUseOf({ state, at }: Moment, grant: Grant): Obstacles {
  const { refusal, lifetime, lastsBy } = KINDS[grant.kind];
  const { name, ended } = grant;
  const seconds = state.terms.lifetimes[lifetime];
  const expired = hasExpired(grant.made, at, seconds);
  const obstacle = (requirement: string, why: string, optional?: Obstacle["optional"]): Obstacle => ({
    refusals: [refusal],
    requirement,
    why: `${name} ${why}`,
    optional,
    grant,
  });
  const isStored = grant.kind === "code" || grant.kind === "staging";
  return [
    ended && { ...obstacle(ended.requirement, ended.why), refusals: ended.refusals ?? [refusal] },
    expired !== "no" && obstacle(lastsBy, `is past its ${seconds} s`, expired === "yes" ? undefined : "free"),
    grant.superseded && obstacle(grant.owedBy, "is not among the newest", "free"),
    grant.restarted && obstacle("STORE-4", "was lost in a restart", isStored ? "frowned" : "free"),
  ];
}
