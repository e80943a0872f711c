import type { Messages } from "../../../../src/protocol/messages.js";
import { ROUTES } from "../../../../src/protocol/routes.js";
import type { Route } from "../expected/ops.js";
import { isSealed } from "../stories/mishaps.js";
import { fromSuccess, type Twist } from "../stories/twists.js";

/** One JSON body of a route's success: its message or, on a sealed route, the envelope round it. */
export interface Body {
  readonly route: Route;
  readonly schema: keyof Messages;
  readonly name: string;
}

export function bodiesOf(route: Route): Body[] {
  if (route === "move") return [{ route, schema: "MoveDocument", name: "a document" }];
  const schema = ROUTES[route].response;
  if (!isSealed(route)) return [{ route, schema, name: "a success" }];
  return [
    { route, schema, name: "a sealed message" },
    { route, schema: "SealedResponse", name: "an envelope" },
  ];
}

/** Answers with that body written anew. If `write` gives nothing, the answer is the honest one. */
export const rewriting = ({ schema }: Body, write: (honest: object) => Buffer | undefined): Twist["react"] =>
  fromSuccess(async (message, { call, forward }) => {
    const isEnvelope = schema === "SealedResponse";
    const body = write(isEnvelope ? ((await call.answer(200, message)).body as object) : message);
    if (!body) return forward();
    return isEnvelope ? { status: 200, body } : call.answer(200, body);
  });
