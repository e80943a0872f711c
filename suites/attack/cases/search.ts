import fc from "fast-check";
import { Skip, Violation } from "../../../src/harness/base/outcomes.js";
import type { CheckScope, Exchange } from "../../../src/harness/checks/check.js";
import type { Target } from "../driver/world.js";
import { kindOf } from "../model/facts.js";
import { narrate } from "../model/narration.js";
import type { History } from "../model/steps.js";
import { Histories } from "./histories.js";
import type { Property } from "./property.js";
import type { Scope } from "./scope.js";
import { Counterexample, runTrial, type Trial } from "./trial.js";

/** From the start of the history that failed, so that one which waited in vain for a mail is not run again and again. */
const SHRINK_SECONDS = 30;

export interface Search {
  readonly target: Target;
  readonly scope: Scope;
  /** How many histories are drawn, beyond the fixed ones. */
  readonly random: number;
  readonly check: CheckScope;
  onTrial(trial: Trial, isFirstStory: boolean): void;
}

function report({ history, violation }: Counterexample, target: Target): Violation {
  const { method, wrap, accountId, stretch } = history.setting;
  const shown = [
    target.choices.method.length > 1 && method,
    target.choices.wrap.length > 1 && `the ${wrap} wrap`,
    target.choices.accountId.length > 1 && `the account ID is ${accountId === "address" ? "an address" : "a username"}`,
    stretch === "standard" && "the KDF `standard`",
  ].filter(Boolean);
  const heading = `The shortest history found${shown.length > 0 ? ` (${shown.join(", ")})` : ""}:`;
  const lines = [violation.message, heading, ...narrate(history).map((line) => `  ${line}`)];
  return new Violation(lines.join("\n"), violation.details);
}

/** An assertion for the end of the run, whose failure tells the history that led to it. */
const naming = (history: History, target: Target, assertion: () => void) => (): void => {
  try {
    assertion();
  } catch (error) {
    throw error instanceof Violation ? report(new Counterexample(history, error), target) : error;
  }
};

/** Tests one property, and gives the note of its pass. */
export async function search(each: Property, { target, scope, random, check, onTrial }: Search): Promise<string> {
  // The exchanges that are shown have to be those of the history that is reported.
  const traces = { current: [] as Exchange[], shown: [] as Exchange[] };
  const record = (sent: string): Exchange => {
    const exchange = { sent };
    traces.current.push(exchange);
    return exchange;
  };
  let running: History;
  const atEnd = (assertion: () => void): void => check.atEnd(naming(running, target, assertion));
  const newWorld = target.stage({ ...check, record, atEnd });
  const confirmed = new Set<string>();
  const counts = { histories: 0, unconfirmed: 0 };
  let shortest: Counterexample | undefined;
  let fault: unknown;
  let shrinkUntil = Number.POSITIVE_INFINITY;

  async function holds(history: History): Promise<boolean> {
    const start = performance.now();
    traces.current = [];
    running = history;
    try {
      const trial = await runTrial(await newWorld(history.setting), history, target, Boolean(each.broad));
      if (shortest) return true;
      for (const goal of trial.reached.keys()) confirmed.add(kindOf(goal));
      if (trial.unconfirmed.length > 0) counts.unconfirmed++;
      onTrial(trial, counts.histories++ === 0);
      return true;
    } catch (error) {
      // A breach says more than any other failure that a shorter history may have.
      if (shortest?.isBreach && error instanceof Counterexample && !error.isBreach) return true;
      // Only a violation is worth shrinking, and a fault on the way must not hide one that was found.
      if (error instanceof Counterexample) shortest = error;
      else fault = error;
      if (error === shortest || !shortest) traces.shown = traces.current;
      shrinkUntil = Math.min(shrinkUntil, start + 1000 * SHRINK_SECONDS);
      return false;
    }
  }

  const histories = new Histories(each, scope, () => !fault && performance.now() < shrinkUntil);
  await fc.check(fc.asyncProperty(histories, holds), {
    seed: Number(check.random.integer(4)),
    examples: scope.fixed.map((history): [History] => [history]),
    numRuns: scope.fixed.length + random,
  });
  for (const { sent, ...rest } of traces.shown) Object.assign(check.record(sent), rest);
  if (shortest) throw report(shortest, target);
  if (fault) throw fault;

  const unseen = scope.claim.reaches.filter((kind) => !confirmed.has(kind));
  if (counts.unconfirmed > 0 && unseen.length > 0) {
    const why = "The dump may be encrypted or compressed: have --dump print it in the clear.";
    throw new Skip("hook", `Nothing was reached that the design denies, but nor was ${unseen.join(" or ")}. ${why}`);
  }
  const doubt = counts.unconfirmed > 0 ? `; in ${counts.unconfirmed}, the dump gave less than the design allows` : "";
  return `${counts.histories} ${counts.histories === 1 ? "history" : "histories"}${doubt}`;
}
