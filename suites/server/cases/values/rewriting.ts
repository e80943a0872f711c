import { freshAddress, freshName } from "../../../../src/harness/mail/mailbox.js";
import { ROUTES } from "../../../../src/protocol/routes.js";
import type { Writer } from "../../../shared/rules/lawful-bodies.js";
import { RawBody } from "../../driver/api.js";
import type { Reply } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import type { Itinerary, Stop } from "../../driver/tour.js";
import { auditedTour, methodPairs } from "./audited-tour.js";

/** Identities that need escapes and have characters of each length, so that a body which is misread changes them. */
export const delicateIdentities = (server: Server): Itinerary => ({
  accountId: `${freshName()}é用😀/"\\`,
  mailbox: server.newMailbox(`é用😀/${freshAddress()}`),
  secondAddress: `😀用é/${freshAddress()}`,
});

export type Sender = (stop: Stop, write: Writer) => Promise<Reply>;

export const inRequest: Sender = async ({ route, honestBody, send }, write) =>
  send(new RawBody(write(await honestBody(), ROUTES[route].request)));

export const inEnvelope: Sender = async ({ honestBody, send }, write) =>
  send(await honestBody(), { writeEnvelope: (envelope) => write(envelope, "SealedRequest") });

/** Every route does exactly its work, however its body is written. */
export async function expectEachForm(server: Server, send: Sender, forms: Readonly<Record<string, Writer>>) {
  const isEnvelope = send === inEnvelope;
  // An envelope is the same after any login.
  const pairs = methodPairs(server).slice(0, isEnvelope ? 1 : undefined);
  for (const [form, write] of Object.entries(forms)) {
    for (const methods of server.depth > 1 ? pairs : [server.random.pick(pairs)]) {
      const what = `${isEnvelope ? "an envelope" : "a request"} with ${form}`;
      await auditedTour(server, (stop) => send(stop, write), what, { ...delicateIdentities(server), methods });
    }
  }
}
