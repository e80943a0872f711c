import { PROBLEMS, type ProblemCode } from "../../../../src/protocol/problems.js";
import { isSealedRoute, ROUTES } from "../../../../src/protocol/routes.js";
import type { Answer } from "../../driver/listener.js";
import { unsealedProblem } from "../../driver/tricks.js";
import type { Route } from "../expected/ops.js";
import type { Happening } from "./steps.js";
import type { Scene, Twist } from "./twists.js";

export const isSealed = (route: Route): boolean => route !== "move" && isSealedRoute(route);
const always = (): boolean => true;

const mishap = (what: string, appliesTo: Twist["appliesTo"], react: Twist["react"]): Twist => ({
  what,
  kind: "mishap",
  appliesTo,
  react,
});

/** No client has a reason to wait. */
async function problem({ call }: Scene, code: ProblemCode, sealed: boolean): Promise<Answer> {
  const plain = unsealedProblem(code);
  const answer = sealed ? await call.answer(plain.status, plain.body) : plain;
  return [429, 503].includes(plain.status) ? { ...answer, headers: { ...answer.headers, "retry-after": "0" } } : answer;
}

const unsealed = (code: ProblemCode, where: Twist["appliesTo"] = always): Twist =>
  mishap(`an unsealed ${PROBLEMS[code].status} ${code}`, where, (scene) => problem(scene, code, false));

const sealed = (code: ProblemCode, where: (route: Route) => boolean = always): Twist =>
  mishap(
    `a sealed ${PROBLEMS[code].status} ${code}`,
    (route) => isSealed(route) && where(route),
    (scene) => problem(scene, code, true),
  );

/** The same answer, though the server has done what was asked. */
const applied = ({ what, appliesTo, react }: Twist, where: (route: Route) => boolean = always): Twist =>
  mishap(
    `applied, and then ${what}`,
    (route, setup) => where(route) && appliesTo(route, setup),
    (scene) => scene.forward().then(() => react?.(scene) ?? "hang-up"),
  );

export const LOST_REQUEST = mishap("lost on its way", always, () => "hang-up");
export const LOST_ANSWER = mishap("applied, and its answer lost", always, ({ forward }) =>
  forward().then(() => "hang-up"),
);
export const BUSY = unsealed("rate-limited");
export const SEALED_BUSY = sealed("rate-limited");
export const SEALED_FAILURE = sealed("internal");
export const CONFLICT = sealed("conflict", (route) => route === "changePassword");

export const OF_THE_CONNECTION: readonly Twist[] = [
  LOST_REQUEST,
  LOST_ANSWER,
  mishap("applied, and half of its answer lost", always, async ({ forward }) => ({
    ...(await forward()),
    framing: "cut short",
  })),
];

const OF_THE_SERVER: readonly Twist[] = [
  BUSY,
  SEALED_BUSY,
  unsealed("unavailable"),
  sealed("unavailable"),
  SEALED_FAILURE,
  applied(unsealed("internal")),
  mishap("a gateway's 502 page", always, () => ({
    status: 502,
    headers: { "content-type": "text/html" },
    body: "<h1>Bad gateway</h1>",
  })),
  mishap("applied, and its answer garbled", always, async ({ forward, call, random }) => {
    await forward();
    return { status: 200, body: call.isSealed ? { sealed: random.hex(18) } : "{" };
  }),
];

const givenBy = (code: ProblemCode) => (route: Route) =>
  route !== "move" && ROUTES[route].problems.some((each) => each === code);
const OWN_CODES = [...new Set(Object.values(ROUTES).flatMap(({ problems }) => [...problems]))];

export const REFUSALS: readonly Twist[] = [
  ...OWN_CODES.flatMap((code) => [
    unsealed(code, givenBy(code)),
    code === "conflict" ? CONFLICT : sealed(code, givenBy(code)),
  ]),
  ...(["bad-seal", "replayed", "invalid-login"] as const).map((code) => unsealed(code, isSealed)),
  sealed("invalid-login"),
  ...(["invalid-request", "not-found"] as const).map((code) => unsealed(code, (route) => !isSealed(route))),
];

const replacesTheRecord = (route: Route): boolean => route === "changePassword" || route === "commitReset";

/** None of these shows that the record is still the old one. */
export const AFTER_IT_WAS_APPLIED: readonly Twist[] = [
  ...OWN_CODES.map((code) => unsealed(code, givenBy(code))),
  ...(["bad-seal", "replayed", "invalid-login"] as const).map((code) => unsealed(code, isSealed)),
  BUSY,
  SEALED_FAILURE,
].map((twist) => applied(twist, replacesTheRecord));

const after = (what: string, event: Happening["event"], where: Twist["appliesTo"], password?: "same"): Twist =>
  mishap(`there just after ${what}`, where, (scene) => scene.happen(event, password).then(scene.forward));

const canBeEnded = (route: Route): boolean => isSealed(route) || route.endsWith("Finish") || route === "commitReset";

export const LOGIN_ENDED = after("its login has ended", "logout", isSealed);
export const RESET_TO_THE_SAME = after("a reset elsewhere, to the same password", "reset", canBeEnded, "same");

const OF_OTHER_DEVICES: readonly Twist[] = [
  LOGIN_ENDED,
  after("a change elsewhere", "change", canBeEnded),
  RESET_TO_THE_SAME,
];

/** All that can go wrong without anyone's ill will. Some of these anyone on the path can forge. */
export const MISHAPS: readonly Twist[] = [
  ...OF_THE_CONNECTION,
  ...OF_THE_SERVER,
  ...REFUSALS,
  ...AFTER_IT_WAS_APPLIED,
  ...OF_OTHER_DEVICES,
];
