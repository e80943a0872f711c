import { check } from "../../../src/harness/checks/check.js";
import {
  FAILED_CHANGES,
  KDFS_IN_TURN,
  LOGINS_UNDER_TWO_KDFS,
  STRONGER_THAN_THE_ACCOUNT,
} from "../cases/stories/plan/changes.js";
import { handOvers } from "../cases/stories/plan/hand-overs.js";
import { liveAtRandom } from "../cases/stories/plan/lives.js";
import { longLogin, REFUSED_INPUT } from "../cases/stories/plan/one-login.js";
import {
  opsThatLogInAgain,
  secondLogins,
  underAStrongerKdf,
  withSpoiledKeys,
} from "../cases/stories/plan/second-logins.js";
import { CERTIFICATES, MOVES, PLACES_IN_TURN } from "../cases/stories/plan/sites.js";
import type { Step } from "../cases/stories/steps.js";
import { Teller } from "../cases/stories/tell.js";
import type { ClientCheck, ClientContext } from "../driver/context.js";
import type { Setup } from "../driver/device.js";
import { methodsOf, need, wrapsOf } from "../driver/setups.js";

const LIVES = 8;
const STEPS_IN_A_LIFE = 80;

/** Each method, wrap and kind of secret that the client has, in as few setups as hold them all. */
function setupsOf({ adapter: { declared } }: ClientContext): Partial<Setup>[] {
  const [methods, wraps] = [methodsOf(declared), wrapsOf(declared)];
  const setups: Partial<Setup>[] = Array.from({ length: Math.max(methods.length, wraps.length) }, (_, index) => ({
    method: methods[index % methods.length],
    wrap: wraps[index % wraps.length],
  }));
  return declared.features.includes("external") ? [...setups, { kdf: "external" }] : setups;
}

async function tellAll(context: ClientContext, stories: readonly (readonly Step[])[]): Promise<string> {
  const teller = new Teller(context);
  for (const steps of stories) await teller.tell(steps);
  return `${stories.length} stories with ${teller.stepsTaken} steps.`;
}

const inLastWrap = (context: ClientContext): ClientContext =>
  context.using({ wrap: wrapsOf(context.adapter.declared).at(-1) });

const modelCheck = (name: string, covers: ClientCheck["covers"], run: ClientCheck["run"]): ClientCheck =>
  check(`client/model/${name}`, { covers, searches: true }, run);

export const modelChecks: readonly ClientCheck[] = [
  modelCheck("nothing-serves-the-next-login", ["DEVICE-2"], (context) =>
    tellAll(context, handOvers(context.adapter.declared.features.includes("move"))),
  ),

  modelCheck("second-login-starts-afresh", ["DEVICE-2", "CHANGE-8"], async (usual) => {
    const context = inLastWrap(usual);
    const ops = await opsThatLogInAgain(new Teller(context));
    if (ops.length === 0) return "The client does not log in again by itself.";
    await tellAll(usual, withSpoiledKeys(ops));
    return tellAll(context, [...secondLogins(ops), ...ops.slice(-1).map(underAStrongerKdf)]);
  }),

  check("client/model/places-in-turn", { covers: ["DOMAIN-2"] }, (context) => tellAll(context, [PLACES_IN_TURN])),

  modelCheck("certificates-stay-with-their-login", ["ASSERT-2"], (context) => {
    context.adapter.need("assert");
    return tellAll(context, CERTIFICATES);
  }),

  modelCheck("failed-changes-in-a-row", ["CHANGE-7", "CHANGE-6"], (context) =>
    tellAll(inLastWrap(context), FAILED_CHANGES),
  ),

  modelCheck("consent-serves-one-move", ["MOVE-3", "MOVE-1"], (context) => {
    need(context.adapter.declared, "features", "move");
    return tellAll(context, MOVES);
  }),

  modelCheck("refusals-lose-nothing", ["DEVICE-2"], (context) => tellAll(context, REFUSED_INPUT)),

  modelCheck("long-login", ["CHAN-7", "DATA-3"], (context) => tellAll(context, [longLogin()])),

  modelCheck("kdfs-in-turn", ["KDF-3", "KDF-4", "CHANGE-8"], async (context) => {
    await tellAll(context, [KDFS_IN_TURN]);
    if (context.setup.method !== "token" && context.adapter.declared.methods.includes("token"))
      await tellAll(context.using({ method: "token" }), [LOGINS_UNDER_TWO_KDFS]);
    await tellAll(context.using({ kdf: "standard" }), [STRONGER_THAN_THE_ACCOUNT]);
  }),

  modelCheck("lives", ["DEVICE-2", "DEVICE-1"], async (context) => {
    context.adapter.need("login");
    const tellers = setupsOf(context).map((setup) => new Teller(context.using(setup)));
    const count = LIVES * context.run.depth;
    const chances = Array.from({ length: count }, () => context.random.fork());
    for (const [index, random] of chances.entries()) {
      await tellers[index % tellers.length]?.tell((story) => liveAtRandom(story, random, STEPS_IN_A_LIFE));
    }
    return `${count} lives of ${STEPS_IN_A_LIFE} steps.`;
  }),
];
