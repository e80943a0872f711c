import { CouldNotRun, Violation } from "../../../../../src/harness/base/outcomes.js";
import { SeededRandom } from "../../../../../src/harness/base/seeded-random.js";
import type { Exchange } from "../../../../../src/harness/checks/check.js";
import { passTime, restart } from "../../../../shared/model/events.js";
import { Judge, type Observation } from "../../../../shared/model/judge.js";
import { SUCCESS } from "../../../../shared/model/predict.js";
import type { Request } from "../../../../shared/model/requests.js";
import { Server } from "../../../driver/server.js";
import type { Taken } from "../narration.js";
import { type GlobalStep, type History, isGlobal, type LocalStep, type LogIn, type Race, type Send } from "../steps.js";
import { Cast } from "./cast.js";
import type { Kill } from "./kill.js";
import type { Pace } from "./pace.js";
import { Post } from "./post.js";
import { type Ready, Sender, type Sent } from "./sender.js";

const EXCHANGES_KEPT = 6;

/** What the histories of one batch have in common. */
export interface Stage {
  readonly server: Server;
  readonly pace: Pace;
  /** The seconds on a clock that runs as the server's does. */
  now(): number;
}

/** A history, up to the step that broke a requirement. */
export interface Failure {
  readonly seed: string;
  readonly violation: Violation;
  readonly taken: readonly Taken[];
  readonly exchanges: readonly Exchange[];
  /** When that step was begun, by `performance.now`. */
  readonly since: number;
}

/** Plays one history on the server and on the model. */
export class Player {
  /** The first MUST that was broken, or else the first SHOULD. */
  failure?: Failure;
  requests = 0;
  #isOver = false;
  #wasKilled = false;
  #position = 0;
  #stepBegun = 0;
  readonly #taken: Taken[] = [];
  readonly #exchanges: Exchange[] = [];
  readonly #judge: Judge;
  readonly #post: Post;
  readonly #sender: Sender;

  constructor(
    readonly history: History,
    readonly stage: Stage,
  ) {
    const { target, scope, discovery } = stage.server;
    const record = (sent: string): Exchange => {
      const exchange = { sent };
      if (this.#exchanges.push(exchange) > EXCHANGES_KEPT) this.#exchanges.shift();
      return exchange;
    };
    const cast = new Cast(
      new Server(target, { ...scope, record, random: new SeededRandom(history.seed) }),
      history.seed,
    );
    this.#judge = new Judge({ lifetimes: discovery.lifetimes, limits: discovery.limits });
    this.#post = new Post(cast);
    this.#sender = new Sender(cast, this.#post);
  }

  /** The global step that it waits at. */
  get awaits(): GlobalStep | undefined {
    const step = this.#isOver ? undefined : this.history.steps[this.#position];
    return step && isGlobal(step) ? step : undefined;
  }

  /** Up to the next global step. */
  async advance(): Promise<void> {
    for (;;) {
      const step = this.history.steps[this.#position];
      if (this.#isOver || !step || isGlobal(step)) return;
      this.#position++;
      await this.#judged(() => this.#take(step));
    }
  }

  /** Sends the requests of a crash, until the kill. */
  async writeUntil(kill: Kill): Promise<void> {
    const crash = this.awaits;
    for (const request of crash?.act === "crash" ? crash.during : []) {
      const ready = await this.#sender.prepare(request);
      if (this.#isOver || kill.hasBegun) return;
      kill.count(request.act);
      if (ready) await this.#judged(() => this.#risk(request, ready, kill));
    }
  }

  /** Takes note that the global step has happened. */
  pass(): void {
    const step = this.awaits;
    if (!step) return;
    this.#position++;
    this.#taken.push({ step });
    this.#wasKilled ||= step.act === "crash";
    this.#judge.happen(step.act === "wait" ? passTime : restart);
  }

  /** Also after the last step, since mail may be late. After a kill, one may come twice. */
  requireNoOtherMail(): void {
    try {
      if (!this.#isOver && !this.#wasKilled) this.#post.requireNoOther();
    } catch (error) {
      this.#fail(error);
    }
  }

  async #judged(work: () => Promise<unknown>): Promise<void> {
    this.#stepBegun = performance.now();
    await work().catch((error) => this.#fail(error));
    this.requireNoOtherMail();
    const { frown } = this.#judge;
    if (frown && !this.failure)
      this.#note(new Violation(`The history shows that ${frown.why}.`, { requirement: frown.requirement }));
  }

  #fail(error: unknown): void {
    if (!(error instanceof Violation)) throw error;
    this.#isOver = true;
    this.#note(error);
  }

  #note(found: Violation): void {
    // Nothing is owed after a kill but by this requirement.
    const violation = this.#wasKilled
      ? new Violation(found.message, { ...found.details, requirement: "STORE-5" })
      : found;
    const [taken, exchanges] = [[...this.#taken], structuredClone(this.#exchanges)];
    this.failure = { seed: this.history.seed, violation, taken, exchanges, since: this.#stepBegun };
  }

  async #take(step: LocalStep): Promise<void> {
    const taken: Taken = { step };
    this.#taken.push(taken);
    if (step.act === "race") await this.#race(step, taken);
    else for (const request of step.act === "logIn" ? requestsOf(step) : [step]) await this.#send(request, taken);
    if (!taken.outcome) this.#taken.pop();
  }

  async #observe(ready: Ready): Promise<Sent & Observation> {
    const from = this.stage.now();
    this.requests++;
    const sent = await ready();
    if (sent.answer === SUCCESS) this.stage.pace.note(sent.request.act, sent.reply.milliseconds);
    return { ...sent, at: { from, to: this.stage.now() } };
  }

  async #send(step: Send, taken: Taken): Promise<void> {
    const ready = await this.#sender.prepare(step);
    if (!ready) return;
    const seen = await this.#observe(ready);
    taken.outcome = seen.answer;
    const mailing = this.#judge.observe(seen);
    await seen.checkForm();
    await this.#post.collect(seen.request, mailing, false);
  }

  async #race({ rivals: [first, second], offset }: Race, taken: Taken): Promise<void> {
    const [sendFirst, sendSecond] = [await this.#sender.prepare(first), await this.#sender.prepare(second)];
    if (!sendFirst || !sendSecond) return;
    const { pace } = this.stage;
    const both = await Promise.all([
      pace.wait(second.act, -offset).then(() => this.#observe(sendFirst)),
      pace.wait(first.act, offset).then(() => this.#observe(sendSecond)),
    ]);
    taken.outcome = both.map(({ answer }) => answer).join(" and ");
    const mailings = this.#judge.observeRace(...both);
    for (const [index, seen] of both.entries()) {
      await seen.checkForm();
      await this.#post.collect(seen.request, mailings[index], true);
    }
  }

  /** Its mail may die with the server, so none is waited for. */
  async #risk(request: Request, ready: Ready, kill: Kill): Promise<void> {
    const from = this.stage.now();
    const taken: Taken = { step: request, outcome: "no answer" };
    this.#taken.push(taken);
    await this.#post.collect(request, undefined, true);
    const seen = await this.#observe(ready).catch((error) =>
      kill.hasBegun && error instanceof CouldNotRun ? undefined : Promise.reject(error),
    );
    // A refusal may be a proxy's by now, or the next server's.
    if (!seen || (kill.hasBegun && seen.answer !== SUCCESS)) {
      return this.#judge.observeCutOff(request, { from, to: this.stage.now() });
    }
    taken.outcome = seen.answer;
    this.#judge.observe(seen);
  }
}

function requestsOf({ accountId, password, gives }: LogIn): Request[] {
  if (password.kind === "token") return [{ act: "tokenFinish", accountId, password, gives }];
  const handshake = `the handshake of ${gives} with password ${password.number}`;
  return [
    { act: "srpStart", accountId, gives: handshake },
    { act: "srpFinish", handshake, password, gives },
  ];
}
