import type { ProblemCode } from "../../../src/protocol/problems.js";
import type { SealedRoute } from "../../../src/protocol/routes.js";
import { promise } from "./events.js";
import { againstUseOf, end } from "./grants.js";
import { type Act, isSealed, type Request } from "./requests.js";
import { type Caller, type Effect, type Moment, type Obstacle, type Obstacles, type Rule, refuse } from "./rule.js";
import { ACCOUNT_RULES } from "./rules/accounts.js";
import { ADDRESS_RULES } from "./rules/addresses.js";
import { LOGIN_RULES } from "./rules/logins.js";
import { RESET_RULES } from "./rules/reset.js";
import type { Cause, Grant, ServerState } from "./state.js";

const RULES = { ...ACCOUNT_RULES, ...LOGIN_RULES, ...ADDRESS_RULES, ...RESET_RULES };

export const SUCCESS = "success";

/** What the specification allows as the answer to one request. */
export interface Prediction {
  /** The first is that of a server which keeps all that it may. */
  readonly answers: readonly string[];
  /** The requirement that any other answer breaks, and the reason. */
  demand(answer: string): Cause;
  /** Changes the state, as one of `answers` does. */
  take(answer: string): Effect | undefined;
}

const present = (obstacles: Obstacles): Obstacle[] => obstacles.flatMap((obstacle) => obstacle || []);
const isSure = ({ optional }: Obstacle): boolean => !optional;

/** Those that a request uses, by the refusal that would call each dead. */
function grantsIn({ grants }: ServerState, request: Request): Partial<Record<string, Grant>> {
  return {
    "invalid-login": "login" in request ? grants[request.login] : undefined,
    "invalid-handshake": "handshake" in request ? grants[request.handshake] : undefined,
    "invalid-code": "code" in request ? grants[request.code] : undefined,
  };
}

const accountIdOf = (state: ServerState, request: Request): string | undefined =>
  "accountId" in request ? request.accountId : Object.values(grantsIn(state, request)).find(Boolean)?.accountId;

/** The requirement by which a request that nothing stands against may not get this answer. */
function owedBy(state: ServerState, request: Request, answer: string): string {
  const account = state.accounts[accountIdOf(state, request) ?? ""];
  const byAnswer: Partial<Record<string, string>> = {
    replayed: "CHAN-5",
    "invalid-proof": account?.owedBy.record,
    "unknown-account": account?.owedBy.record,
    "account-exists": account ? "CREATE-4" : "DELETE-1",
  };
  return grantsIn(state, request)[answer]?.owedBy ?? byAnswer[answer] ?? RULES[request.act].covers;
}

/** A refusal that only an optional obstacle explains shows what the server chose. */
function learnFrom(state: ServerState, answer: string, obstacles: readonly Obstacle[]): void {
  const [first, ...rest] = obstacles.filter(({ refusals }) => refusals.includes(answer as ProblemCode));
  if (!first?.grant || [first, ...rest].some((each) => isSure(each) || each.grant !== first.grant)) return;
  end([first.grant], first.grant.owedBy, "was refused before");
  if (rest.length === 0 && first.optional === "frowned") state.frown ??= first;
}

function prediction(
  { state }: Moment,
  request: Request,
  obstacles: readonly Obstacle[],
  take: (answer: string) => Effect | undefined,
): Prediction {
  const [sure] = obstacles.filter(isSure);
  const refusals = obstacles.flatMap((obstacle) => obstacle.refusals);
  return {
    answers: [...new Set([...(sure?.refusals ?? [SUCCESS]), ...refusals])],
    demand(answer) {
      // The login is found before anything else is looked at.
      if (answer === "invalid-login") return { requirement: owedBy(state, request, answer), why: "its login is open" };
      return sure ?? { requirement: owedBy(state, request, answer), why: "nothing stands against it" };
    },
    take(answer) {
      learnFrom(state, answer, obstacles);
      if (answer !== SUCCESS) promise(state, { others: "ERR-2" });
      return take(answer);
    },
  };
}

function work(place: Moment | Caller, request: Request, earlier: readonly Obstacle[] = []): Prediction {
  const { state } = place;
  const rule = RULES[request.act] as Rule<Act>;
  const isBarred = "account" in place && !place.account.active && !rule.whilePending;
  const obstacles = present([
    isBarred && refuse("account-pending", "CREATE-3", "the account is pending"),
    ...(rule.obstacles?.(place, request) ?? []),
    ...earlier,
  ]);
  return prediction(place, request, obstacles, (answer) => {
    rule.always?.(place, request);
    if (answer !== SUCCESS) return undefined;
    if (rule.keeps) promise(state, rule.keeps, accountIdOf(state, request));
    return rule.apply(place, request);
  });
}

function loginOf({ state }: Moment, { login }: Request<SealedRoute>): Grant {
  const grant = state.grants[login];
  if (!grant) throw new RangeError(`There is no ${login}`);
  return grant;
}

/** Steps 2 to 4 of spec/channel.md#servers, up to the first that fails. */
function againstAdmitting(moment: Moment, request: Request<SealedRoute>): Obstacle[] {
  const login = loginOf(moment, request);
  const obstacles = present(againstUseOf(moment, login));
  if (obstacles.some(isSure)) return obstacles;
  if (request.forged) return [refuse("bad-seal", "CHAN-3", "its seal does not open"), ...obstacles];
  const isSpent = request.seq !== undefined && request.seq <= login.seq;
  return isSpent ? [refuse("replayed", "CHAN-4", "its number is spent"), ...obstacles] : obstacles;
}

/** Takes steps 2 to 4 of a sealed request, if they can succeed. */
export function admit(moment: Moment, request: Request<SealedRoute>): boolean {
  if (againstAdmitting(moment, request).some(isSure)) return false;
  const login = loginOf(moment, request);
  login.seq = request.seq ?? login.seq + 1;
  login.restarted = false;
  return true;
}

/** Step 5 of a request that was admitted before some other request did its work. */
export function predictAdmitted(moment: Moment, request: Request<SealedRoute>): Prediction {
  const { state } = moment;
  const login = loginOf(moment, request);
  const account = state.accounts[login.accountId];
  const late = account && work({ ...moment, account, login }, request);
  if (late && !login.ended) return late;
  const frown = { requirement: "RACE-1", why: `a request did its work though ${login.name} ${login.ended?.why}` };
  // With the account gone, the work may find nothing or say that it is done.
  const answers = late?.answers ?? [SUCCESS, "conflict", "invalid-code", "unknown-address", "address-unverified"];
  return {
    answers: ["invalid-login", ...answers],
    demand: (answer) => late?.demand(answer) ?? frown,
    take(answer) {
      if (answer === "invalid-login") return undefined;
      if (answer === SUCCESS) state.frown ??= frown;
      return late?.take(answer);
    },
  };
}

export function predict(moment: Moment, request: Request): Prediction {
  if (!isSealed(request)) return work(moment, request);
  const obstacles = againstAdmitting(moment, request);
  const login = loginOf(moment, request);
  const account = moment.state.accounts[login.accountId];
  if (!account || obstacles.some(isSure)) return prediction(moment, request, obstacles, () => undefined);
  const admitted = work({ ...moment, account, login }, request, obstacles);
  return {
    ...admitted,
    take(answer) {
      if (answer !== "invalid-login") admit(moment, request);
      return admitted.take(answer);
    },
  };
}

/** Takes the step as a server does that keeps all that it may, and gives its answer. */
export function perform(moment: Moment, request: Request): string {
  const { answers, take } = predict(moment, request);
  const [answer = SUCCESS] = answers;
  take(answer);
  return answer;
}
