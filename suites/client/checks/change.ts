import { ensure, ensureEqual } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { callsTo } from "../driver/call.js";
import { afterLogin, type ClientCheck, type ClientContext, ensureNoCall, newSecret } from "../driver/context.js";
import { changePassword } from "../driver/life.js";
import { COSTLY_CLAIM, openRecord } from "../driver/records.js";
import { inCase, wrapsOf } from "../driver/setups.js";
import { expectUnder, SECURE, writeNote } from "../driver/site-data.js";
import { forgedError, lostAnswer, lostRequest, serverError, type Trick } from "../driver/tricks.js";

async function eachWrap(context: ClientContext, steps: (context: ClientContext) => Promise<void>): Promise<void> {
  for (const wrap of wrapsOf(context.adapter.declared))
    await inCase(`the ${wrap} wrap`, () => steps(context.using({ wrap })));
}

/** After a change that fails in this way, the client may refuse anything, but must not come by another SUK. */
async function expectSurvives(context: ClientContext, failure: Trick): Promise<void> {
  const { account, device } = await context.loggedIn();
  const change = () => device.attempt("changePassword", newSecret(context));
  await context.expectRefusal(
    { changePassword: failure },
    change,
    "The client reports a change as done without its sealed success.",
  );

  const { result: keys } = await device.attempt("keys", {});
  if (keys) ensureEqual(keys.SUK, account.keys.SUK, "After the failed change the client holds another SUK.");
  const data = context.random.hex(8);
  const { result: encrypted } = await device.attempt("encrypt", { ...SECURE, data });
  if (encrypted) await expectUnder(account.keys, { data, stored: { ...SECURE, ciphertext: encrypted.ciphertext } });

  const secret = newSecret(context);
  const { calls } = await context.server.during({}, () => device.attempt("changePassword", secret));
  for (const call of callsTo(calls, "changePassword")) {
    const claim = { accountId: account.claim.accountId, ...secret };
    const SUK = await openRecord(call.message("changePassword").credentials, claim, context.setup);
    ensureEqual(SUK, account.keys.SUK, "The next change wraps another SUK, which loses the Secure data for good.");
  }
}

function failureCheck(name: string, hint: string, failures: Record<string, Trick>): ClientCheck {
  return check(`client/change/${name}`, { covers: ["CHANGE-7"], hint }, async (context) => {
    for (const [what, failure] of Object.entries(failures)) {
      await inCase(what, () => eachWrap(context, (context) => expectSurvives(context, failure)));
    }
  });
}

const KEEP_OLD_KEYS = "Keep the old password's keys until the sealed success has come.";

export const changeChecks: readonly ClientCheck[] = [
  check(
    "client/change/twice-in-one-login",
    {
      covers: ["CHANGE-6", "KDF-2"],
      hint: "After a change, the login's keys and `previousWSUK` are the new record's.",
    },
    (context) =>
      eachWrap(context, async (context) => {
        const { account, device } = await context.loggedIn();
        await changePassword(context, device, account.claim);
        await writeNote(device, account.keys, SECURE);
        await context.expectOpens({ ...account, claim: await changePassword(context, device, account.claim) });
      }),
  ),

  check(
    "client/change/none-after-a-failed-fetch",
    {
      covers: ["CHANGE-6"],
      hint: "Without the account's SUK there is nothing to wrap. Never draw a new one in a change.",
    },
    async (context) => {
      const { account } = await context.loggedIn();
      const failures = {
        "a sealed 500": serverError("internal"),
        "a 404": forgedError("not-found"),
        "no answer": lostRequest,
      };
      for (const [what, keys] of Object.entries(failures)) {
        const device = await context.newDevice();
        const change = () =>
          afterLogin(device, account.claim, () => device.attempt("changePassword", newSecret(context)));
        const message = `The client sends a change although its fetch of WSUK got ${what}.`;
        ensureNoCall(await context.expectRefusal({ keys }, change, message), ["changePassword"], message);
      }
    },
  ),

  failureCheck("refused-by-the-server", KEEP_OLD_KEYS, {
    "a sealed conflict": serverError("conflict"),
    "a sealed 500": serverError("internal"),
  }),

  failureCheck("request-is-lost", KEEP_OLD_KEYS, {
    "a cut connection": lostRequest,
    "a forged, unsealed success": () => ({ status: 200, body: {} }),
  }),

  failureCheck(
    "applied-but-answer-is-lost",
    "The change may have been applied. If the next WSUK is the one that was sent, the new password's keys unwrap it.",
    {
      "a cut connection": lostAnswer,
      "a forged error in place of the success": (call) => call.forward().then(() => forgedError("bad-seal")(call)),
    },
  ),

  check(
    "client/change/keeps-a-stronger-kdf",
    {
      covers: ["CHANGE-8"],
      hint: "Remember the KDF that the login named, and take the stronger of that and your own.",
    },
    async (context) => {
      const account = await context.using({ kdf: "standard" }).plant({ claim: COSTLY_CLAIM });
      const device = await context.newDevice();
      await device.do("login", account.claim, { requirement: "KDF-3" });
      const secret = { password: "another pässwörd" };
      const change = () => device.do("changePassword", secret, { requirement: "CHANGE-6" });
      const { credentials } = await context.sentBy("changePassword", change);
      const { kdf } = credentials;
      ensure(kdf === "standard" || kdf === "strong", "A change weakens the account's KDF to the device's own.", {
        expected: "standard",
        seen: kdf,
      });
      await openRecord(credentials, { ...COSTLY_CLAIM, ...secret }, { ...context.setup, kdf }, "CHANGE-6");
    },
  ),
];
