import { fromHex } from "../../../src/crypto/bytes.js";
import type { Category } from "../../../src/crypto/domain-keys.js";
import { CouldNotRun, DoesNotApply, ensure, setUp, TargetLost } from "../../../src/harness/base/outcomes.js";
import { needHook } from "../../../src/harness/processes/hooks.js";
import { findWeakValue, type Sample } from "../../shared/weak-secrets/index.js";
import { expectIntact, expectNoLogin, ofCategory, provenOwner } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";
import type { Device } from "../driver/device.js";
import type { Owner } from "../driver/driver.js";
import { expectReads, expectShut } from "../driver/expectations.js";
import { endingOf } from "../driver/takes.js";
import { KEY_NAMES } from "../driver/traits.js";

const MIN_KEY_BYTES = 16;
const ACCOUNTS_SAMPLED = 8;

/** For a step that no requirement asks to end well. */
function unlessLost(error: unknown): void {
  if (!(error instanceof CouldNotRun) || error instanceof TargetLost) throw error;
}

export const lifeChecks = [
  systemCheck("system/life/ordinary-use", { covers: ["SYS-1"] }, async (system) => {
    const account = system.newNames();
    const first = await system.create(account);
    const items = await system.storeAll(first, account);
    await expectReads(first, items, "on the device that stored it");
    await expectReads(await system.login(account), items, "on a second device");
  }),

  systemCheck(
    "system/life/data-survives-a-restart",
    { covers: ["SYS-2"], exclusive: true, hint: "Keep the account's keys, and any secret that guards them, on disk." },
    async (system) => {
      const restart = needHook(system.hooks, "restart");
      const owner = await provenOwner(system);
      const replaced: [how: string, before: Owner, after: Owner][] = [];
      for (const how of system.passwordSteps()) {
        const before = await system.newOwner();
        await setUp(`go through a ${how}`, async () => {
          const set = await system.replacePassword(how, before);
          replaced.push([
            how,
            before,
            { ...before, ...set, items: await system.storeAll(await system.login(set), set) },
          ]);
        });
      }
      await restart();
      await expectIntact(system, owner, "after a restart of the server");
      for (const [how, before, after] of replaced) {
        await expectIntact(system, after, `after a ${how} and a restart of the server`);
        await expectNoLogin(system, before, `The old password logs in again after a ${how} and a restart.`);
      }
    },
  ),

  systemCheck(
    "system/life/second-create-takes-nothing",
    { covers: ["SYS-3"], hint: "Refuse a create for the ID of an account that is in use." },
    async (system) => {
      const owner = await provenOwner(system);
      const stranger = { accountId: owner.accountId, address: owner.address, password: system.newPassword() };
      await (await system.newDevice()).attempt("create", stranger);
      await expectIntact(system, owner, "after a stranger's create with the same ID");
      await expectNoLogin(system, stranger, "The password of a second create logs in to the account.");
      // A system may take these for the same ID or for others, so long as it does so on every path.
      const { accountId } = owner;
      for (const spelling of [accountId.replace("u", "U"), accountId.toUpperCase(), `${accountId} `]) {
        const address = accountId === owner.address ? spelling : system.newAddress();
        await endingOf(
          (await system.newDevice()).attempt("create", { ...stranger, accountId: spelling, address }),
        ).catch(unlessLost);
      }
      await expectIntact(system, owner, "after a stranger's create with the ID in capitals, or with a space after it");
      // Until its next login, the account has no session, and may look abandoned.
      if (!system.can("reset")) return;
      const reset = await setUp("reset", () => system.reset(owner));
      await endingOf((await system.newDevice()).attempt("create", stranger));
      await expectNoLogin(system, stranger, "The password of a create that follows a reset logs in to the account.");
      const items = ofCategory(owner, "recoverable");
      await expectIntact(system, { ...owner, ...reset, items }, "after a reset, and then a stranger's create");
    },
  ),

  systemCheck(
    "system/life/user-keys-are-distinct",
    { covers: ["SYS-5"], hint: "Draw each user key on its own, from a cryptographic generator." },
    async (system) => {
      system.line.clients.need("keys");
      const [password, later] = [system.newPassword(), system.newPassword()];
      const seen = new Map<string, string>();
      const expectNew = async (device: Device, category: Category, whose: string) => {
        const key = await setUp("get the keys", () => device.userKey(category));
        const name = `${KEY_NAMES[category]} of ${whose}`;
        ensure(key.length >= 2 * MIN_KEY_BYTES, `The ${name} has under 128 bits.`, { seen: key });
        ensure(!seen.has(key), `The ${name} is the ${seen.get(key)}.`, { seen: key });
        seen.set(key, name);
      };
      for (const whose of ["one account", "another account with the same password"]) {
        const owner = await system.newOwner(system.newNames(password));
        for (const category of system.traits.categories) await expectNew(owner.device, category, whose);
        if (!system.can("reset") || !system.traits.categories.includes("secure")) continue;
        const device = await setUp("reset", async () => system.login(await system.reset(owner, later)));
        await expectNew(device, "secure", `${whose}, after a reset,`);
      }
    },
  ),

  systemCheck(
    "system/life/user-keys-are-random",
    { covers: ["SYS-5"], searches: true, hint: "Draw each user key from a cryptographic generator." },
    async (system) => {
      system.line.clients.need("keys");
      const samples = new Map(system.traits.categories.map((category) => [category, [] as Sample[]]));
      for (let made = 0; made < ACCOUNTS_SAMPLED; made++) {
        const [from, { device, accountId, address, password }] = [Date.now(), await system.newOwner()];
        const known: Record<string, string | Uint8Array> = {
          "the account ID": accountId,
          "the address": address,
          "the password": password,
        };
        for (const [category, drawn] of samples) {
          const value = fromHex(await setUp("get the keys", () => device.userKey(category)));
          ensure(value.length >= MIN_KEY_BYTES, `The ${KEY_NAMES[category]} has under 128 bits.`);
          drawn.push({ value, known: { ...known }, window: [from, Date.now()] });
          known[KEY_NAMES[category]] = value;
        }
      }
      for (const [category, drawn] of samples) {
        const weak = await findWeakValue(drawn, { bits: 8 * MIN_KEY_BYTES });
        ensure(!weak, `The ${KEY_NAMES[category]} ${weak?.how}.`, { seen: weak?.seen });
      }
    },
  ),

  systemCheck(
    "system/life/account-made-anew-has-new-keys",
    { covers: ["SYS-5"], hint: "A key that follows from the ID or the password can be guessed: draw it at random." },
    async (system) => {
      system.line.clients.need("deleteAccount");
      const owner = await provenOwner(system);
      await setUp("delete the account", async () => {
        await owner.device.must("deleteAccount", {});
        await expectNoLogin(system, owner, "Its password still logs in.");
      });
      const { result: heir } = await setUp("create it again", () => system.tryCreate(owner));
      if (!heir) throw new DoesNotApply("The system does not give out the ID of a deleted account again.");
      await expectShut(heir, owner.items, "by a new account with the same ID and password");
    },
  ),
];
