import { setMaxListeners } from "node:events";
import type { Reply } from "../../../../src/harness/adapters/adapter.js";
import { Violation } from "../../../../src/harness/base/outcomes.js";
import type { ClientContext } from "../../driver/context.js";
import type { Device } from "../../driver/device.js";
import { TestServer } from "../../driver/test-server.js";
import { afterOp, beforeOp } from "../expected/changes.js";
import { Holdings } from "../expected/holdings.js";
import type { Op, Route } from "../expected/ops.js";
import { isInputRefusable, judgeLogout, judgeReason, judgeRefusal } from "../expected/refusals.js";
import { judgeResult } from "../expected/results.js";
import { Accounts } from "./accounts.js";
import { type Cast, siteOrigin } from "./cast.js";
import { fieldsOf, Inputs } from "./inputs.js";
import { Stage } from "./stage.js";
import type { AccountName, Deed, Step, Taken } from "./steps.js";

/** A second try that is built from a wrong base URL shows. */
const BASE_PATH = "/accounts/7";

interface Actor {
  readonly device: Device;
  readonly held: Holdings;
  account: AccountName;
  /** The suite has cut the connections that it may keep, and it has made no new one since. */
  isCutOff?: boolean;
}

/** The life of a device, or of two, judged by the model after each step. */
export class Story {
  readonly taken: Taken[] = [];
  readonly accounts: Accounts;
  stepsWithoutLapse = 0;
  readonly #context: ClientContext;
  readonly #inputs: Inputs;
  readonly #ended = new AbortController();
  readonly #actors = new Map<boolean, Actor>();
  readonly #oldSites = new Map<number, TestServer>();
  readonly #namedSites = new Map<number, number>();
  readonly #successes = new Map<Route, Record<string, unknown>>();

  constructor(context: ClientContext, cast: Cast) {
    const { signal } = context.scope;
    const end = () => this.end();
    signal.addEventListener("abort", end, { signal: this.#ended.signal });
    setMaxListeners(0, this.#ended.signal);
    this.#context = context.anew({ ...context.scope, signal: this.#ended.signal });
    this.#context.server.basePath = BASE_PATH;
    this.accounts = new Accounts(this.#context, cast);
    this.#inputs = new Inputs(this.accounts);
  }

  get context(): ClientContext {
    return this.#context;
  }

  /** What the first device holds. */
  get held(): Holdings | undefined {
    return this.#actors.get(false)?.held;
  }

  get lapse(): Violation | undefined {
    return [...this.#actors.values()].find(({ held }) => held.lapse)?.held.lapse;
  }

  end(): void {
    this.#ended.abort(this.#context.scope.signal.reason);
  }

  async take(step: Step): Promise<Taken> {
    const taken: Taken = { step, exchanges: [], turnsPlayed: 0, milliseconds: 0 };
    this.taken.push(taken);
    if ("event" in step) await this.accounts.happen(step);
    else await this.#do(step, taken);
    if (!this.lapse) this.stepsWithoutLapse++;
    return taken;
  }

  async #actor(isSecond = false): Promise<Actor> {
    const actor = this.#actors.get(isSecond) ?? {
      device: await this.#context.newDevice(),
      held: new Holdings(this.accounts.world, this.#context.setup),
      account: "A",
    };
    this.#actors.set(isSecond, actor);
    return actor;
  }

  #oldSite({ from: number, nowNames }: NonNullable<Deed["move"]>): TestServer {
    if (nowNames) this.#namedSites.set(number, nowNames);
    const { server, scope } = this.#context;
    const answer = async () => ({
      status: 200,
      body: { version: 1, movedTo: siteOrigin(this.#namedSites.get(number) ?? number) },
    });
    const site = this.#oldSites.get(number) ?? new TestServer({ ...server.honest, answer }, scope);
    this.#oldSites.set(number, site);
    return site;
  }

  async #do(deed: Deed, taken: Taken): Promise<void> {
    const { server, watch } = this.#context;
    const actor = await this.#actor(deed.onSecondDevice);
    const { held, device } = actor;
    const { account = actor.account, meets = [] } = deed;
    if (deed.op === "login") actor.account = account;
    const site = deed.move && this.#oldSite(deed.move);
    const input = await this.#inputs.of({ ...deed, account }, held, (await site?.listener("http"))?.origin);
    const op: Op = { name: deed.op, input, exchanges: [], lostConnections: Boolean(actor.isCutOff) };
    const stage = new Stage(op, held, this.accounts, taken, meets, this.#successes);
    beforeOp(held, op);
    if (await stage.open()) for (const each of this.#actors.values()) each.isCutOff = true;

    const started = performance.now();
    const attempt = () =>
      server.during({ others: (call) => stage.serve(call) }, () => device.attempt(op.name, fieldsOf(op.name, input)));
    const visited = await site?.during({ others: (call) => stage.serveSite(call) }, attempt);
    const { outcome: reply } = visited?.outcome ?? (await attempt());
    taken.milliseconds = performance.now() - started;
    taken.outcome = reply.refusal ? "refused" : "done";
    if (op.exchanges.length > 0) actor.isCutOff = false;
    await stage.close();
    site?.requireSound();
    watch.leaks.seeCalls(visited?.calls ?? [], false);

    // A request to an impostor is a fault whatever it asks.
    watch.requireNothingSeen();
    if (stage.violation) throw stage.violation;
    await this.#judge(held, op, reply, meets.find(({ twist }) => twist.kind === "lawful")?.twist.requirement);
  }

  async #judge(held: Holdings, op: Op, { result, refusal }: Reply<object>, lawfulBy?: string): Promise<void> {
    const isInputRefused = Boolean(refusal) && (await isInputRefusable(held, op));
    try {
      if (op.name === "logout") judgeLogout(held, op);
      if (result) await judgeResult(held, op, result, () => this.#context.issuer());
      else if (!isInputRefused) judgeRefusal(held, op, refusal);
      else if (op.name === "decrypt") await judgeReason(held, op, refusal);
    } catch (error) {
      if (!lawfulBy || !(error instanceof Violation)) throw error;
      throw new Violation(error.message, { ...error.details, requirement: lawfulBy, hint: undefined });
    }
    afterOp(held, op, !refusal, isInputRefused);
  }
}
