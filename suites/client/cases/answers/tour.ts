import { CouldNotRun } from "../../../../src/harness/base/outcomes.js";
import type { ClientContext } from "../../driver/context.js";
import type { Route } from "../expected/ops.js";
import { ASSERT, type Errand, errandsOf } from "../stories/plan/errands.js";
import { Teller } from "../stories/tell.js";
import type { Twist } from "../stories/twists.js";
import { type Body, bodiesOf } from "./bodies.js";

/** An envelope of `{}`, and so a seal of 18 bytes. */
const ENVELOPE = { sealed: "1b".repeat(18) };
const CERTIFIED = { certificate: "e30.e30.c2lnbmVk" };
/** Every sealed route has the same envelope, so one stands for all. */
const ENVELOPE_ROUTE: Route = "markAddress";
/** A long story is slow to shrink. */
const CASES_IN_A_STORY = 40;
const CASES_OF_A_COSTLY_OP = 1;

/** A body, with an honest example of it. `turn` differs from each to the next. */
export type TwistsFor = (body: Body, sample: object, turn: number) => readonly Twist[];

/** The first op in which this client is found to ask for each route. */
async function findRoutes(
  teller: Teller,
  errands: readonly Errand[],
): Promise<Map<Route, { errand: Errand; sample: object }>> {
  const found = new Map<Route, { errand: Errand; sample: object }>();
  await teller.tell(async (story) => {
    for (const errand of errands) {
      if (errand === ASSERT) found.set("signCertificate", { errand, sample: CERTIFIED });
      else
        for (const { route, heard } of (await story.take(await errand.prepare(story))).exchanges) {
          // A logout may succeed whatever its answer is.
          if (heard.kind === "success" && route !== "logout" && !found.has(route))
            found.set(route, { errand, sample: heard.message });
        }
    }
  });
  return found;
}

/** Gives each body of each answer its twists, one at a time, in the op that asks for it. */
export async function tourAnswers(usual: ClientContext, twistsFor: TwistsFor): Promise<string> {
  const met = new Set<Route>();
  let [cases, turn] = [0, 0];
  await usual.eachMethod(async (context) => {
    const teller = new Teller(context);
    // A second method adds only the routes of its handshake.
    const errands = errandsOf(context).filter(({ op }) => met.size === 0 || op === "login");
    for (const [route, { errand, sample }] of await findRoutes(teller, errands)) {
      if (met.has(route)) continue;
      met.add(route);
      const all = bodiesOf(route).flatMap((body) => {
        const isEnvelope = body.schema === "SealedResponse";
        return isEnvelope && route !== ENVELOPE_ROUTE ? [] : twistsFor(body, isEnvelope ? ENVELOPE : sample, turn++);
      });
      const isFew = errand.isCostly && context.run.depth === 1;
      const twists = isFew ? context.random.rotate(all).slice(0, CASES_OF_A_COSTLY_OP) : all;
      for (let from = 0; from < twists.length; from += CASES_IN_A_STORY) {
        await teller.tell(async (story) => {
          for (const twist of twists.slice(from, from + CASES_IN_A_STORY)) {
            cases += (await story.take({ ...(await errand.prepare(story)), meets: [{ twist, at: route }] }))
              .turnsPlayed;
          }
        });
      }
    }
  });
  if (cases === 0) throw new CouldNotRun("The client asked for none of the answers that this check spoils.");
  return `${cases} answers.`;
}
