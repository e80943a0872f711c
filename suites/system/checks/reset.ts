import { DoesNotApply, setUp } from "../../../src/harness/base/outcomes.js";
import { expectKept, LOGIN, RECOVERY_KEY, RESET_CODE } from "../cases/assets.js";
import { expectIntact, expectNoLogin, expectPowerless, lookalikeOf, ofCategory, provenOwner } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";
import type { Driver, Owner } from "../driver/driver.js";
import { expectReads, expectShut } from "../driver/expectations.js";
import { endingOfMust } from "../driver/takes.js";

const deviceAfterReset = (system: Driver, owner: Owner) =>
  setUp("reset the password and log in", async () => system.login(await system.reset(owner)));

/** What a reset does. */
export const resetChecks = [
  systemCheck(
    "system/reset/replaces-the-password",
    { covers: ["SYS-13"], hint: "Replace what a login is checked against, and keep no earlier value." },
    async (system) => {
      system.needReset();
      const owner = await system.newOwner();
      await system.login(await system.reset(owner));
      await expectNoLogin(system, owner, "The old password logs in after a reset.");
    },
  ),

  systemCheck(
    "system/reset/leaves-a-working-account",
    { covers: ["SYS-13"], hint: "Store the new SUK, wrapped under the new password, along with that password." },
    async (system) => {
      system.needReset();
      const owner = await provenOwner(system);
      const reset = await system.reset(owner);
      const items = await system.storeAll(await system.login(reset), reset);
      await expectReads(await system.login(reset), items, "on a second device, if it was stored after a reset");
    },
  ),

  systemCheck(
    "system/reset/keeps-recoverable-data",
    { covers: ["SYS-14"], hint: "Leave RUK as it is in a reset, and guard it with no key from the password." },
    async (system) => {
      system.needReset();
      system.needCategory("recoverable");
      const owner = await provenOwner(system);
      await expectReads(await deviceAfterReset(system, owner), ofCategory(owner, "recoverable"), "after a reset");
    },
  ),

  systemCheck(
    "system/reset/loses-secure-data",
    { covers: ["SYS-15"], hint: "If a mailbox is enough to get it back, the server can read it too. Draw a new SUK." },
    async (system) => {
      system.needReset();
      system.needCategory("secure");
      const owner = await provenOwner(system);
      await expectShut(await deviceAfterReset(system, owner), ofCategory(owner, "secure"), "after a reset");
    },
  ),

  systemCheck(
    "system/reset/to-the-same-password-loses-secure-data",
    { covers: ["SYS-15"], hint: "A SUK that follows from the password lets any site guess at it. Draw SUK at random." },
    async (system) => {
      system.needReset();
      system.needCategory("secure");
      const owner = await provenOwner(system);
      const staging = await system.tryStageReset(owner);
      if (staging.refusal || (await staging.commit(await setUp("get the code", staging.code))).refusal) {
        await deviceAfterReset(system, owner);
        throw new DoesNotApply("The system does not reset to the current password.");
      }
      const device = await setUp("log in after the reset", () => system.login(owner));
      await expectShut(device, ofCategory(owner, "secure"), "after a reset to the same password");
      // A reset may make its key in another way than a create does.
      const items = await setUp("store new data", () => system.storeAll(device, owner));
      if ((await endingOfMust(system.reset(owner, owner.password))).refusal) return;
      const last = await setUp("log in after the reset", () => system.login(owner));
      await expectShut(last, ofCategory({ ...owner, items }, "secure"), "after a second reset to the same password");
    },
  ),

  systemCheck(
    "system/reset/ends-logins",
    { covers: ["SYS-19"], hint: "End all the account's logins in a reset." },
    async (system) => {
      system.needReset();
      const owner = await system.newOwner();
      await owner.device.twin();
      await expectPowerless(system, owner.device, await setUp("reset", () => system.reset(owner)), "a reset");
    },
  ),

  systemCheck(
    "system/reset/spares-other-accounts",
    { covers: ["SYS-20"], hint: "Look the record up by its account." },
    async (system) => {
      system.needReset();
      const bystander = await provenOwner(system);
      const owner = await lookalikeOf(system, bystander);
      const reset = () => deviceAfterReset(system, owner);
      await expectKept(system, [LOGIN, RESET_CODE, RECOVERY_KEY], reset, "after a reset of another account");
      await expectIntact(system, bystander, "after a reset of another account");
    },
  ),
];
