import { setUp } from "../../../src/harness/base/outcomes.js";
import { holdsCode } from "../../../src/harness/mail/mailbox.js";
import { DISCOVERY_PATH } from "../../../src/protocol/routes.js";
import { Ledger } from "../cases/secrets/ledger.js";
import { noteOnSilence } from "../cases/secrets/silence.js";
import { expectSuccess } from "../driver/reply.js";
import { serverCheck as check } from "../driver/server.js";

/** For good, and then for now. */
const SMTP_REFUSALS = [550, 451];

export const refusedMailIsNotPrinted = check(
  "server/output/holds-no-refused-mail",
  { covers: ["STORE-6"], hint: "When the relay fails, log its answer and not the mail.", exclusive: true },
  async (server) => {
    const output = server.needHook("output");
    const ledger = new Ledger();
    for (const refusal of SMTP_REFUSALS) {
      const { address, createRequest, mailbox } = server.draftAccount();
      server.target.deployment.sink.refuseOnce(address, refusal, holdsCode);
      const reply = await server.api.post("create", createRequest);
      const code = await setUp("have a mail refused", async () => {
        if (reply.status < 500) await expectSuccess(reply, "a correct create");
        return mailbox.nextCode("verify");
      });
      ledger.add("verify code", `the code of a mail that the relay refused with ${refusal}`, code);
    }
    // The server prints once it has read the refusal, and a restart flushes what it has buffered.
    await server.api.get(DISCOVERY_PATH, "Discovery");
    await server.target.hooks.restart?.();
    const printed = await output();
    await ledger.expectNoneInOutput(printed);
    return noteOnSilence(printed);
  },
);
