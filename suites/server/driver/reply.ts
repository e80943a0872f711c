import { isObject } from "../../../src/crypto/bytes.js";
import { ensure, Violation, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import type { HttpResponse } from "../../../src/harness/network/http-client.js";
import type { Messages } from "../../../src/protocol/messages.js";
import { PROBLEMS, type ProblemCode } from "../../../src/protocol/problems.js";
import { parseMessage } from "../../../src/protocol/validate.js";
import { causeOfRefusal } from "../../shared/causes.js";

/** An answer, opened if it was sealed, whose success would be a `Result`. */
export interface Reply<Result extends keyof Messages = keyof Messages> extends HttpResponse {
  readonly path: string;
  readonly schema: Result;
  readonly value: unknown;
  readonly sealed: boolean;
  /** The HTTP body of an answer that was opened. */
  readonly outerBody?: Buffer;
  /** The request was sealed as it should be, so the route's own answer has to be sealed too. */
  readonly reachesRoute?: boolean;
  /** Looks for the mistake behind this answer. It may send requests, so it is called only once a check has failed. */
  explain?(): Promise<string | undefined>;
}

type Awaitable<Value> = Value | Promise<Value>;

/** These come from the channel's steps before the route. */
const NEVER_SEALED: readonly string[] = ["bad-seal", "replayed"];

export const codeOf = ({ value }: Reply): string | undefined =>
  isObject(value) && typeof value.code === "string" ? value.code : undefined;

function kindOf({ status, headers: { location } }: Reply): string {
  if (status >= 300 && status < 400 && location) return `(a redirect to ${location}, and none is followed)`;
  return status === 200 ? "(success)" : "without a code";
}

export const summarize = (reply: Reply): string =>
  `${reply.status} ${codeOf(reply) ?? kindOf(reply)} from ${reply.path}`;

const causeOf = (reply: Reply): string => causeOfRefusal("request", summarize(reply));

export const mediaTypeOf = ({ headers }: Reply): string =>
  String(headers["content-type"] ?? "none")
    .replace(/\s*;.*/s, "")
    .toLowerCase();

export function matchSchema<Name extends keyof Messages>(
  name: Name,
  reply: Reply,
  requirement: string,
): Messages[Name] {
  const refuse = (fault: string) =>
    new Violation(`The answer from ${reply.path} is no ${name}: ${fault}.`, {
      requirement,
      seen: reply.body.toString(),
      hint: /must match pattern/.test(fault)
        ? "Write bytes as lower-case hex, and keep their leading zeros."
        : undefined,
    });
  return parseMessage(name, reply.value, refuse);
}

function requireSeal(reply: Reply): void {
  ensure(reply.sealed || !reply.reachesRoute, "An answer of a sealed route came unsealed.", {
    requirement: "CHAN-2",
    seen: summarize(reply),
    hint: "Once the sequence number is spent, seal the answer, also when it is an error or ends the login.",
  });
}

/** `what` names the request, as in "a correct proof". */
export async function expectSuccess<Result extends keyof Messages>(
  pending: Awaitable<Reply<Result>>,
  what: string,
  details: ViolationDetails = {},
): Promise<Messages[Result]> {
  const reply = await pending;
  if (reply.status !== 200) {
    const message = `The server ${reply.status >= 500 ? "failed on" : "did not accept"} ${what}.`;
    const diagnosis = details.diagnosis ?? (await reply.explain?.());
    throw new Violation(message, {
      expected: "200",
      seen: summarize(reply),
      cause: causeOf(reply),
      ...details,
      diagnosis,
    });
  }
  requireSeal(reply);
  return matchSchema(reply.schema, reply, "HTTP-1");
}

/** Passes on one of `codes` alone. */
export async function expectRefusal(
  pending: Awaitable<Reply>,
  codes: ProblemCode | readonly ProblemCode[],
  what: string,
  details: ViolationDetails = {},
): Promise<Reply> {
  const reply = await pending;
  const allowed = [codes].flat();
  const expected = allowed.map((code) => `${PROBLEMS[code].status} ${code}`).join(" or ");
  const shown = { expected, seen: summarize(reply), ...details };
  ensure(reply.status >= 400, `The server did not refuse ${what}.`, shown);
  const crash = { ...shown, hint: "Validate this input, and refuse it before it reaches the code that fails." };
  ensure(reply.status < 500, `The server failed on ${what}, and a failure is no refusal.`, crash);
  const problem = matchSchema("Problem", reply, "ERR-1");
  const code = allowed.find((candidate) => candidate === problem.code);
  const isKept = allowed.includes("invalid-login") && problem.code === "replayed";
  const advice = isKept && "Only a login that is still open gets `replayed`, and this one has to have ended.";
  const cause = problem.code === "bad-seal" ? causeOf(reply) : undefined;
  const wrongCode = { ...shown, cause, hint: advice };
  ensure(code, `The server refused ${what}, but with another code.`, wrongCode);
  const { status } = PROBLEMS[code];
  ensure(reply.status === status && problem.status === status, `The error ${code} has the wrong status.`, {
    requirement: "ERR-1",
    expected: `${status}, in HTTP and in the body`,
    seen: `${reply.status} in HTTP, ${problem.status} in the body`,
  });
  if (NEVER_SEALED.includes(code)) {
    const hint = "Send it unsealed: a second sealed answer to one number reuses a nonce.";
    ensure(!reply.sealed, `The error ${code} came sealed.`, { hint, seen: summarize(reply) });
  } else if (code !== "invalid-login") requireSeal(reply);
  return reply;
}

/** Of requests that raced, exactly one succeeds and the others get one of `codes`. Gives the winner's index. */
export async function expectOneWinner(
  server: { slowMail(): void },
  racing: readonly Promise<Reply>[],
  codes: readonly ProblemCode[],
  what: string,
): Promise<number> {
  server.slowMail();
  const replies = await Promise.all(racing);
  const losers = replies.filter(({ status }) => status !== 200);
  for (const loser of losers) await expectRefusal(loser, codes, `one of ${what} that raced`);
  const winners = replies.length - losers.length;
  ensure(winners === 1, `Of ${what} that raced, ${winners > 1 ? "more than one" : "none"} succeeded.`, {
    expected: "exactly one success",
    seen: replies.map(summarize).join(", "),
    hint: "Check and write in one transaction, or with one conditional update.",
  });
  return replies.findIndex(({ status }) => status === 200);
}
