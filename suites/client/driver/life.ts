import { ensure, ensureEqual } from "../../../src/harness/base/outcomes.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import type { Claim, Note, UserKeys } from "./belongings.js";
import { type LifeContext, newClaim, newSecret } from "./context.js";
import type { Device } from "./device.js";
import { inCase } from "./setups.js";
import { expectReads, RECOVERABLE, SECURE, writeNote } from "./site-data.js";

/** An account that the client made, with a note of each category, and the device that is logged in to it. */
export interface User {
  readonly claim: Claim;
  readonly address: string;
  readonly device: Device;
  readonly keys: UserKeys;
  readonly secure: Note;
  readonly recoverable: Note;
}

export async function logIn(context: LifeContext, claim: Claim): Promise<Device> {
  const device = await context.newDevice();
  await device.do("login", claim);
  return device;
}

export async function signUp(context: LifeContext, claim = newClaim(context), address = freshAddress()): Promise<User> {
  const device = await context.newDevice();
  await device.do("create", { ...claim, address });
  await device.do("login", claim);
  await device.do("verifyAddress", { address, code: await context.nextCode("verify", address) });
  const keys = await device.keys();
  ensure(keys.SUK.length === 64 && keys.RUK.length === 64, "SUK and RUK are not 32 bytes each.", {
    requirement: "WRAP-6",
    seen: `${keys.SUK.length / 2} and ${keys.RUK.length / 2} bytes`,
  });
  const [secure, recoverable] = [await writeNote(device, keys, SECURE), await writeNote(device, keys, RECOVERABLE)];
  return { claim, address, device, keys, secure, recoverable };
}

/** Requires that a fresh device gets the user's keys, and reads both notes. */
export async function expectIntact(context: LifeContext, user: User, claim = user.claim): Promise<void> {
  const password = claim === user.claim ? "the first password" : "the password of the last change";
  const device = await inCase(`a fresh device and ${password}`, () => logIn(context, claim));
  ensureEqual(await device.keys(), user.keys, "A fresh device gets other user keys than the first one had.");
  await expectReads(device, user.secure, user.recoverable);
}

export async function addVerified(context: LifeContext, device: Device, recovery: boolean): Promise<string> {
  const address = freshAddress();
  await device.do("addAddress", { address, recovery });
  await device.do("verifyAddress", { address, code: await context.nextCode("verify", address) });
  return address;
}

/** Gives the claim that should now log in. */
export async function changePassword(context: LifeContext, device: Device, { accountId }: Claim): Promise<Claim> {
  const secret = newSecret(context);
  await device.do("changePassword", secret);
  return { accountId, ...secret };
}

/** Gives the claim that should now log in. */
export async function reset(context: LifeContext, device: Device, accountId: string, address: string): Promise<Claim> {
  const claim = newClaim(context, accountId);
  await device.do("stageReset", { ...claim, address });
  await device.do("commitReset", { code: await context.nextCode("reset", address) });
  return claim;
}

/** Requires what a reset promises: a new SUK, the old RUK, and so one note lost and the other kept. */
export async function expectReset(context: LifeContext, user: User, claim: Claim): Promise<void> {
  const device = await inCase("a fresh device and the password of a reset", () => logIn(context, claim));
  const keys = await device.keys();
  ensure(keys.SUK !== user.keys.SUK, "The old SUK is back after a reset.");
  ensureEqual(keys.RUK, user.keys.RUK, "RUK has changed in a reset.");
  await expectReads(device, user.recoverable);
  await device.refuses("decrypt", user.secure.stored, "Secure data from before a reset still opens.");
  await writeNote(device, keys, SECURE);
}
