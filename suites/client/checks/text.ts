import { parseIdentity } from "../../../src/crypto/text.js";
import { ensureEqual, setUp, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { readJsonFile } from "../../../src/harness/documents/user-files.js";
import { freshAddress, freshName } from "../../../src/harness/mail/mailbox.js";
import { vectorPath } from "../../../src/vectors/files.js";
import { casesOf, requestIn, type VectorFile } from "../../../src/vectors/format.js";
import { isAccountId } from "../../shared/rules/unicode.js";
import type { Claim } from "../driver/belongings.js";
import { type ClientCheck, type ClientContext, ensureNoCall, newClaim } from "../driver/context.js";
import type { Device, Fields } from "../driver/device.js";
import { openRecord } from "../driver/records.js";
import { inCase } from "../driver/setups.js";

/** Requires that the client logs in to the suite's account for this typing, and stages a record for it. */
async function expectUnderstood(context: ClientContext, claim: Claim): Promise<void> {
  const account = await context.plant({ claim });
  const device = await context.expectOpens(account);
  const sent = await context.sentBy("stageReset", () =>
    device.do("stageReset", { ...claim, address: account.address }),
  );
  ensureEqual(sent.accountId, parseIdentity(claim.accountId), "The account ID is not sent in its wire form.", {
    requirement: "TEXT-4",
  });
  await openRecord(sent.credentials, claim, context.setup);
}

function passwordCheck(name: string, hint: string, passwords: Record<string, string>): ClientCheck {
  return check(`client/text/${name}`, { covers: ["CREATE-6", "TEXT-5"], hint }, async (context) => {
    for (const [what, password] of Object.entries(passwords)) {
      await inCase(`a password that ${what}`, () => expectUnderstood(context, { accountId: freshName(), password }));
    }
  });
}

/** A client's ops need not run the code that its library ops do, and an adapter need not offer those. */
function vectorCheck(op: "identity" | "password", covers: ClientCheck["covers"]): ClientCheck {
  const hint = `Follow the steps of spec/text.md in their order. See vectors/${op}.json.`;
  return check(`client/text/each-${op}-of-the-vectors`, { covers, hint }, async (context) => {
    const device = await context.newDevice();
    const good = { accountId: freshName(), address: freshAddress(), password: context.random.hex(8) };
    const field = op === "identity" ? "accountId" : op;
    for (const vector of casesOf(readJsonFile(vectorPath(op)) as VectorFile)) {
      const isNoAccountId = vector.result === "valid" && op === "identity" && !isAccountId(String(vector.identity));
      if (isNoAccountId || (vector.loneSurrogates && !context.adapter.declared.loneSurrogates)) continue;
      const { text } = requestIn(op, vector);
      // An account ID that is an address has to be the first address too.
      const fields = { ...good, [field]: text, ...(op === "identity" && text.includes("@") && { address: text }) };
      await inCase(`the ${field} of case ${vector.tcId} (${vector.comment})`, async () => {
        if (vector.result === "invalid") return expectNoCreate(context, device, fields, "The client takes it.");
        const { accountId, credentials } = await context.sentBy("create", () => device.do("create", fields));
        ensureEqual(accountId, parseIdentity(fields.accountId), "The account ID is not sent in its wire form.");
        await openRecord(credentials, fields, context.setup);
      });
    }
  });
}

async function expectNoCreate(
  { server }: ClientContext,
  device: Device,
  fields: Fields<"create">,
  message: string,
  details?: ViolationDetails,
): Promise<void> {
  const { calls } = await server.during({}, () => device.refuses("create", fields, message, details));
  ensureNoCall(calls, ["create"], message, details);
}

const UNUSUAL_IDS = {
  "ß, which is not folded": "Stra\u00dfe",
  "İ, which becomes i and a dot": "\u0130stanbul",
  "a final sigma": "\u039f\u0394\u039f\u03a3 \u03bf\u03b4\u03bf\u03c2",
  "a no-break space at its start, which stays": "\u00a0name",
  "compatibility characters, which stay": "\ufb01\uff41",
  "a capital beyond the BMP": "\u{10400}",
};

export const textChecks: readonly ClientCheck[] = [
  check(
    "client/text/every-op-sends-the-wire-form",
    { covers: ["TEXT-4", "ADDR-12"], hint: "Apply the text rule to every account ID and address that a user types." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      const type = (text: string) => ` ${text.toUpperCase().normalize("NFD")}\r\n`;
      const address = `zo\u00eb.${freshAddress()}`;
      const typed = { address: type(address), recovery: true };
      const expectSent = (sent: { address: string }) =>
        ensureEqual(sent.address, address, "An address is not sent in its wire form.");

      expectSent(await context.sentBy("addAddress", () => device.attempt("addAddress", typed)));
      const code = await context.nextCode("verify", address);
      const verify = () => device.attempt("verifyAddress", { address: typed.address, code });
      expectSent(await context.sentBy("verifyAddress", verify));
      expectSent(await context.sentBy("markAddress", () => device.attempt("markAddress", typed)));
      // A staging may end the device's login.
      const [staging, stager] = [{ ...account.claim, address: typed.address }, await context.newDevice()];
      expectSent(await context.sentBy("stageReset", () => stager.attempt("stageReset", staging)));
      expectSent(
        await context.sentBy("removeAddress", () => device.attempt("removeAddress", { address: typed.address })),
      );
      const founding = { ...newClaim(context, typed.address), address: typed.address };
      const created = await context.sentBy("create", () => device.attempt("create", founding));
      expectSent(created);
      expectSent({ address: created.accountId });
      await openRecord(created.credentials, founding, context.setup);
      await context.eachMethod(async (context) => {
        const { claim, keys } = await context.plant();
        await context.expectOpens({ keys, claim: { ...claim, accountId: type(claim.accountId) } });
      });
    },
  ),

  check(
    "client/text/unusual-account-ids",
    { covers: ["TEXT-4"], hint: "Trim four ASCII blanks, lower-case with no locale, turn ς into σ, then NFC." },
    async (context) => {
      for (const [what, accountId] of Object.entries(UNUSUAL_IDS)) {
        await inCase(`an account ID that holds ${what}`, () => expectUnderstood(context, newClaim(context, accountId)));
      }
    },
  ),

  vectorCheck("identity", ["TEXT-4"]),
  vectorCheck("password", ["CREATE-6", "TEXT-5"]),

  passwordCheck("password-is-nfc-in-utf-8", "Normalize the password to NFC, and encode it as UTF-8.", {
    "is typed composed": "p\u00e4ssw\u00f6rd",
    "is typed decomposed": "pa\u0308sswo\u0308rd",
    "goes beyond the BMP": "\u5bc6\u7801\u{1f511}",
  }),

  passwordCheck("password-is-not-tidied", "Apply NFC and nothing else: no trimming, case change or NFKC.", {
    "has spaces at its ends": " two  words ",
    "has capitals": "CamelCase",
    "has compatibility characters": "\ufb01ve\u00a0\uff21\u00b2",
  }),

  passwordCheck(
    "password-of-any-length",
    "Use all of the password, whatever its length from 1 to 1,024 bytes.",
    Object.fromEntries([1, 33, 65, 73, 1024].map((size) => [`is ${size} bytes long`, "z".padStart(size, "abc")])),
  ),

  check(
    "client/text/refuses-forbidden-text",
    { covers: ["TEXT-6", "TEXT-5", "TEXT-7"], hint: "Refuse such text before anything is sent. Do not repair it." },
    async (context) => {
      const device = await context.newDevice();
      const good = { accountId: freshName(), address: freshAddress(), password: context.random.hex(8) };
      await setUp("create an account", () => context.sentBy("create", () => device.do("create", good)));
      const cases = [
        ["a password with a zero byte", "TEXT-6", { password: "password\0" }],
        ["an account ID with a control character", "TEXT-6", { accountId: "a\u0085b" }],
        ["an empty password", "TEXT-5", { password: "" }],
        ["a password of 1,025 bytes", "TEXT-5", { password: "a".repeat(1025) }],
        ["an address with a display name", "TEXT-7", { address: `a@x.example <${good.address}>` }],
        ...(context.adapter.declared.loneSurrogates
          ? ([["a password with a lone surrogate", "TEXT-6", { password: "pass\ud800" }]] as const)
          : []),
      ] as const;
      for (const [what, requirement, spoiled] of cases) {
        await expectNoCreate(context, device, { ...good, ...spoiled }, `The client takes ${what}.`, { requirement });
      }
    },
  ),
];
