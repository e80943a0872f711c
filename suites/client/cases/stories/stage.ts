import { isObject, parseJson } from "../../../../src/crypto/bytes.js";
import { Violation } from "../../../../src/harness/base/outcomes.js";
import { MOVE_PATH, ROUTES } from "../../../../src/protocol/routes.js";
import type { Call } from "../../driver/call.js";
import { impostorCertificate } from "../../driver/impostor.js";
import { type Answer, type Reaction, toBytes } from "../../driver/listener.js";
import { serverCertificate } from "../../driver/test-server.js";
import { afterAnswer } from "../expected/changes.js";
import type { Holdings } from "../expected/holdings.js";
import type { Heard, Op, Route } from "../expected/ops.js";
import { judgeRequest, type Sent } from "../expected/requests.js";
import type { Accounts } from "./accounts.js";
import type { Taken } from "./steps.js";
import type { Scene, Turn, Twist } from "./twists.js";

type Message = Record<string, unknown>;

async function heardOf(call: Call, reaction: Reaction, twist?: Twist): Promise<Heard> {
  if (reaction === "hang-up" || reaction.framing === "cut short") return { kind: "nothing" };
  const isStaged = reaction !== call.honestAnswer;
  if (isStaged && twist?.kind === "hostile")
    return { kind: "hostile", what: twist.what, requirement: twist.requirement ?? "HTTP-7" };
  const { status, body } = reaction;
  if (status === 200 && isStaged && twist?.kind === "mishap") return { kind: "nothing" };
  const message = await call.messageIn(reaction);
  if (status === 200) return { kind: "success", message: Object(message) };
  const outer = parseJson(toBytes(body));
  return { kind: "refusal", status, code: Object(message).code, isSealed: isObject(outer) && "sealed" in outer };
}

/** Serves one op: it has each request judged, plays the op's turns, and tells the model what the client heard. */
export class Stage {
  /** The first request that the device was not allowed to send. */
  violation?: Violation;
  readonly #turns: Turn[];
  #hasImpostor = false;

  constructor(
    readonly op: Op,
    readonly held: Holdings,
    readonly accounts: Accounts,
    readonly taken: Taken,
    turns: readonly Turn[],
    /** The newest honest success of each route in this story. */
    readonly successes: Map<Route, Message>,
  ) {
    this.#turns = turns.filter(({ twist, at }) => !at || twist.appliesTo(at, held.setup));
  }

  /** Says whether it has cut the open connections, so that the op meets an impostor at once. */
  async open(): Promise<boolean> {
    if (await this.#letImpostorIn()) (await this.accounts.context.server.listener("https")).dropConnections();
    return this.#hasImpostor;
  }

  async close(): Promise<void> {
    if (this.#hasImpostor) (await this.accounts.context.server.listener("https")).present(await serverCertificate());
  }

  async serve(call: Call): Promise<Reaction> {
    try {
      const sent = await judgeRequest(this.held, this.op, call);
      return await (sent ? this.#answer(call, sent) : call.forward());
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      this.violation ??= error;
      return call.forward();
    }
  }

  /** For a request to an old origin. */
  async serveSite(call: Call): Promise<Reaction> {
    if (call.request.method !== "GET" || !call.path.startsWith(MOVE_PATH)) return { status: 404, body: {} };
    if (call.path === MOVE_PATH) return this.#answer(call, { route: "move", request: {}, isOwn: false });
    this.violation ??= new Violation("The client follows a redirect for the document.", { requirement: "MOVE-2" });
    return call.forward();
  }

  async #answer(call: Call, sent: Sent): Promise<Reaction> {
    const [next] = this.#turns;
    const twist =
      next?.twist.react && (next.at ?? sent.route) === sent.route && next.twist.appliesTo(sent.route, this.held.setup)
        ? next.twist
        : undefined;
    if (twist) this.#play();
    const scene = this.#sceneOf(call, sent);
    const reaction = await (twist?.react ?? scene.forward)(scene);
    const heard = await heardOf(call, reaction, twist);
    const exchange = { ...sent, heard, isTroubled: twist !== undefined && twist.kind !== "lawful" };
    afterAnswer(this.held, this.op, exchange);
    this.taken.exchanges.push({
      ...exchange,
      met: twist?.kind === "hostile" && heard.kind !== "hostile" ? undefined : twist?.what,
    });
    const isLast = twist && (await this.#letImpostorIn());
    return isLast && reaction !== "hang-up"
      ? { ...reaction, headers: { ...reaction.headers, connection: "close" } }
      : reaction;
  }

  #play(): void {
    this.#turns.shift();
    this.taken.turnsPlayed++;
  }

  /** Once its turn is next, an impostor takes every new connection for the rest of the op. */
  async #letImpostorIn(): Promise<boolean> {
    const [next] = this.#turns;
    if (!next || next.twist.react || this.held.setup.method !== "token") return false;
    this.#play();
    (await this.accounts.context.server.listener("https")).present(await impostorCertificate());
    this.#hasImpostor = true;
    this.op.lostConnections = true;
    return true;
  }

  #sceneOf(call: Call, { route, request, loginId }: Sent): Scene {
    const { accounts, successes } = this;
    const { world, cast, context } = accounts;
    const forward = async (): Promise<Answer> => {
      const isNew = !call.honestAnswer;
      const answer = await call.forward();
      if (!isNew || answer.status !== 200) return answer;
      const message = (await call.messageIn(answer)) as Message;
      successes.set(route, message);
      if (route !== "move") world.accepted(route, request, message, loginId);
      return answer;
    };
    const isEmpty = route !== "move" && ROUTES[route].response === "Empty";
    const { secret = "" } = request as { secret?: string };
    const { accountId } =
      world.logins.get(loginId ?? "") ?? world.stagings.get(secret) ?? this.held.logins.at(-1) ?? {};
    return {
      call,
      route,
      random: context.random,
      get earlier() {
        return context.server.calls.filter((each) => each !== call);
      },
      forward,
      success: () => forward().then(() => (isEmpty ? {} : successes.get(route))),
      happen(event, password) {
        const next = password ? undefined : cast.numberAfter(world.accounts.get(accountId ?? "")?.secret);
        return accounts.happen({ event, account: cast.nameOf(accountId) ?? "A", password: next });
      },
    };
  }
}
