import { ensure, ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { type Account, type ClientCheck, type ClientContext, newClaim } from "../driver/context.js";
import type { Device } from "../driver/device.js";
import { openRecord } from "../driver/records.js";
import { expectUnder, SECURE, writeNote } from "../driver/site-data.js";

/** Gives the mailed code, and the account as a commit would leave it. */
async function stage(context: ClientContext, device: Device, { claim: old, address, keys }: Account) {
  const claim = newClaim(context, old.accountId);
  const { credentials } = await context.sentBy("stageReset", () => device.do("stageReset", { ...claim, address }));
  const SUK = await openRecord(credentials, claim, context.setup);
  return { code: await context.nextCode("reset", address), after: { claim, keys: { ...keys, SUK } } };
}

export const resetChecks: readonly ClientCheck[] = [
  check(
    "client/reset/stages-a-fresh-suk",
    { covers: ["RESET-9"], hint: "Draw a new SUK for each staging, also on a device that holds the old one." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      const { after } = await stage(context, device, account);
      ensure(after.keys.SUK !== account.keys.SUK, "The client stages the account's old SUK.");
    },
  ),

  check(
    "client/reset/staging-changes-no-key",
    { covers: ["DOMAIN-2", "RESET-9"], hint: "The staged SUK is not the account's until the commit has succeeded." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      await setUp("stage a reset", () => stage(context, device, account));
      // A device may end its login when it stages.
      if ((await device.attempt("keys", {})).refusal) await device.do("login", account.claim);
      ensureEqual(await device.keys(), account.keys, "The client uses other user keys after a mere staging.");
      await writeNote(device, account.keys, SECURE);
    },
  ),

  check(
    "client/reset/commits-its-own-staging",
    { covers: ["RESET-9"], hint: "Keep the staging's secret with the device that staged it." },
    async (context) => {
      const { account } = await context.loggedIn();
      const [own, other] = [await context.newDevice(), await context.newDevice()];
      const { code, after } = await stage(context, own, account);
      await stage(context, other, account);
      await own.do("commitReset", { code });
      await context.expectOpens(after);
    },
  ),

  check(
    "client/reset/commits-its-latest-staging",
    { covers: ["RESET-9"], hint: "A new staging takes the place of the device's earlier one." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      await stage(context, device, account);
      const { code, after } = await stage(context, device, account);
      await device.do("commitReset", { code });
      await context.expectOpens(after);
    },
  ),

  check(
    "client/reset/wrong-code-keeps-the-staging",
    { covers: ["RESET-9", "DEVICE-1"], hint: "Keep the secret until a commit has succeeded: users mistype codes." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      const { code, after } = await stage(context, device, account);
      const wrong = { code: context.random.hex(16) };
      await device.refuses("commitReset", wrong, "The client reports a refused commit as done.", {
        requirement: "DEVICE-1",
      });
      await device.do("commitReset", { code });
      await context.expectOpens(after);
    },
  ),

  check(
    "client/reset/old-suk-is-dropped",
    {
      covers: ["RESET-9"],
      hint: "A commit ends the device's login to that account. Drop its keys, or fetch them again.",
    },
    async (context) => {
      const { account, device } = await context.loggedIn();
      await writeNote(device, account.keys, SECURE);
      const { code, after } = await stage(context, device, account);
      await device.do("commitReset", { code });

      const { result: keys } = await device.attempt("keys", {});
      if (keys) ensureEqual(keys.SUK, after.keys.SUK, "After its own reset, the device still gives the old SUK.");
      const data = context.random.hex(8);
      const { result } = await device.attempt("encrypt", { ...SECURE, data });
      if (result) await expectUnder(after.keys, { data, stored: { ...SECURE, ciphertext: result.ciphertext } });
      await context.expectOpens(after, device);
      await writeNote(device, after.keys, SECURE);
    },
  ),
];
