import { ensureEqual } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import { METHODS } from "../../../src/protocol/routes.js";
import { callsTo } from "../driver/call.js";
import { type ClientCheck, type ClientContext, newClaim, newSecret } from "../driver/context.js";
import { FIND_THE_STEP as hint } from "../driver/diagnosis.js";
import { openRecord } from "../driver/records.js";
import { inCase } from "../driver/setups.js";

/** The client opens the suite's account, and the suite opens the client's records: of a create, a change and a reset. */
async function expectBothWays(context: ClientContext): Promise<void> {
  const { setup } = context;
  // The create comes first, since a wrong record can be diagnosed where a wrong proof cannot.
  const [claim, address, founder] = [newClaim(context), freshAddress(), await context.newDevice()];
  const { credentials, RUK } = await context.sentBy("create", () => founder.do("create", { ...claim, address }));
  const SUK = await openRecord(credentials, { ...claim, address }, setup);
  await founder.do("login", claim);
  await founder.do("verifyAddress", { address, code: await context.nextCode("verify", address) });
  ensureEqual(await founder.keys(), { SUK, RUK }, "The client reports other user keys than it put into the account.");

  const account = await context.plant();
  const { outcome: device, calls } = await context.server.during({}, () => context.expectOpens(account));
  for (const start of callsTo(calls, "srpStart")) {
    ensureEqual(start.message("srpStart").method, setup.method, "The client starts another method than its own.", {
      requirement: "SRP-15",
    });
  }

  const { accountId } = account.claim;
  const secret = newSecret(context);
  const change = await context.sentBy("changePassword", () => device.do("changePassword", secret));
  const rewrapped = await inCase("the new password of a change", () =>
    openRecord(change.credentials, { accountId, ...secret }, setup, "CHANGE-6"),
  );
  ensureEqual(rewrapped, account.keys.SUK, "The change wraps another SUK.", { requirement: "CHANGE-6" });

  const staging = { ...newClaim(context, accountId), address: account.address };
  const staged = await context.sentBy("stageReset", () => device.do("stageReset", staging));
  await inCase("the new password of a reset", () => openRecord(staged.credentials, staging, setup));
}

export const recordChecks: readonly ClientCheck[] = [
  check("client/records/each-method", { covers: ["CREATE-6", "CHANGE-6"], hint }, (context) =>
    context.eachMethod(expectBothWays, METHODS),
  ),

  check("client/records/bare", { covers: ["WRAP-3"], hint }, (context) =>
    expectBothWays(context.using({ wrap: "bare" })),
  ),

  check(
    "client/records/external",
    { covers: ["KDF-7"], hint: "Use the supplied C as it is: do not stretch or hash it." },
    (context) => expectBothWays(context.using({ kdf: "external" })),
  ),
];
