import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { IV_BYTES, type WrapForm, wrap } from "../../../src/crypto/wrap.js";
import { ensure } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import { callsTo } from "../driver/call.js";
import {
  type Account,
  afterLogin,
  attemptKeys,
  type ClientCheck,
  type ClientContext,
  ensureNoCall,
  newSecret,
} from "../driver/context.js";
import { inCase } from "../driver/setups.js";
import { makeNote, SECURE } from "../driver/site-data.js";
import { flipped, withFields } from "../driver/tricks.js";

const BODY_DIGITS = 2 * 49;

const serving = (WSUK: string) => withFields("keys", { WSUK });

async function expectRefused(context: ClientContext, { claim }: Account, WSUK: string, what: string): Promise<void> {
  const device = await context.newDevice();
  await context.expectRefusal(serving(WSUK), () => attemptKeys(device, claim), `The client gives a SUK from ${what}.`);
}

function formCheck(
  name: string,
  { form, requirement }: { form: WrapForm; requirement: string },
  hint: string,
  steps: (context: ClientContext, account: Account) => Promise<void>,
): ClientCheck {
  return check(`client/wrap/${name}`, { covers: [requirement], hint }, async (usual) => {
    const context = usual.using({ wrap: form });
    await steps(context, (await context.loggedIn()).account);
  });
}

const BAD_HMAC = { form: "hmac", requirement: "WRAP-5" } as const;
const CHECK_HMAC = "Compare all 32 bytes of the HMAC, over the first 49 bytes, before decrypting.";
const OWN_FORM = "Take the form from the configuration, never from the WSUK's first byte or length.";
const NO_SUK = "Stop at the first failure to unwrap: there is no SUK to go on with.";

export const wrapChecks: readonly ClientCheck[] = [
  formCheck("refuses-every-altered-byte", BAD_HMAC, CHECK_HMAC, async (context, { claim, record }) => {
    const device = await context.newDevice();
    for (const index of fromHex(record.WSUK).keys()) {
      const tricks = serving(flipped(record.WSUK, index));
      const message = `The client gives a SUK from a WSUK whose byte ${index} was altered.`;
      // A login serves for as long as the client keeps it and asks again.
      const { outcome, calls } = await context.server.during(tricks, () => device.attempt("keys", {}));
      if (callsTo(calls, "keys").length > 0) ensure(outcome.refusal, message);
      else await context.expectRefusal(tricks, () => attemptKeys(device, claim), message);
    }
  }),

  formCheck("refuses-another-accounts-wsuk", BAD_HMAC, CHECK_HMAC, async (context, account) => {
    const other = await context.plant({ claim: { ...account.claim, accountId: freshName() } });
    await expectRefused(context, account, other.record.WSUK, "the WSUK of another account with the same password");
  }),

  formCheck("refuses-a-short-hmac", BAD_HMAC, "Require all 81 bytes.", async (context, account) => {
    const { WSUK } = account.record;
    for (const kept of [0, 1, 16, 31]) {
      await expectRefused(
        context,
        account,
        WSUK.slice(0, BODY_DIGITS + 2 * kept),
        `a WSUK with ${kept} bytes of its HMAC`,
      );
    }
    await expectRefused(context, account, `${WSUK}00`, "a WSUK with a byte after its HMAC");
  }),

  formCheck(
    "hmac-client-refuses-the-bare-form",
    { form: "hmac", requirement: "WRAP-4" },
    OWN_FORM,
    (context, account) =>
      expectRefused(
        context,
        account,
        `02${account.record.WSUK.slice(2, BODY_DIGITS)}`,
        "a WSUK that was stripped of its HMAC",
      ),
  ),

  formCheck(
    "bare-client-refuses-the-hmac-form",
    { form: "bare", requirement: "WRAP-3" },
    OWN_FORM,
    async (context, account) => {
      const WSUK = await wrap(account.accountKeys, context.random.bytes(IV_BYTES), fromHex(account.keys.SUK), "hmac");
      await expectRefused(context, account, toHex(WSUK), "a WSUK of the hmac form");
    },
  ),

  formCheck("no-site-key-from-a-bad-wsuk", BAD_HMAC, NO_SUK, async (context, { claim, record, keys }) => {
    const { stored, data } = await makeNote(context.random, keys, SECURE);
    const tricks = serving(flipped(record.WSUK, -1));
    const device = await context.newDevice();
    const encrypt = () => afterLogin(device, claim, () => device.attempt("encrypt", { ...SECURE, data }));
    const decrypt = () => afterLogin(device, claim, () => device.attempt("decrypt", stored));
    await context.expectRefusal(tricks, encrypt, "The client encrypts Secure data although the WSUK's HMAC is wrong.");
    const again = () =>
      device.refuses(
        "encrypt",
        { ...SECURE, data },
        "On a second try, the client encrypts with the SUK of a bad WSUK.",
      );
    await context.server.during(tricks, again);
    await context.expectRefusal(tricks, decrypt, "The client decrypts Secure data although the WSUK's HMAC is wrong.");
  }),

  formCheck("no-change-from-a-bad-wsuk", BAD_HMAC, NO_SUK, async (context, { claim, record }) => {
    const device = await context.newDevice();
    const change = () => afterLogin(device, claim, () => device.attempt("changePassword", newSecret(context)));
    const message = "The client sends a change although the WSUK did not unwrap, which would lose the Secure data.";
    const calls = await context.expectRefusal(serving(flipped(record.WSUK, 20)), change, message);
    ensureNoCall(calls, ["changePassword"], message);
  }),

  check(
    "client/wrap/bare-corruption-shows-in-the-data",
    { covers: ["WRAP-3"], hint: "Check the key id and the tag of site data: under `bare` nothing else guards SUK." },
    async (usual) => {
      const context = usual.using({ wrap: "bare" });
      const { claim, record, keys } = (await context.loggedIn()).account;
      const { stored } = await makeNote(context.random, keys, SECURE);
      const device = await context.newDevice();
      const decrypt = () => afterLogin(device, claim, () => device.attempt("decrypt", stored));
      await context.expectRefusal(serving(flipped(record.WSUK, -1)), decrypt, "Secure data opens under a corrupt SUK.");
    },
  ),

  check(
    "client/wrap/counter-has-128-bits",
    { covers: ["CREATE-6", "WRAP-1"], hint: "The second block's counter is IV + 1 as one 128-bit integer." },
    async (context) => {
      await context.loggedIn();
      for (const bytes of [4, 8, 16]) {
        const IV = context.random.bytes(IV_BYTES).fill(0xff, IV_BYTES - bytes);
        await inCase(`an IV that ends in ${bytes} bytes of 0xff`, async () =>
          context.expectOpens(await context.plant({ IV })),
        );
      }
    },
  ),
];
