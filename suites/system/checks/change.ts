import type { Category } from "../../../src/crypto/domain-keys.js";
import { setUp } from "../../../src/harness/base/outcomes.js";
import { expectKept, LOGIN, RECOVERY_KEY, RESET_CODE } from "../cases/assets.js";
import { expectIntact, expectNoLogin, expectPowerless, lookalikeOf, ofCategory, provenOwner } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";
import { expectReads } from "../driver/expectations.js";

function keeps(category: Category, hint: string) {
  return systemCheck(`system/change/keeps-${category}-data`, { covers: ["SYS-11"], hint }, async (system) => {
    system.needCategory(category);
    const owner = await provenOwner(system);
    const device = await setUp("log in with a new password", async () =>
      system.login(await system.change(owner.device, owner)),
    );
    await expectReads(device, ofCategory(owner, category), "on a new device after a change of password");
  });
}

export const changeChecks = [
  keeps("secure", "Wrap the existing SUK under the new password: draw no new one, and do not send the old wrap again."),
  keeps("recoverable", "Leave RUK as it is in a change."),

  systemCheck(
    "system/change/twice-keeps-all-data",
    { covers: ["SYS-11"], hint: "Each change has to unwrap with the current password, and wrap the same SUK." },
    async (system) => {
      const owner = await provenOwner(system);
      const second = await setUp("change the password", () => system.change(owner.device, owner));
      const device = await setUp("log in with the new password", () => system.login(second));
      const items = [...owner.items, ...(await system.storeAll(device, second))];
      const { password } = await system.change(device, second);
      await expectIntact(system, { ...owner, password, items }, "after two changes of password");
    },
  ),

  systemCheck(
    "system/change/replaces-the-password",
    { covers: ["SYS-12"], hint: "Replace what a login is checked against, and keep no earlier value." },
    async (system) => {
      const owner = await system.newOwner();
      await system.login(await system.change(owner.device, owner));
      await expectNoLogin(system, owner, "The old password logs in after a change.");
    },
  ),

  systemCheck(
    "system/change/ends-other-logins",
    { covers: ["SYS-19"], hint: "End the account's other logins when its password changes." },
    async (system) => {
      const owner = await system.newOwner();
      const stale = await setUp("log in twice", () => system.login(owner));
      await stale.twin();
      const changed = await setUp("change the password", () => system.change(owner.device, owner));
      await expectPowerless(system, stale, changed, "a change");
    },
  ),

  systemCheck(
    "system/change/spares-other-accounts",
    { covers: ["SYS-20"], hint: "Look the record up by its account." },
    async (system) => {
      const bystander = await provenOwner(system);
      const owner = await lookalikeOf(system, bystander);
      const change = () => setUp("change a password", () => system.change(owner.device, owner));
      await expectKept(system, [LOGIN, RESET_CODE, RECOVERY_KEY], change, "after a change in another account");
      await expectIntact(system, bystander, "after a change in another account");
    },
  ),
];
