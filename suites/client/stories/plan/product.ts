import type { Route } from "../../model/ops.js";
import { HOSTILE, IMPOSTOR } from "../hostile.js";
import type { Deed, Taken } from "../steps.js";
import type { Story } from "../story.js";
import type { Teller } from "../tell.js";
import type { Turn, Twist } from "../twists.js";
import type { Errand } from "./errands.js";

/** A client that is still trying after so many mishaps gets an honest answer. */
const MOST_TRIES = 8;
/** A client that takes this much longer after a mishap waits on purpose. */
const WAIT_MS = 250;
/** A mishap in two ops in a row is met by one op in so many. */
const OPS_PER_REPEAT = 3;

/** What the client did by itself after a mishap, within the op. */
export interface Reaction {
  readonly first: Turn;
  readonly routes: readonly Route[];
}

export interface ProductOptions {
  readonly mishaps: readonly Twist[];
  /** Where each op starts in the turns that hostile answers take, so that the ops meet all of them between them. */
  readonly offset: number;
  /** The op meets the hostile answers that are specific to its own requests in the next op too. */
  readonly isThorough?: boolean;
  /** Each try is costly, so all hostile answers take turns. */
  readonly isBrief?: boolean;
}

const routesOf = (exchanges: Taken["exchanges"]): Route[] => [...new Set(exchanges.map(({ route }) => route))];
const afterTwists = ({ exchanges }: Taken): Route[] =>
  routesOf(exchanges.slice(exchanges.findLastIndex(({ met }) => met) + 1));

/** One op at one of its requests meets one mishap, and what follows meets the hostile answers. */
class Cases {
  count = 0;
  #turn: number;
  #isBrief = false;

  constructor(
    readonly story: Story,
    readonly errand: Errand,
    readonly first: Turn,
    readonly options: ProductOptions,
  ) {
    this.#turn = options.offset;
  }

  /** Gives the routes of what the client sent by itself. */
  async run(usualMs: number): Promise<Route[]> {
    const { first } = this;
    const probe = await this.#meet([first]);
    if (probe.turnsPlayed === 0) return [];
    const own = afterTwists(probe);
    const next = routesOf((await this.#again(probe)).exchanges);
    const { isBrief, offset } = this.options;
    const isDeep = this.story.context.run.depth > 1;
    this.#isBrief = !isDeep && (isBrief || (own.length > 0 && probe.milliseconds > usualMs + WAIT_MS));

    for (const last of this.#hostileAt(own, !this.#isBrief)) await this.#meet([first, last]);
    if (own.length > 0 && !this.#isBrief) await this.#meetMore(own);
    if (isBrief && !isDeep) return own;
    for (const last of this.#hostileAt(next)) await this.#again(await this.#meet([first]), [last]);
    if (this.#isBrief || (!isDeep && offset % OPS_PER_REPEAT > 0)) return own;
    const twice = await this.#again(await this.#meet([first]), [first]);
    await this.#again(twice, this.#inTurn(this.#applying(next)));
    return own;
  }

  /** The same mishap twice, and until the client gives up; and at each other request of its second path. */
  async #meetMore(routes: readonly Route[]): Promise<void> {
    const { first } = this;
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

  async #meet(meets: readonly Turn[]): Promise<Taken> {
    this.count++;
    return this.story.take({ ...(await this.errand.prepare(this.story)), meets });
  }

  /** The user tries the op once more. */
  #again({ step }: Taken, meets: readonly Turn[] = []): Promise<Taken> {
    return this.story.take({ ...(step as Deed), meets });
  }

  #applying(routes: readonly Route[]): Turn[] {
    const { setup } = this.story.context;
    const turns = routes.flatMap((at) =>
      HOSTILE.filter((twist) => twist.appliesTo(at, setup)).map((twist) => ({ twist, at })),
    );
    // An impostor comes before a request, so it is the same at each.
    return turns.filter(
      ({ twist }, index) => twist !== IMPOSTOR || index === turns.findIndex((turn) => turn.twist === twist),
    );
  }

  #inTurn(turns: readonly Turn[]): Turn[] {
    return turns.length === 0 ? [] : [turns[this.#turn++ % turns.length] as Turn];
  }

  /** Those that all routes share take turns, unless `all` is set. */
  #hostileAt(routes: readonly Route[], all = false): Turn[] {
    const turns = this.#applying(routes);
    if (all || this.story.context.run.depth > 1) return turns;
    const isAlways = ({ twist }: Turn): boolean =>
      !this.#isBrief && (twist === IMPOSTOR || Boolean(this.options.isThorough && twist.isSpecific));
    return [...turns.filter(isAlways), ...this.#inTurn(turns.filter((turn) => !isAlways(turn)))];
  }
}

/** Mishap × hostility for one op. It learns what the client sends, so a case that cannot arise costs nothing. */
export async function runProduct(
  teller: Teller,
  errand: Errand,
  options: ProductOptions,
): Promise<{ cases: number; reactions: Reaction[] }> {
  const reactions: Reaction[] = [];
  let cases = 0;
  let honest: Taken | undefined;
  await teller.tell(async (story) => {
    honest = await story.take(await errand.prepare(story));
  });
  for (const [place, at] of routesOf(honest?.exchanges ?? []).entries()) {
    for (const [index, twist] of options.mishaps.entries()) {
      if (!twist.appliesTo(at, teller.context.setup)) continue;
      await teller.tell(async (story) => {
        const first = { twist, at };
        const group = new Cases(story, errand, first, { ...options, offset: 2 * (options.offset + place) + index });
        const routes = await group.run(honest?.milliseconds ?? 0);
        if (routes.length > 0) reactions.push({ first, routes });
        cases += group.count;
      });
    }
  }
  return { cases, reactions };
}
