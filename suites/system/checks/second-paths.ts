import { DoesNotApply, setUp } from "../../../src/harness/base/outcomes.js";
import { expectIntact, expectNoLogin, ofCategory, provenOwner } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";
import type { Device } from "../driver/device.js";
import type { Account, Driver, Owner } from "../driver/driver.js";
import { expectReads } from "../driver/expectations.js";
import { endingOf, endingOfMust } from "../driver/takes.js";

/** A system may have ended the device's login, but what a device does store has to be there for the others. */
async function storedBy(system: Driver, device: Device, owner: Owner): Promise<Owner> {
  const { result: more = [] } = await endingOfMust(system.storeAll(device, owner));
  return { ...owner, items: [...owner.items, ...more] };
}

/** All that another path might trim, fold, cut or misencode. */
const unusual = (usual: string): string => ` ${usual}é\u4e2d\u{1f511}${"Qz".repeat(36)}&+%20 `;

async function expectSets(
  system: Driver,
  how: string,
  requirement: string,
  set: (owner: Owner, wanted: Account) => Promise<unknown>,
) {
  const owner = await system.newOwner();
  const wanted = { ...owner, password: unusual(system.newPassword()) };
  if ((await endingOfMust(set(owner, wanted))).refusal) return false;
  const items = how === "a reset" ? ofCategory(owner, "recoverable") : owner.items;
  await expectIntact(
    system,
    { ...wanted, items },
    `after ${how} to a long password with spaces and characters beyond ASCII`,
    requirement,
  );
  return true;
}

/** What a client does the second time, with what it has kept from the first. */
export const secondPathChecks = [
  systemCheck(
    "system/change/on-one-device-keeps-all-data",
    { covers: ["SYS-11"], hint: "After a change, drop all that the device has derived from the old password." },
    async (system) => {
      let owner = await provenOwner(system);
      const device = await setUp("log in", () => system.login(owner));
      const third = system.newPassword();
      for (const [done, password] of [system.newPassword(), third, third].entries()) {
        const { refusal } = await endingOf(device.attempt("changePassword", { password }));
        if (refusal && done === 0) await setUp("change the password", () => system.change(device, owner));
        if (refusal) break;
        owner = await storedBy(system, device, { ...owner, password });
      }
      await expectIntact(system, owner, "after changes on one device, the last of them to the same password");
    },
  ),

  systemCheck(
    "system/life/device-logs-in-again",
    { covers: ["SYS-1"], hint: "At each login, drop the keys of the one before." },
    async (system) => {
      const [first, second] = [await system.newOwner(), await provenOwner(system)];
      const again = async (owner: Owner, when: string) => {
        const { result: device } = await endingOf(system.tryLogin(owner, first.device));
        if (!device) throw new DoesNotApply("A device that has been logged in does not log in again.");
        await expectReads(device, owner.items, `on a device that logs in again ${when}`);
        await expectIntact(
          system,
          await storedBy(system, device, owner),
          `if a device stored it that logged in again ${when}`,
        );
      };
      await again(second, "with another account");
      if (!system.can("reset")) return;
      const reset = await setUp("reset", () => system.reset(second));
      await again({ ...second, ...reset, items: ofCategory(second, "recoverable") }, "after a reset");
    },
  ),

  systemCheck(
    "system/life/any-password-can-be-set-again",
    {
      covers: ["SYS-12", "SYS-13"],
      hint: "Have a create, a login, a change and a reset prepare the password with one function.",
    },
    async (system) => {
      const { refusal } = await setUp("create an account", () =>
        system.tryCreate(system.newNames(unusual(system.newPassword()))),
      );
      if (refusal) throw new DoesNotApply("The system takes no long password with spaces and characters beyond ASCII.");
      const taken = [
        await expectSets(system, "a change", "SYS-12", (owner, { password }) =>
          system.change(owner.device, owner, password),
        ),
        system.can("reset") &&
          (await expectSets(system, "a reset", "SYS-13", (owner, { password }) => system.reset(owner, password))),
        system.can("recovery") &&
          (await expectSets(system, "a recovery", "SYS-39", async ({ device }, wanted) => {
            return system.recover(wanted, await device.makeRecoveryKey(), wanted.password);
          })),
      ];
      if (!taken.includes(true)) throw new DoesNotApply("The system takes such a password only at a create.");
    },
  ),

  systemCheck(
    "system/life/id-with-capitals",
    { covers: ["SYS-1", "SYS-11", "SYS-13"], hint: "Salt with one form of the account ID on every path." },
    async (system) => {
      const { accountId, address, password } = system.newNames();
      const capitalized = (name: string) => name.replace(/^./, "Q$&Z");
      const account = { accountId: capitalized(accountId), address: capitalized(address), password };
      if ((await endingOf(system.tryCreate(account))).refusal)
        throw new DoesNotApply("The system takes no ID with capitals.");
      const device = await system.login(account);
      let owner = { ...account, device, items: await setUp("store data", () => system.storeAll(device, account)) };
      if (system.can("change")) {
        owner = { ...owner, ...(await setUp("change the password", () => system.change(device, account))) };
        await expectIntact(system, owner, "after a change, if the ID has capitals", "SYS-11");
      }
      if (!system.can("reset")) return;
      const reset = await setUp("reset", () => system.reset(owner));
      await expectIntact(
        system,
        { ...owner, ...reset, items: ofCategory(owner, "recoverable") },
        "after a reset, if the ID has capitals",
        "SYS-13",
      );
      await expectNoLogin(system, owner, "The old password logs in after a reset, if the ID has capitals.");
    },
  ),
];
