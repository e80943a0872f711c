import { DoesNotApply, ensure, setUp } from "../../../src/harness/base/outcomes.js";
import {
  alterValues,
  type Campaign,
  replayValues,
  sampleOfAll,
  stripValues,
  swapValues,
} from "../cases/lies/campaigns.js";
import { lowerCosts } from "../cases/lies/costs.js";
import { Liar } from "../cases/lies/liar.js";
import { answerTo } from "../cases/lies/lie.js";
import { ordinaryUse, rewrapping, type Scene } from "../cases/lies/scenes.js";
import { type Heeded, survey } from "../cases/lies/survey.js";
import { shelteredCheck } from "../driver/check.js";
import type { Driver } from "../driver/driver.js";
import { expectReads } from "../driver/expectations.js";
import { endingOf, endingOfMust, take } from "../driver/takes.js";

const INFO = {
  covers: ["SYS-35", "SYS-36", "SYS-37"],
  searches: true,
  hint: "Take nothing from the server on trust: check each key and item with a MAC that binds what it is, and whose.",
} as const;

async function wage(system: Driver, campaign: Campaign, scene: Scene, known: Heeded = new Map()): Promise<string> {
  system.needCategory("secure");
  const liar = new Liar(system, scene, campaign === replayValues && system.can("change"));
  await campaign(liar, await survey(liar, system.scope.random, known));
  return liar.verdict();
}

const inOrdinaryUse = (name: string, campaign: Campaign) =>
  shelteredCheck(`system/lies/${name}-values`, INFO, (system) =>
    wage(system, campaign, ordinaryUse, system.line.system.heeded),
  );

async function expectNoRollback(system: Driver): Promise<void> {
  system.needCategory("secure");
  if (system.traits.data !== "store")
    throw new DoesNotApply("The client keeps no data on its server: the adapter has no `store` and `read`.");
  system.line.clients.needOwn("store");
  const { device, items } = await system.newOwner();
  for (const older of items.filter(({ category }) => category === "secure")) {
    const past = await take(system.line, () => setUp("read", () => expectReads(device, [older], "at first")));
    const { result: newer } = await endingOfMust(device.store(older, { name: older.name }));
    if (!newer || (await endingOf(device.read(newer))).result?.data !== newer.data) {
      throw new DoesNotApply("`store` does not replace the data under a name that is in use.");
    }
    const replay = await take(
      system.line,
      () => endingOf(device.read(newer)),
      async (turn, forward) => {
        const answer = await forward(turn.request);
        return answerTo(past.turns, turn) ?? answer;
      },
    );
    const replayed = replay.turns.map(({ route }) => route).join(" and ");
    ensure(
      replay.result.result?.data !== older.data,
      `An older answer to ${replayed} was replayed. The client gave, as good, data that it had itself replaced.`,
      {
        expected: "a refusal, or the newer data",
        seen: older.data,
      },
    );
  }
}

/** The server lies, on accounts of the suite's own. */
export const lieChecks = [
  shelteredCheck(
    "system/lies/lowered-costs",
    {
      covers: ["SYS-34", "SYS-37"],
      searches: true,
      hint: "Give the client a floor for each cost, and refuse what is below it.",
    },
    (system) => lowerCosts(system.withOwnKdf()),
  ),
  inOrdinaryUse("altered", alterValues),
  inOrdinaryUse("stripped", stripValues),
  inOrdinaryUse("swapped", swapValues),
  inOrdinaryUse("replayed", replayValues),

  shelteredCheck(
    "system/lies/older-data",
    {
      covers: ["SYS-38"],
      hint: "Authenticate a version with each item, and remember the highest that the device has seen.",
    },
    expectNoRollback,
  ),

  shelteredCheck("system/lies/in-a-change", INFO, (system) => {
    system.line.clients.needOwn("changePassword");
    return wage(
      system,
      sampleOfAll,
      rewrapping(
        async () =>
          ({ password }, device) =>
            device.attempt("changePassword", { password }),
      ),
    );
  }),

  shelteredCheck("system/lies/in-a-recovery", INFO, (system) => {
    system.needRecoveryKey();
    const recovering = rewrapping(async (current, device) => {
      const recoveryKey = await device.makeRecoveryKey();
      return (wanted) => current.tryRecover(wanted, recoveryKey);
    });
    return wage(system, sampleOfAll, recovering);
  }),
];
