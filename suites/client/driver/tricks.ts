import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { type ProblemCode, ProblemError } from "../../../src/protocol/problems.js";
import type { ResponseOf, RouteName } from "../../../src/protocol/routes.js";
import type { Call } from "./call.js";
import type { Answer, Reaction } from "./listener.js";

/** What a hostile server or network does with a request. It is played on every try, since a client may retry. */
export type Trick = (call: Call) => Reaction | Promise<Reaction>;

/** By route, or by path for anything else. `others` is for all that has no trick of its own. */
export type Tricks = { readonly [Name in RouteName | `/${string}` | "others"]?: Trick };

/** The honest success with another message in it. A string is sent as it is. */
export function edited<Name extends RouteName>(
  route: Name,
  edit: (message: ResponseOf<Name>) => object | string,
): Tricks {
  const trick: Trick = async (call) => {
    const answer = await call.forward();
    return answer.status === 200 ? call.answer(200, edit((await call.messageIn(answer)) as ResponseOf<Name>)) : answer;
  };
  return { [route]: trick };
}

/** The honest success with these fields in place of its own. An `undefined` one is left out. */
export const withFields = (route: RouteName, fields: object): Tricks =>
  edited(route, (message) => ({ ...message, ...fields }));

export function unsealedProblem(code: ProblemCode): Answer {
  const problem = new ProblemError(code).toProblem();
  return { status: problem.status, headers: { "content-type": "application/problem+json" }, body: problem };
}

/** An error that anyone on the path can forge. The server does not see the request. */
export const forgedError =
  (code: ProblemCode): Trick =>
  () =>
    unsealedProblem(code);

/** The server's own refusal: sealed, if the route is. */
export const serverError =
  (code: ProblemCode): Trick =>
  (call) => {
    const answer = unsealedProblem(code);
    return call.isSealed ? call.answer(answer.status, answer.body) : answer;
  };

export const lostRequest: Trick = () => "hang-up";

/** The server acts on the request, and the client never hears of it. */
export const lostAnswer: Trick = (call) => call.forward().then(() => "hang-up");

export function once(trick: Trick): Trick {
  let played = 0;
  return (call) => (played++ === 0 ? trick(call) : call.forward());
}

/** Flips one bit of a byte. A negative index counts from the end. */
export function flipped(hex: string, index: number): string {
  const bytes = fromHex(hex);
  return toHex(bytes.with(index, (bytes.at(index) ?? 0) ^ 1));
}
