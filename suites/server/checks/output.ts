import { createPrivateKey } from "node:crypto";
import { parseJson } from "../../../src/crypto/bytes.js";
import { CouldNotRun, ensure } from "../../../src/harness/base/outcomes.js";
import { holdsExponent } from "../cases/secrets/new-values.js";
import { sharedTour } from "../cases/secrets/shared-tour.js";
import { noteOnSilence } from "../cases/secrets/silence.js";
import { serverCheck as check } from "../driver/server.js";

function privateNumbers(printed: string): Record<string, string | undefined> {
  try {
    const { d, p, q } = Object(parseJson(Buffer.from(printed)) ?? createPrivateKey(printed).export({ format: "jwk" }));
    return { d, p, q };
  } catch {
    throw new CouldNotRun("--signing-key printed no private key, as PEM or as a JWK.");
  }
}

export const outputHoldsNoSecret = check(
  "server/output/holds-no-secret",
  {
    covers: ["STORE-6"],
    hint: "Log routes, statuses and error codes, and never a body, a mail, a key or an error that quotes one.",
    exclusive: true,
  },
  async (server) => {
    const output = server.needHook("output");
    const { signingKey, restart } = server.target.hooks;
    // Its restart flushes what the server has buffered.
    const { ledger, outputBefore } = await sharedTour(server);
    for (const [name, number] of Object.entries(signingKey ? privateNumbers(await signingKey()) : {})) {
      if (number)
        ledger.addInPieces("issuer key", `${name} of the issuer's private key`, Buffer.from(number, "base64url"));
    }
    const printed = await output();
    await ledger.expectNoneInOutput(printed);
    ensure(
      !(await holdsExponent(outputBefore, printed, ledger.powersOfB)),
      "The server's output holds the b of a handshake.",
    );
    const unseen = [
      !signingKey && "the issuer's key (--signing-key)",
      !restart && "output still in a buffer (--restart)",
    ];
    const unsearched = unseen.some(Boolean) ? `Not searched: ${unseen.filter(Boolean).join(", ")}.` : undefined;
    return noteOnSilence(printed) ?? unsearched;
  },
);
