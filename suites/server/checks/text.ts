import { ensure } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import { RULES } from "../../shared/rules/catalogue.js";
import { show } from "../../shared/rules/json-text.js";
import { LEGAL_DOMAINS, legalAddresses, legalUsernames, UNMAILED_ADDRESSES } from "../../shared/rules/wire-forms.js";
import { auditedTour } from "../cases/values/audited-tour.js";
import { forbidStrayMail } from "../cases/values/mails.js";
import { type Assault, refusing } from "../cases/values/refusals.js";
import { expectRefusal, expectSuccess } from "../driver/reply.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { sendHonestly } from "../driver/tour.js";
import { lookAlikeChecks } from "./look-alikes.js";
import { optionalAddressCheck } from "./optional-addresses.js";

const HINTS = {
  "TEXT-2": "Apply the text rule, and refuse the request if that changes or refuses the text.",
  "TEXT-8": "Match the grammar of spec/text.md#addresses: a mail library's parser is looser.",
};

const refuses = (id: string, requirement: keyof typeof HINTS, assault: Assault, hint = HINTS[requirement]) =>
  check(`server/text/${id}`, { covers: [requirement], hint, searches: true }, refusing(assault));

/** So short an ID may be someone's, so it is only asked about. */
async function expectShortestIdIsRead({ api, methods: [method] }: Server): Promise<void> {
  const reply = await api.post(method === "token" ? "tokenStart" : "srpStart", { accountId: "~", method });
  if (reply.status !== 200) await expectRefusal(reply, "unknown-account", "a start for an ID of one byte");
}

/** Only mail for the suites' own domain has to reach the sink, so none is waited for. */
async function expectDomainsAreAccepted(server: Server): Promise<void> {
  const { login, address: own } = await server.newAccount();
  for (const [form, domain] of Object.entries(LEGAL_DOMAINS)) {
    const address = `${freshName()}@${domain}`;
    const what = `an address with ${form}`;
    const account = server.draftAccount({ mailbox: server.newMailbox(address) });
    await expectSuccess(server.api.post("create", account.createRequest), what);
    await account.logIn(`a login with ${what}`);
    await login.call("addAddress", { address, recovery: false }, what);
    await login.call("markAddress", { address, recovery: true }, what);
    const listed = (await account.addresses(login)).map((entry) => entry.address).filter((each) => each !== own);
    ensure(listed.join() === address, `The list does not hold ${what} as it was sent.`, { seen: show(listed) });
    await login.call("removeAddress", { address }, what);
    forbidStrayMail(server, address);
  }
  for (const address of UNMAILED_ADDRESSES) {
    const what = `a remove of ${show(address)}, which is legal and not the account's`;
    await expectRefusal(login.send("removeAddress", { address }), "unknown-address", what);
  }
}

export const textChecks = [
  refuses("refuses-unnormalized-ids", "TEXT-2", { rules: RULES.wireForm, field: "accountId" }),
  refuses("refuses-unnormalized-addresses", "TEXT-2", { rules: RULES.wireForm, field: "address" }),
  refuses("refuses-forbidden-code-points", "TEXT-2", { rules: RULES.forbidden }),
  refuses("limits-length-in-bytes", "TEXT-2", { rules: RULES.length }, "Count the bytes of UTF-8, not characters."),
  refuses("refuses-malformed-addresses", "TEXT-8", { rules: RULES.grammar, field: "address" }),
  refuses("refuses-malformed-address-as-id", "TEXT-8", { rules: RULES.grammar, field: "accountId" }),

  check(
    "server/text/accepts-any-username",
    {
      covers: ["TEXT-3"],
      hint: "Store the ID as UTF-8 of up to 255 bytes, and add no rule of your own.",
      searches: true,
    },
    async (server) => {
      for (const [form, make] of Object.entries(legalUsernames())) {
        await auditedTour(server, sendHonestly, `an account ID with ${form}`, { accountId: make(freshName()) });
      }
      await expectShortestIdIsRead(server);
    },
  ),
  check(
    "server/text/accepts-any-address",
    {
      covers: ["TEXT-3", "MAIL-2"],
      hint: "Accept all that spec/text.md#addresses allows, and send with SMTPUTF8.",
      searches: true,
    },
    async (server) => {
      for (const [form, make] of Object.entries(legalAddresses())) {
        const itinerary = { mailbox: server.newMailbox(make(freshName())), secondAddress: make(freshName()) };
        await auditedTour(server, sendHonestly, `an address with ${form}`, itinerary);
      }
      await expectDomainsAreAccepted(server);
    },
  ),

  optionalAddressCheck,
  ...lookAlikeChecks,
];
