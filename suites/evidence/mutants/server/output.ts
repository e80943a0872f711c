import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import type { Fault } from "./fault.js";

const print = ({ logFault }: Parts, text: string): void => logFault(new Error(text));

/** Prints the body, opened if it was sealed, of each request to `route` that gets `status`. */
const printingBodies = (route: string, status: number) => (parts: Parts) =>
  wrapPart(parts.router, "perform", (perform) => async (name, body, loginId) => {
    const answer = await perform(name, body, loginId);
    if (name === route && answer.status === status) print(parts, Buffer.from(body).toString());
    return answer;
  });

const leak = (id: string, fault: string, alter: Fault["alter"], tls = false): Fault => ({
  id: `output/${id}`,
  fault,
  breaks: ["STORE-6"],
  tls,
  alter,
});

export const outputFaults: Fault[] = [
  leak("holds-mails", "It logs the text of each mail.", (parts) =>
    wrapPart(parts.mailer, "send", (send) => (letter) => {
      print(parts, letter.text);
      return send(letter);
    }),
  ),
  leak("holds-refused-commits", "It logs the body of a commit that it refuses.", printingBodies("commitReset", 403)),
  leak("holds-malformed-verifies", "It logs a verify that it cannot parse.", printingBodies("verifyAddress", 400)),
  leak("holds-taken-creates", "It logs a create for an ID that is taken, with RUK.", printingBodies("create", 409)),
  leak("holds-conflicting-changes", "It logs a change that conflicts.", printingBodies("changePassword", 409)),
  leak("holds-wrong-s1", "It logs a token finish that it refuses.", printingBodies("tokenFinish", 401), true),
  leak("holds-replaced-accounts", "It logs the pending account that a create replaces.", (parts) =>
    wrapPart(parts.handlers, "create", (create) => (request, loginId) => {
      const replaced = parts.store.accounts.byId(request.accountId);
      if (replaced?.pendingUntil) print(parts, JSON.stringify(replaced));
      return create(request, loginId);
    }),
  ),
  leak("holds-expired-stagings", "It logs a staging that is committed too late, with its record.", (parts) =>
    wrapPart(parts.codes, "matches", (matches) => (stored, code) => {
      if (stored.expires <= parts.clock.now()) print(parts, JSON.stringify(stored));
      return matches(stored, code);
    }),
  ),
  leak("holds-b", "It logs b, in decimal, with each start.", (parts) =>
    wrapPart(parts.srp.handshakes, "add", (add) => (handshake) => {
      print(parts, `b=${handshake.b}`);
      return add(handshake);
    }),
  ),
  leak("holds-k-of-wrong-proofs", "After a wrong M1 it logs the K that it expected, as signed bytes.", (parts) =>
    wrapPart(parts.srp, "isProved", (isProved) => (agreement, proof) => {
      if (!isProved(agreement, proof)) print(parts, `[${new Int8Array(agreement.K).join(", ")}]`);
      return isProved(agreement, proof);
    }),
  ),
  leak("holds-codes-in-a-buffer", "It logs codes to a buffer, which is flushed when it stops.", (parts) => {
    const buffered: string[] = [];
    wrapPart(parts.codes, "compose", (compose) => (purpose, to, code) => {
      buffered.push(code);
      return compose(purpose, to, code);
    });
    wrapPart(parts.mailer, "close", (close) => () => {
      print(parts, buffered.join("\n"));
      close();
    });
  }),
  leak("holds-refused-mail", "When the relay refuses a mail, it logs the whole mail.", (parts) =>
    wrapPart(parts.mailer, "send", (send) => async (letter) => {
      await send(letter).catch((error: unknown) => {
        print(parts, letter.text);
        throw error;
      });
    }),
  ),
];
