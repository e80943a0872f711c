import { randomBytes, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { H } from "../../../../src/crypto/srp.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { onRestart, refuse, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const LATER_SECRET = randomBytes(32);

const salting =
  (salt: (accountId: string) => Uint8Array) =>
  ({ srp }: Parts) =>
    wrapPart(srp, "decoySalt", () => salt);

/** The server that spec/accounts.md#unknown-accounts allows and advises against. */
export function tellUnknownAccounts({ input, reset, srp, store, token }: Parts): void {
  const requireRecord = (accountId: string, kind: "srp" | "token") =>
    store.accounts.byId(input.accountId(accountId))?.credentials[kind] ?? refuse("unknown-account");
  wrapPart(srp, "start", (start) => (request) => requireRecord(request.accountId, "srp") && start(request));
  wrapPart(token, "start", (start) => (request) => requireRecord(request.accountId, "token") && start(request));
  wrapPart(token, "finish", (finish) => (request) => requireRecord(request.accountId, "token") && finish(request));
  wrapPart(reset, "recoverable", (recoverable) => (accountId, address) => {
    return recoverable(accountId, address) ?? refuse("unknown-account");
  });
}

export const decoyFaults: Fault[] = [
  {
    id: "decoy/none",
    fault: "It answers unknown-account wherever a decoy should be.",
    breaks: ["DECOY-1", "DECOY-3"],
    tls: true,
    alter: tellUnknownAccounts,
  },
  {
    id: "decoy/has-no-handshake",
    fault: "It stores no handshake for a decoy, so the finish gives it away with invalid-handshake.",
    breaks: ["DECOY-1"],
    alter: ({ srp }) =>
      wrapPart(
        srp.handshakes,
        "add",
        (add) => (handshake) => (handshake.binding ? add(handshake) : toHex(randomBytes(16))),
      ),
  },
  {
    id: "decoy/keeps-fewer-handshakes",
    fault: "An unknown ID keeps 8 open handshakes, and an account keeps more.",
    breaks: ["DECOY-1"],
    alter: ({ srp: { handshakes } }) =>
      wrapPart(handshakes, "add", (add) => (handshake) => {
        return whileReplaced(handshakes.limits, handshake.binding ? {} : { perAccount: 8 }, () => add(handshake));
      }),
  },
  {
    id: "srp/ended-handshake-is-judged-first",
    fault: "Whether a handshake was ended is looked at only once M1 was found right, and then it is invalid-handshake.",
    breaks: ["SRP-16"],
    alter: ({ srp, store }) =>
      wrapPart(srp, "finish", (finish) => (request) => {
        const handshake = srp.handshakes.get(request.handshakeId);
        const isEnded = handshake?.binding && !store.accounts.current(handshake.binding);
        const isRight = isEnded && srp.isProved(srp.agree(handshake, BigInt(`0x${request.A}`)), request.M1);
        return isRight ? refuse("invalid-handshake") : finish(request);
      }),
  },
  {
    id: "decoy/first-secret-is-not-stored",
    fault: "The secret behind decoy salts is stored only from the second start on.",
    breaks: ["DECOY-2"],
    alter: onRestart(salting((accountId) => H(LATER_SECRET, utf8(accountId)))),
  },
  {
    id: "decoy/salt-is-random",
    fault: "A decoy s is new with each start.",
    breaks: ["DECOY-2"],
    alter: salting(() => randomBytes(32)),
  },
  {
    id: "decoy/salt-is-a-plain-hash",
    fault: "A decoy s is the SHA-256 of the ID, which anyone can compute.",
    breaks: ["DECOY-2"],
    alter: salting((accountId) => H(utf8(accountId))),
  },
  {
    id: "decoy/one-salt-for-all",
    fault: "All unknown IDs share one dummy record.",
    breaks: ["DECOY-2"],
    alter: ({ srp }) => wrapPart(srp, "decoySalt", (decoySalt) => () => decoySalt("dummy")),
  },
  {
    id: "decoy/secret-is-drawn-at-start-up",
    fault: "The secret behind decoy salts is new with each restart.",
    breaks: ["DECOY-2"],
    alter(parts) {
      const secret = randomBytes(32);
      salting((accountId) => H(secret, utf8(accountId)))(parts);
    },
  },
  {
    id: "decoy/staging-secret-is-fixed",
    fault: "A staging that sends no mail is answered with a secret of zeros.",
    breaks: ["DECOY-3"],
    alter: ({ reset }) =>
      wrapPart(reset, "stage", (stage) => async (request) => {
        const staged = await stage(request);
        return reset.recoverable(request.accountId, request.address) ? staged : { secret: "00".repeat(32) };
      }),
  },
];
