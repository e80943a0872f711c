import type { Category } from "../../../src/crypto/domain-keys.js";
import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import type { Device, Stored } from "../driver/device.js";
import type { Account, Driver, Owner } from "../driver/driver.js";
import { expectReads } from "../driver/expectations.js";
import { endingOf } from "../driver/takes.js";

export const ofCategory = ({ items }: Owner, ...wanted: readonly Category[]): Stored[] =>
  items.filter(({ category }) => wanted.includes(category));

/** `message` says what it means if the password logs in. */
export async function expectNoLogin(system: Driver, account: Account, message: string): Promise<void> {
  const { refusal } = await system.tryLogin(account);
  ensure(refusal, message, { expected: "a refusal", seen: `a login with ${JSON.stringify(account.password)}` });
}

/** A new device logs in with the owner's password, and reads all that was stored. */
export async function expectIntact(system: Driver, owner: Owner, when: string, requirement?: string): Promise<Device> {
  const { result: device, refusal } = await system.tryLogin(owner);
  ensure(device, `The owner's password does not log in ${when}.`, {
    requirement,
    expected: "a login",
    seen: refusal?.message,
  });
  await expectReads(device, owner.items, when, requirement);
  return device;
}

/** An owner whose data another device is known to read, so that a later failure to read it means something. */
export async function provenOwner(system: Driver, account?: Account): Promise<Owner> {
  const owner = await system.newOwner(account);
  await setUp("use the account on a second device", () => expectIntact(system, owner, "there"));
  return owner;
}

/** Another account with the same password and, if the system takes it, an ID that matches this one in SQL's LIKE. */
export async function lookalikeOf(system: Driver, { accountId, address, password }: Account): Promise<Owner> {
  const pattern = address.replace(/.@/, "_@");
  const names = { accountId: pattern, address: pattern, password };
  const { result: device } = accountId === address ? await endingOf(system.tryCreate(names)) : {};
  return device ? { ...names, device, items: [] } : system.newOwner(system.newNames(password));
}

/** Has a device whose login should have ended do its worst. */
export async function expectPowerless(system: Driver, stale: Device, current: Account, after: string): Promise<void> {
  await setUp(`log in after ${after}`, () => system.login(current));
  await stale.attempt("changePassword", { password: system.newPassword() });
  if (system.line.clients.offers("deleteAccount")) await stale.attempt("deleteAccount", {});
  const { refusal } = await system.tryLogin(current);
  ensure(!refusal, `A login from before ${after} could still change the password or delete the account.`);
}
