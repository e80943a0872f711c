import { isOfAHandshake, needsLogin, type Route } from "../../expected/ops.js";
import { HOSTILE, IMPOSTOR, UNSEALED_SUCCESS } from "../hostile.js";
import { BUSY, LOGIN_ENDED, LOST_ANSWER, LOST_REQUEST, REFUSALS, SEALED_BUSY, SEALED_FAILURE } from "../mishaps.js";
import type { Deed, Taken } from "../steps.js";
import type { Story } from "../story.js";
import type { Teller } from "../tell.js";
import type { Turn, Twist } from "../twists.js";
import type { Errand } from "./errands.js";

/** A client that is still trying after so many mishaps gets an honest answer. */
const MOST_TRIES = 8;
/** A client that takes this much longer after a mishap waits on purpose. */
const WAIT_MS = 250;
/** A case that takes turns is met by one op in so many. */
const OPS_PER_TURN = 3;
/** One of each kind for which clients have a second path. */
export const MAIN_MISHAPS: readonly Twist[] = [LOST_ANSWER, BUSY, SEALED_BUSY, SEALED_FAILURE, LOGIN_ENDED];

/** What the client did by itself after a mishap, within the op. */
export interface Reaction {
  readonly first: Turn;
  readonly routes: readonly Route[];
}

export interface ProductOptions {
  readonly mishaps: readonly Twist[];
  /** Where each op starts in the turns that hostile answers take, so that the ops meet all of them between them. */
  readonly offset: number;
  /** `thorough`: fewer hostile answers take turns. `brief`: all do, since each try is costly. */
  readonly effort: "thorough" | "usual" | "brief";
}

const routesOf = (exchanges: Taken["exchanges"]): Route[] => [...new Set(exchanges.map(({ route }) => route))];
const afterTwists = ({ exchanges }: Taken): Route[] =>
  routesOf(exchanges.slice(exchanges.findLastIndex(({ met }) => met) + 1));

function turnsAt({ context }: Story, routes: readonly Route[], twists = HOSTILE): Turn[] {
  const turns = routes.flatMap((at) =>
    twists.filter((twist) => twist.appliesTo(at, context.setup)).map((twist) => ({ twist, at })),
  );
  // An impostor comes before a request, so it is the same at each.
  return turns.filter(
    ({ twist }, index) => twist !== IMPOSTOR || index === turns.findIndex((turn) => turn.twist === twist),
  );
}

/** Another request than the one that failed, which must take nothing over from it. */
function somethingElse(deed: Deed): Deed {
  if (!needsLogin(deed.op)) return { op: deed.op === "commitReset" ? "stageReset" : deed.op, account: "B" };
  return deed.op === "listAddresses" ? { op: "markAddress", address: "shared" } : { op: "listAddresses" };
}

/** One op at one of its requests meets one mishap, and what follows meets the hostile answers. */
class Cases {
  count = 0;
  #turn: number;
  #effort: ProductOptions["effort"];

  constructor(
    readonly story: Story,
    readonly errand: Errand,
    readonly first: Turn,
    readonly options: ProductOptions,
  ) {
    this.#turn = options.offset;
    this.#effort = options.effort;
  }

  /** Gives the routes of what the client sent by itself. */
  async run(usualMs: number): Promise<Route[]> {
    const probe = await this.#meet([this.first]);
    if (probe.turnsPlayed === 0) return [];
    const own = afterTwists(probe);
    const next = routesOf((await this.#again(probe)).exchanges);
    if (own.length > 0 && probe.milliseconds > usualMs + WAIT_MS && !this.#isDeep) this.#effort = "brief";
    if (own.length > 0) await this.#meetWithinTheOp(own);
    const { effort, offset } = this.options;
    const isDue = this.#meetsAll || this.#isDeep || offset % OPS_PER_TURN === 1;
    if (effort === "brief" || !isDue) return own;
    await this.#meetInTheNextOp(next);
    if (own.length > 0 && this.#meetsAll) await this.#meetAfterGivingUp(next);
    return own;
  }

  get #isDeep(): boolean {
    return this.story.context.run.depth > 1;
  }

  get #meetsAll(): boolean {
    return this.#effort === "thorough" || MAIN_MISHAPS.includes(this.first.twist);
  }

  async #meetWithinTheOp(routes: readonly Route[]): Promise<void> {
    const { first } = this;
    const meetsAll = this.#meetsAll;
    // A handshake is the same in whichever op it is made.
    const isAlways = ({ twist, at }: Turn): boolean =>
      twist === UNSEALED_SUCCESS ||
      (meetsAll && (this.#effort === "thorough" || Boolean(twist.isSpecific) || !isOfAHandshake(at)));
    for (const last of [...this.#hostileAt(routes, isAlways), ...this.#refusalsAt(routes)])
      await this.#meet([first, last]);
    if (this.#effort === "brief" || !(meetsAll || this.#isDeep)) return;

    for (const at of routes.filter((route) => first.twist.appliesTo(route, this.story.context.setup))) {
      const twice = [first, { twist: first.twist, at }];
      const probe = await this.#meet(twice);
      if (probe.turnsPlayed < 2) continue;
      for (const last of this.#hostileAt(afterTwists(probe))) await this.#meet([...twice, last]);
      if (at !== first.at || afterTwists(probe).length === 0 || probe.milliseconds > WAIT_MS) continue;
      const { turnsPlayed } = await this.#meet(Array(MOST_TRIES).fill(first));
      // The last try is often written apart from the loop.
      const lastTry = Array(turnsPlayed - 1).fill(first);
      if (turnsPlayed > 3) for (const last of this.#hostileAt([at])) await this.#meet([...lastTry, last]);
    }
  }

  async #meetInTheNextOp(routes: readonly Route[]): Promise<void> {
    const { first } = this;
    const refusals = this.#refusalsAt(routes.filter((route) => route === first.at));
    for (const last of [...this.#hostileAt(routes), ...refusals]) await this.#again(await this.#meet([first]), [last]);
    if (this.#effort === "brief") return;
    if (this.#isDeep || this.options.offset % 2 === 0) {
      const twice = await this.#again(await this.#meet([first]), [first]);
      await this.#again(twice, this.#inTurn(turnsAt(this.story, routes)));
    }
    await this.story.take(somethingElse((await this.#meet([first])).step as Deed));
  }

  /** A client that tries again is left with a failed op only if the mishap lasts, or if an outage follows it. */
  async #meetAfterGivingUp(routes: readonly Route[]): Promise<void> {
    const { first } = this;
    const outage = [first, ...Array(MOST_TRIES).fill({ twist: LOST_REQUEST })];
    const lasting = Array(MOST_TRIES).fill(first);
    for (const meets of MAIN_MISHAPS.includes(first.twist) ? [lasting, outage] : [lasting]) {
      await this.#again(await this.#meet(meets));
      if (this.#effort === "brief") return;
      await this.#again(await this.#meet(meets), this.#inTurn(turnsAt(this.story, routes)));
      await this.story.take(somethingElse((await this.#meet(meets)).step as Deed));
    }
  }

  async #meet(meets: readonly Turn[]): Promise<Taken> {
    this.count++;
    return this.story.take({ ...(await this.errand.prepare(this.story)), meets });
  }

  /** The user tries the op once more. */
  #again({ step }: Taken, meets: readonly Turn[] = []): Promise<Taken> {
    return this.story.take({ ...(step as Deed), meets });
  }

  #inTurn(turns: readonly Turn[]): Turn[] {
    return turns.length === 0 ? [] : [turns[this.#turn++ % turns.length] as Turn];
  }

  /** After a lost answer, a refusal tempts a client to believe that the first try was applied. */
  #refusalsAt(routes: readonly Route[]): Turn[] {
    if (this.first.twist !== LOST_ANSWER) return [];
    const turns = turnsAt(this.story, routes, REFUSALS);
    return this.#effort === "brief" ? this.#inTurn(turns) : turns;
  }

  /** Those that are not met always take turns. */
  #hostileAt(routes: readonly Route[], alsoAlways?: (turn: Turn) => boolean): Turn[] {
    const turns = turnsAt(this.story, routes);
    if (this.#isDeep) return turns;
    const isAlways = (turn: Turn): boolean => {
      const { twist } = turn;
      if (this.#effort === "brief") return twist === UNSEALED_SUCCESS && alsoAlways !== undefined;
      return twist === IMPOSTOR || Boolean((this.#effort === "thorough" && twist.isSpecific) || alsoAlways?.(turn));
    };
    return [...turns.filter(isAlways), ...this.#inTurn(turns.filter((turn) => !isAlways(turn)))];
  }
}

async function honestTry(teller: Teller, errand: Errand): Promise<Taken> {
  const tries: Taken[] = [];
  await teller.tell(async (story) => tries.push(await story.take(await errand.prepare(story))));
  return tries[0] as Taken;
}

/** Each hostile answer at each request of an op, with no mishap before: an op may read an answer by code of its own. */
export async function meetOnTheFirstTry(teller: Teller, errand: Errand, twists = HOSTILE): Promise<number> {
  let cases = 0;
  await teller.tell(async (story) => {
    // The honest try also fills the device's caches.
    const routes = routesOf((await story.take(await errand.prepare(story))).exchanges);
    for (const turn of turnsAt(story, routes, twists))
      cases += (await story.take({ ...(await errand.prepare(story)), meets: [turn] })).turnsPlayed;
  });
  return cases;
}

/** Mishap × hostility for one op. It learns what the client sends, so a case that cannot arise costs nothing. */
export async function runProduct(
  teller: Teller,
  errand: Errand,
  options: ProductOptions,
): Promise<{ cases: number; reactions: Reaction[] }> {
  const reactions: Reaction[] = [];
  let cases = 0;
  const honest = await honestTry(teller, errand);
  for (const [place, at] of routesOf(honest.exchanges).entries()) {
    for (const [index, twist] of options.mishaps.entries()) {
      if (!twist.appliesTo(at, teller.context.setup)) continue;
      await teller.tell(async (story) => {
        const first = { twist, at };
        const group = new Cases(story, errand, first, { ...options, offset: 2 * (options.offset + place) + index });
        const routes = await group.run(honest.milliseconds);
        if (routes.length > 0) reactions.push({ first, routes });
        cases += group.count;
      });
    }
  }
  return { cases, reactions };
}
