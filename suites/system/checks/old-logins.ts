import { DoesNotApply, setUp } from "../../../src/harness/base/outcomes.js";
import { expectPowerless } from "../cases/owners.js";
import {
  bringAbout,
  CHANGE,
  expectNoReach,
  expectNothingUnderWay,
  expectRequestsRefused,
  RESET,
} from "../cases/turnovers.js";
import { shelteredCheck } from "../driver/check.js";
import { expectShut } from "../driver/expectations.js";

/** A login that is tied to the password's value, and not ended, comes back with it. */
const goingBack = shelteredCheck(
  "system/change/going-back-revives-no-login",
  { covers: ["SYS-28"], hint: "End the sessions themselves, and draw a new salt for each record." },
  async (system) => {
    const owner = await system.newOwner();
    await owner.device.twin();
    const changed = await bringAbout(system, owner, CHANGE);
    const device = await setUp("log in", () => system.login(changed));
    const { refusal } = await device.attempt("changePassword", { password: owner.password });
    if (refusal) throw new DoesNotApply("The system does not take an earlier password again.");
    if (system.traits.data === "store") {
      const items = await setUp("store new data", async () => system.storeAll(await system.login(owner), owner));
      await expectShut(owner.device, items, "by a login from before a change and a change back");
    }
    await expectPowerless(system, owner.device, owner, "a change and a change back");
  },
);

const afterEither = [CHANGE, RESET].flatMap((ending) => {
  const info = {
    covers: ["SYS-28"],
    hint: `End all the account's sessions, tokens and codes in a ${ending.name}.`,
  } as const;
  return [
    shelteredCheck(`system/${ending.name}/old-login-reaches-no-new-data`, info, (system) =>
      expectNoReach(system, ending),
    ),
    shelteredCheck(`system/${ending.name}/old-tokens-are-refused`, info, (system) =>
      expectRequestsRefused(system, ending),
    ),
    shelteredCheck(`system/${ending.name}/ends-what-is-under-way`, info, (system) =>
      expectNothingUnderWay(system, ending),
    ),
  ];
});

export const oldLoginChecks = [...afterEither, goingBack];
