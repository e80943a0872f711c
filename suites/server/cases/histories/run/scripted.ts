import { ensure, setUp, Violation } from "../../../../../src/harness/base/outcomes.js";
import { isProblemCode } from "../../../../../src/protocol/problems.js";
import { type Prediction, predict, SUCCESS } from "../../../../shared/model/predict.js";
import type { Request } from "../../../../shared/model/requests.js";
import { emptyState, type ServerState } from "../../../../shared/model/state.js";
import { hintOnMailedCode } from "../../../driver/account.js";
import { expectRefusal, expectSuccess } from "../../../driver/reply.js";
import type { Server } from "../../../driver/server.js";
import { narrate, type Taken } from "../narration.js";
import type { Claim } from "../plan/actor.js";
import type { Script } from "../plan/script.js";
import type { LogIn, Step } from "../steps.js";
import { type Cast, PlainCast } from "./cast.js";
import { Sender } from "./sender.js";

/** A scripted history is over long before anything expires. */
const AT_ONCE = { from: 0, to: 0 };

/**
 * Plays a history that leaves the server no choice. The model says what each answer has to be, and the driver demands
 * that as it does for any check, with its hints and diagnoses.
 */
class Play {
  readonly taken: Taken[] = [];
  readonly #state: ServerState;
  readonly #cast: Cast;
  readonly #codes = new Map<string, string>();
  readonly #sender: Sender;

  constructor(server: Server, { seed, offer }: Script) {
    this.#state = emptyState(offer.terms);
    this.#cast = new PlainCast(server, seed);
    this.#sender = new Sender(this.#cast, { code: async (name) => this.#codes.get(name), codeBytes: 16 });
  }

  async take(step: Request | LogIn, claim?: Claim): Promise<void> {
    const request: Request = step.act === "logIn" ? { ...step, act: "tokenFinish" } : step;
    const prediction = predict({ state: this.#state, at: AT_ONCE }, request);
    const succeeds = prediction.answers[0] === SUCCESS;
    if (claim && claim.succeeds !== succeeds) throw new Error(`The model says otherwise of ${narrate([{ step }])}`);
    const taken: Taken = { step };
    this.taken.push(taken);
    if (step.act === "logIn") await this.#logIn(step, prediction, taken);
    else await this.#send(step, prediction, taken, claim);
  }

  async #logIn(step: LogIn, { answers: [answer = SUCCESS], demand, take }: Prediction, taken: Taken): Promise<void> {
    const password = this.#cast.password(step.password);
    const account = this.#cast.server.draftAccount({ accountId: this.#cast.accountId(step.accountId), password });
    if (answer === SUCCESS) this.#sender.logins.set(step.gives, await account.logIn());
    else await account.expectNoLogin(password, `password ${step.password.number}, though ${demand(SUCCESS).why}`);
    taken.outcome = answer === SUCCESS ? answer : "refused";
    take(answer);
  }

  async #send(request: Request, { answers, demand, take }: Prediction, taken: Taken, claim?: Claim): Promise<void> {
    const ready = await this.#sender.prepare(request);
    if (!ready) throw new Error(`No earlier step gives what this one needs: ${narrate([taken])}`);
    const { reply, answer, differs } = await ready();
    taken.outcome = answer;
    const what = `request to ${reply.path}`;
    const requirement = claim?.requirement;
    const hint = claim ? undefined : hintOnMailedCode(reply);
    if (answers[0] === SUCCESS) await expectSuccess(reply, `a correct ${what}`, { requirement, hint });
    else
      await expectRefusal(reply, answers.filter(isProblemCode), `a ${what} (${demand(SUCCESS).why})`, { requirement });

    const { shows = [], mail } = take(answer) ?? {};
    for (const shown of claim ? shows : []) {
      const { what, expected, seen } = differs?.(shown) ?? {};
      const cause = `The server shows the wrong ${what}: ${seen}`;
      ensure(!what, `The server shows the wrong ${what}.`, { requirement, expected, seen, cause });
    }
    if (mail && "address" in request && "gives" in request)
      this.#codes.set(request.gives, await this.#cast.mailbox(request.address).nextCode(mail));
  }
}

export async function playScripted(server: Server, script: Script, claims: ReadonlyMap<Step, Claim>): Promise<void> {
  const play = new Play(server, script);
  const tell = (error: unknown): never => {
    if (!(error instanceof Violation)) throw error;
    const lines = [error.message, "The history:", ...narrate(play.taken).map((line) => `  ${line}`)];
    throw new Violation(lines.join("\n"), error.details);
  };
  for (const step of script.steps as (Request | LogIn)[]) {
    const claim = claims.get(step);
    const take = () => play.take(step, claim).catch(tell);
    await (claim ? take() : setUp("take a step that this check builds on", take));
  }
}
