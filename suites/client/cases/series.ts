import { fromHex } from "../../../src/crypto/bytes.js";
import { SAMPLES_FOR_ONE_BIT, type Sample, varyingBits } from "../../shared/weak-secrets/index.js";
import type { ClientContext } from "../driver/context.js";
import { keysFor } from "../driver/records.js";
import { DRAWN, type DrawnKind, type Draws, valuesOf } from "../driver/watchers/draws.js";
import type { WatchedOp } from "../driver/watchers/watcher.js";
import { LOGIN_ENDED, LOST_ANSWER } from "./stories/mishaps.js";
import type { Errand } from "./stories/plan/errands.js";
import type { Story } from "./stories/story.js";
import { Teller } from "./stories/tell.js";
import type { Turn } from "./stories/twists.js";

const SAMPLES = 24;
const TRIES = 3;

/** The values of one kind that one path through the client has drawn, in their order. */
export interface Series {
  readonly kind: DrawnKind;
  /** Completes "The client's IV …". */
  readonly when: string;
  /** It is drawn on a first try, or by a second try's own code. */
  readonly isUsual: boolean;
  readonly samples: Sample[];
}

async function knownIn(
  { claim, fields, settings }: WatchedOp,
  draws: Draws,
  kind: DrawnKind,
): Promise<Sample["known"]> {
  const siblings = valuesOf(draws).filter(([other]) => other !== kind);
  const { handshakeId } = draws.call?.messageIfTo("srpFinish") ?? {};
  const { data } = fields as { data?: string };
  return {
    ...(claim && { "the account ID": claim.accountId, PWK: (await keysFor(claim, settings.kdf ?? "test")).PWK }),
    ...(claim && "password" in claim && { "the password": claim.password.normalize() }),
    ...Object.fromEntries(siblings.map(([other, value]) => [`the ${DRAWN[other].what}`, fromHex(value)])),
    ...(handshakeId && { "the handshake's id": fromHex(handshakeId) }),
    ...(data && { "the data": fromHex(data) }),
  };
}

class Collection {
  readonly all: Series[] = [];
  readonly #met = new Set<string>();

  constructor(
    readonly story: Story,
    readonly errand: Errand,
    readonly kinds: readonly DrawnKind[],
  ) {}

  /** Files what the op's first request holds under `when`, and what it draws after that as a second try's. */
  async take(when: string, isUsual: boolean, meets: readonly Turn[] = []): Promise<void> {
    const { story, errand } = this;
    const deed = await errand.prepare(story);
    const seen: [Draws, WatchedOp][] = [];
    story.context.watch.onDraws = (all, op) => seen.push(...all.map((draws): [Draws, WatchedOp] => [draws, op]));
    const from = Date.now();
    await story.take({ ...deed, meets });
    const window = [from, Date.now()] as const;
    story.context.watch.onDraws = undefined;
    const wanted = seen.filter(([draws]) => valuesOf(draws).some(([kind]) => this.kinds.includes(kind)));
    for (const [index, [draws, op]] of wanted.entries()) {
      for (const [kind, value] of valuesOf(draws)) {
        if (this.#met.size === this.#met.add(value).size) continue;
        const series =
          index === 0
            ? this.#series(kind, when, isUsual)
            : this.#series(kind, `in a second try of \`${errand.op}\``, true);
        series.samples.push({ value: fromHex(value), known: await knownIn(op, draws, kind), window });
      }
    }
  }

  /** While some bit has not varied yet, more are drawn, so a good client is spared those. */
  get needsMore(): boolean {
    return this.all.some(({ kind, samples }) => {
      const values = samples.map(({ value }) => value);
      return kind !== "A" && values.length < SAMPLES_FOR_ONE_BIT && varyingBits(values) < 8 * (values[0]?.length ?? 0);
    });
  }

  #series(kind: DrawnKind, when: string, isUsual: boolean): Series {
    const found = this.all.find((series) => series.kind === kind && series.when === when);
    const series = found ?? { kind, when, isUsual, samples: [] };
    if (!found) this.all.push(series);
    return series;
  }
}

/** Repeats an op, and keeps apart what it draws on a first try, on a second, and after it has failed. */
export async function drawSeries(
  context: ClientContext,
  errand: Errand,
  kinds: readonly DrawnKind[],
  { count = SAMPLES, fails = true } = {},
): Promise<Series[]> {
  const { op } = errand;
  const at = op === "login" ? "srpFinish" : (op as Turn["at"]);
  const mishap: Turn[] =
    op === "listAddresses" ? [{ twist: LOGIN_ENDED }] : Array(TRIES).fill({ twist: LOST_ANSWER, at });
  let series: Series[] = [];
  await new Teller(context).tell(async (story) => {
    const collection = new Collection(story, errand, kinds);
    for (
      let round = 0;
      round < count * context.run.depth || (round < SAMPLES_FOR_ONE_BIT && collection.needsMore);
      round++
    ) {
      if (!fails) await collection.take(`in \`${op}\``, true);
      else {
        await collection.take(
          op === "listAddresses" ? "in a login that it makes by itself" : `in \`${op}\``,
          true,
          mishap,
        );
        await collection.take(`in \`${op}\` after one that failed`, false);
      }
    }
    series = collection.all;
  });
  return series;
}
