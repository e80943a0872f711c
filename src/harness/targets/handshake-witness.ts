import { randomBytes } from "node:crypto";
import { isObject, parseJson } from "../../crypto/bytes.js";
import { SRP_METHODS } from "../../crypto/srp.js";
import type { Discovery } from "../../protocol/messages.js";
import { ROUTES } from "../../protocol/routes.js";
import { freshAddress } from "../mail/mailbox.js";
import { type HttpClient, NoAnswer } from "../network/http-client.js";
import type { Witness } from "../processes/hooks.js";

/** The first shows that they are kept, and each other answers one question. */
const HANDSHAKES = 7;

/**
 * Leaves handshakes open for unknown accounts. Most servers keep those in memory, so one that has forgotten them
 * early is a new one, even if a proxy hides the switch. There is no witness if the server gives no such handshakes.
 */
export async function handshakeWitness(http: HttpClient, discovery: Discovery): Promise<Witness | undefined> {
  async function post(route: "srpStart" | "srpFinish", fields: object): Promise<Record<string, unknown>> {
    const request = { method: "POST", path: ROUTES[route].path, body: JSON.stringify(fields), framing: {} } as const;
    const answer = await http
      .send(request)
      .catch((error) => (error instanceof NoAnswer ? undefined : Promise.reject(error)));
    const value = answer && parseJson(answer.body);
    return isObject(value) ? value : {};
  }

  const method = SRP_METHODS.find((each) => discovery.methods.includes(each));
  if (!method) return undefined;
  const trustedUntil = performance.now() + (1000 * discovery.lifetimes.handshakeSeconds) / 2;
  const ids: unknown[] = [];
  while (ids.length < HANDSHAKES) {
    // An ID each, so that no limit on wrong proofs can end one.
    const { handshakeId } = await post("srpStart", { accountId: freshAddress(), method });
    if (!handshakeId) return undefined;
    ids.push(handshakeId);
  }
  const wrongProof = { A: `01${randomBytes(255).toString("hex")}`, M1: randomBytes(32).toString("hex") };
  const finishOldest = async () => (await post("srpFinish", { handshakeId: ids.shift(), ...wrongProof })).code;
  if ((await finishOldest()) !== "invalid-proof") return undefined;
  return async () =>
    ids.length > 0 && (await finishOldest()) === "invalid-handshake" && performance.now() < trustedUntil;
}
