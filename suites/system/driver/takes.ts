import { OpFailed, type Reply } from "../../../src/harness/adapters/adapter.js";
import { Violation } from "../../../src/harness/base/outcomes.js";
import {
  type Forward,
  nameOfRequest,
  SOCKET_METHODS,
  type WireExchange,
  type WireRequest,
  type WireResponse,
} from "../../../src/harness/network/wire.js";
import type { Call, Line } from "./line.js";
import type { SystemOp } from "./ops.js";

/** An exchange of the client under test, named so that it can be found again when the same steps are repeated. */
export interface Turn extends WireExchange {
  readonly op: SystemOp;
  /** Its method and path, with a star for each ID. */
  readonly route: string;
  readonly key: string;
  /** How long the client was on its own before it sent the request. */
  readonly gapMs: number;
}

/** One go through some steps. */
export interface Take<Result> {
  readonly result: Result;
  readonly turns: readonly Turn[];
  /** The longest that the client was on its own in one op, be that after its last answer. */
  readonly longestGapMs: number;
}

export type Meddler = (turn: Turn, forward: Forward) => Promise<WireResponse | "drop"> | WireResponse | "drop";

export const routeOf = (request: WireRequest): string =>
  nameOfRequest(request).replace(/(?<=\/)(\d+|[^/ ]*(@|%40)[^/ ]*|(?=[^/ ]*[\dA-Z])[^/ ]{15,})(?=[/ ]|$)/g, "*");

/** When the client last heard or said something before `now`. A pushed message is not what it waited for. */
function lastEvent({ began }: Call, exchanges: readonly WireExchange[], now: number): number {
  const asked = exchanges.filter(({ request }) => request.method !== SOCKET_METHODS.received);
  return Math.max(began, ...asked.flatMap((each) => [each.began ?? 0, each.ended ?? 0]).filter((time) => time < now));
}

function review({ calls, proxy }: Line, firstCall: number): Omit<Take<never>, "result"> {
  const counts = new Map<string, number>();
  const numbered = (name: string): string => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${name} (${counts.get(name)})`;
  };
  const turns: Turn[] = [];
  const gaps = [0];
  for (const [at, call] of calls.entries()) {
    if (at < firstCall || call.bySecond) continue;
    const step = numbered(call.op);
    const exchanges = proxy.exchanges.slice(call.from, calls[at + 1]?.from);
    for (const exchange of exchanges) {
      const { request, began = 0 } = exchange;
      const route = routeOf(request);
      const gapMs = request.method === SOCKET_METHODS.received ? 0 : began - lastEvent(call, exchanges, began);
      turns.push({ ...exchange, op: call.op, route, key: numbered(`${step} ${route}`), gapMs });
      gaps.push(gapMs);
    }
    if (call.ended && call.op !== "open") gaps.push(call.ended - lastEvent(call, exchanges, call.ended));
  }
  return { turns, longestGapMs: Math.max(...gaps) };
}

/** Runs `steps`, with `meddle` between the client under test and its server. */
export async function take<Result>(line: Line, steps: () => Promise<Result>, meddle?: Meddler): Promise<Take<Result>> {
  const { length: firstCall } = line.calls;
  line.proxy.intercept =
    meddle &&
    ((request, forward) => {
      const turn = review(line, firstCall).turns.findLast((each) => each.request === request);
      return turn ? meddle(turn, forward) : forward(request);
    });
  try {
    return { result: await steps(), ...review(line, firstCall) };
  } finally {
    line.proxy.intercept = undefined;
  }
}

/** `broke` is set if the op ended in an error, which is no refusal. */
export type Ending<Result> = Reply<Result> & { readonly broke?: boolean };

/** For a step that was given cause to fail, and is judged by what it leaves behind. */
export async function endingOf<Result>(step: Promise<Reply<Result>>): Promise<Ending<Result>> {
  try {
    return await step;
  } catch (error) {
    if (!(error instanceof OpFailed || error instanceof Violation)) throw error;
    return { refusal: { message: error.message }, broke: error instanceof OpFailed };
  }
}

/** The same, for a step that throws if it is refused. */
export const endingOfMust = <Result>(step: Promise<Result>): Promise<Ending<Result>> =>
  endingOf(step.then((result) => ({ result })));
