import { Violation } from "../../../src/harness/base/outcomes.js";
import type { CodePurpose } from "../../../src/protocol/mail.js";
import { causeOfRefusal } from "../causes.js";
import { withPendingDeleted } from "./events.js";
import { admit, type Prediction, perform, predict, predictAdmitted, SUCCESS } from "./predict.js";
import { isSealed, type Request } from "./requests.js";
import type { Effect, Shown } from "./rule.js";
import { type Cause, emptyState, type ServerState, type Span, type Terms } from "./state.js";

/** A request, and what a real server made of it. */
export interface Observation {
  readonly request: Request;
  readonly at: Span;
  /** `SUCCESS`, the code of a refusal, or any other text for a failure. */
  readonly answer: string;
  /** How a success differs from what it has to show, if it does. */
  differs?(shown: Shown): { what: string; expected: string; seen: string } | undefined;
}

/** The mail that a request has sent. Only after a race can that be open. */
export interface Mailing {
  readonly purpose: CodePurpose;
  readonly isSure: boolean;
}

/** One way in which things may have gone. It gives the effect of each observation, or throws why it is not so. */
type Course = (state: ServerState) => readonly (Effect | undefined)[];

function explain({ answers, demand, take }: Prediction, { answer, differs }: Observation): Effect | undefined {
  if (!answers.includes(answer)) {
    const { requirement, why } = demand(answer);
    const verb = answers.includes(SUCCESS)
      ? "did not accept"
      : answer === SUCCESS
        ? "accepted"
        : "gave a wrong answer to";
    const cause = answers.includes(SUCCESS) ? causeOfRefusal("request", answer) : undefined;
    const details = { requirement, expected: answers.join(" or "), seen: answer, cause };
    throw new Violation(`The server ${verb} a request, though ${why}.`, details);
  }
  const effect = take(answer);
  for (const shown of effect?.shows ?? []) {
    const { what, ...details } = differs?.(shown) ?? {};
    if (what)
      throw new Violation(`The server shows the wrong ${what}.`, { requirement: shown.requirement, ...details });
  }
  return effect;
}

const whole = (state: ServerState, seen: Observation): Effect | undefined =>
  explain(predict({ state, at: seen.at }, seen.request), seen);

/** `outer` has its login found before `inner` runs, and does its work after. */
function around(state: ServerState, outer: Observation, inner: Observation): (Effect | undefined)[] {
  const { request, at } = outer;
  if (!isSealed(request) || !admit({ state, at }, request)) throw new Violation("It cannot have been admitted.");
  const first = whole(state, inner);
  return [explain(predictAdmitted({ state, at }, request), outer), first];
}

const REPLACE_THE_RECORD = ["changePassword", "commitReset"];

/** CHANGE-5 lets the loser of such a race get the other route's refusal. */
function asOwnRefusal(seen: Observation, rival: Observation): Observation {
  const { request, answer } = seen;
  if (![seen, rival].every((each) => REPLACE_THE_RECORD.includes(each.request.act))) return seen;
  if (request.act === "changePassword") return answer === "invalid-code" ? { ...seen, answer: "conflict" } : seen;
  return ["conflict", "invalid-login"].includes(answer) ? { ...seen, answer: "invalid-code" } : seen;
}

/**
 * Holds every state that a conforming server could be in after what was seen. An observation that leaves none is a
 * violation, and is reported as the first of those states sees it.
 */
export class Judge {
  #states: ServerState[];

  constructor(terms: Terms) {
    this.#states = [emptyState(terms)];
  }

  /** The SHOULD that was broken, if no state does without that. */
  get frown(): Cause | undefined {
    return this.#states.every(({ frown }) => frown) ? this.#states[0]?.frown : undefined;
  }

  happen(event: (state: ServerState) => void): void {
    this.#states.forEach(event);
  }

  observe(seen: Observation): Mailing | undefined {
    return this.#follow(seen.at, [(state) => [whole(state, seen)]])[0];
  }

  /** A race is right if some order explains it. */
  observeRace(first: Observation, second: Observation): (Mailing | undefined)[] {
    const [a, b] = [asOwnRefusal(first, second), asOwnRefusal(second, first)];
    const at = { from: Math.min(a.at.from, b.at.from), to: Math.max(a.at.to, b.at.to) };
    const courses: Course[] = [
      (state) => [whole(state, a), whole(state, b)],
      (state) => [whole(state, b), whole(state, a)].reverse(),
      (state) => around(state, a, b),
      (state) => around(state, b, a).reverse(),
    ];
    return this.#follow(at, courses, (reasons) => {
      const orders = reasons.slice(0, 2);
      const lines = orders.map(({ message }, index) => `If the ${["first", "second"][index]} came first: ${message}`);
      const { requirement } = (orders.find(({ details }) => details.seen === SUCCESS) ?? orders[0])?.details ?? {};
      return new Violation(["No order of two requests that raced explains their answers.", ...lines].join("\n"), {
        requirement,
        seen: `${first.answer} and ${second.answer}`,
        hint: "Check and write in one transaction, or with one conditional update.",
      });
    });
  }

  /** A request that got no answer has had all of its effect or none. */
  observeCutOff(request: Request, at: Span): void {
    const applied: Course = (state) => {
      perform({ state, at }, request);
      return [];
    };
    this.#follow(at, [() => [], applied]);
  }

  #follow(at: Span, courses: Course[], report = ([first]: Violation[]) => first): (Mailing | undefined)[] {
    const reasons: Violation[] = [];
    const survivors = this.#states
      .flatMap((state) => withPendingDeleted(state, at))
      .flatMap((before) =>
        courses.flatMap((course) => {
          const state = courses.length > 1 ? structuredClone(before) : before;
          try {
            return { effects: course(state), state };
          } catch (error) {
            if (!(error instanceof Violation)) throw error;
            reasons.push(error);
            return [];
          }
        }),
      );
    if (survivors.length === 0) throw report(reasons);

    const states = survivors.map(({ state }) => state).sort((a, b) => Number(!!a.frown) - Number(!!b.frown));
    this.#states =
      states.length > 1 ? [...new Map(states.map((each) => [JSON.stringify(each), each])).values()] : states;
    return [0, 1].map((index) => {
      const purposes = survivors.map(({ effects }) => effects[index]?.mail);
      const purpose = purposes.find(Boolean);
      return purpose && { purpose, isSure: purposes.every(Boolean) };
    });
  }
}
