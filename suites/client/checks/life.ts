import { ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { type Check, check } from "../../../src/harness/checks/check.js";
import { freshAddress, freshName } from "../../../src/harness/mail/mailbox.js";
import type { AddressEntry } from "../../../src/protocol/messages.js";
import { expectAssertion } from "../driver/assertions.js";
import { type LifeContext, newClaim } from "../driver/context.js";
import type { Device } from "../driver/device.js";
import { addVerified, changePassword, expectIntact, expectReset, logIn, reset, signUp } from "../driver/life.js";

const newUser = (context: LifeContext) => setUp("make an account", () => signUp(context));

/** A list may come in any order. */
async function expectAddresses(device: Device, expected: readonly AddressEntry[]): Promise<void> {
  const rows = (list: readonly AddressEntry[]) =>
    list.map(({ address, verified, recovery }) => `${address} verified=${verified} recovery=${recovery}`).sort();
  const { addresses } = await device.do("listAddresses", {});
  ensureEqual(rows(addresses), rows(expected), "The client lists other addresses or flags than the user asked for.");
}

/** Ordinary use of an honest server. These need no view of the wire, so they also run against a given server. */
export const lifeChecks: readonly Check<LifeContext>[] = [
  check("client/life/ordinary-use", { covers: ["CREATE-6", "DOMAIN-2"] }, async (context) => {
    const address = freshAddress();
    await expectIntact(context, await signUp(context, newClaim(context, address), address));
  }),

  check(
    "client/life/typed-account-id",
    { covers: ["TEXT-4"], hint: "Apply the text rule before the account ID is sent, and before it salts anything." },
    async (context) => {
      const name = freshName();
      const user = await signUp(context, newClaim(context, ` E\u0301mile-${name.toUpperCase()}\t`));
      await expectIntact(context, user, { ...user.claim, accountId: `\u00e9mile-${name}` });
    },
  ),

  check(
    "client/life/password-change",
    { covers: ["CHANGE-6"], hint: "Fetch and unwrap SUK, and wrap that same SUK under the new password's keys." },
    async (context) => {
      const user = await newUser(context);
      await expectIntact(context, user, await changePassword(context, user.device, user.claim));
      await (await context.newDevice()).refuses("login", user.claim, "The old password logs in after a change.");
    },
  ),

  check("client/life/reset", { covers: ["RESET-9"] }, async (context) => {
    const user = await newUser(context);
    await expectReset(
      context,
      user,
      await reset(context, await context.newDevice(), user.claim.accountId, user.address),
    );
  }),

  check(
    "client/life/reset-through-another-address",
    { covers: ["KDF-2", "RESET-9"], hint: "Salt with the account ID, not with the address that gets the code." },
    async (context) => {
      const accountId = freshAddress();
      const user = await setUp("make an account", () => signUp(context, newClaim(context, accountId), accountId));
      const other = await setUp("add an address", () => addVerified(context, user.device, true));
      await expectReset(context, user, await reset(context, await context.newDevice(), accountId, other));
    },
  ),

  check("client/life/addresses", { covers: ["ADDR-12"] }, async (context) => {
    const { device, address, claim } = await newUser(context);
    const first = { address, verified: true, recovery: true };
    const [second, third] = [freshAddress(), await addVerified(context, device, false)];
    await device.do("addAddress", { address: second, recovery: true });
    const unverified = { address: second, verified: false, recovery: true };
    await expectAddresses(device, [first, unverified, { address: third, verified: true, recovery: false }]);

    await device.do("markAddress", { address: third, recovery: true });
    await device.do("markAddress", { address, recovery: false });
    await (await logIn(context, claim)).do("removeAddress", { address: second });
    await expectAddresses(device, [
      { ...first, recovery: false },
      { address: third, verified: true, recovery: true },
    ]);
  }),

  check("client/life/assertion", { covers: ["ASSERT-2"] }, async (context) => {
    (await context.newDevice()).adapter.need("assert");
    const { device, address } = await newUser(context);
    await expectAssertion(context, device, address, "https://notes.example");
  }),

  check("client/life/logout", { covers: ["DEVICE-2"] }, async (context) => {
    const user = await newUser(context);
    await user.device.do("logout", {});
    await user.device.refuses("keys", {}, "The device still gives the user keys after a logout.");
    await user.device.refuses("decrypt", user.secure.stored, "The device still decrypts after a logout.");
    await user.device.do("login", user.claim);
    ensureEqual(await user.device.keys(), user.keys, "The next login gives other user keys.");
  }),

  check("client/life/delete", { covers: ["DEVICE-1", "DEVICE-2"] }, async (context) => {
    const { device, claim } = await newUser(context);
    await device.do("deleteAccount", {});
    await (await context.newDevice()).refuses("login", claim, "The account still logs in after its deletion.");
    await device.refuses("keys", {}, "The device still gives a deleted account's keys.", { requirement: "DEVICE-2" });
  }),
];
