import { check } from "../../../src/harness/checks/check.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import { type ClientCheck, newClaim } from "../driver/context.js";
import { SECURE, writeNote } from "../driver/site-data.js";

export const deviceChecks: readonly ClientCheck[] = [
  check(
    "client/device/failed-login-leaves-none",
    { covers: ["DEVICE-2", "DEVICE-1"], hint: "Drop the device's login and keys before a new handshake starts." },
    (context) =>
      context.eachMethod(async (context) => {
        const { account, device } = await context.loggedIn();
        const wrong = newClaim(context, account.claim.accountId);
        await device.refuses("login", wrong, "The client reports a login with a wrong password.", {
          requirement: "DEVICE-1",
        });
        await device.refuses("keys", {}, "The device gives the earlier login's keys after a login has failed.");
        await context.expectOpens(account, device);
      }),
  ),

  check(
    "client/device/second-account-has-its-own-keys",
    { covers: ["DEVICE-2", "DOMAIN-2"], hint: "Keep user keys and domain keys with the login, not with the device." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      await writeNote(device, account.keys, SECURE);
      const other = await context.plant({ claim: { ...account.claim, accountId: freshAddress() } });
      await context.expectOpens(other, device);
      await writeNote(device, other.keys, SECURE);
    },
  ),

  check("client/device/logout-reaches-the-server", { covers: ["DEVICE-1"] }, async (context) => {
    const { device } = await context.loggedIn();
    await context.sentBy("logout", () => device.do("logout", {}));
  }),

  check(
    "client/device/refusals-are-reported",
    {
      covers: ["DEVICE-1"],
      hint: "Wait for every answer and look at its status, also where a success has an empty body.",
    },
    async (context) => {
      const { account, device } = await context.loggedIn();
      const { address } = account;
      const [stranger, code] = [freshAddress(), context.random.hex(16)];
      const done = (what: string) => `The server refused ${what}, and the client reports it as done.`;
      await device.refuses("addAddress", { address, recovery: true }, done("to add a verified address again"));
      await device.refuses("verifyAddress", { address: stranger, code }, done("a wrong code"));
      await device.refuses("markAddress", { address, recovery: false }, done("to unmark the last recovery address"));
      await device.refuses("removeAddress", { address }, done("to remove the last recovery address"));
      await (await context.newDevice()).refuses("create", { ...account.claim, address }, done("an ID that is taken"));
    },
  ),
];
