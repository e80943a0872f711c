import { ensure, Skip, setUp } from "../../../src/harness/base/outcomes.js";
import type { WireRequest } from "../../../src/harness/network/wire.js";
import type { Account, Driver } from "../driver/driver.js";
import { answersOf, decodedBytes, type OpaqueField, opaqueIn, requestsOf } from "../driver/shapes/messages.js";
import { type Turn, take } from "../driver/takes.js";
import { type Answered, answerTo } from "./lies/lie.js";
import { learnYes } from "./likeness.js";

const LEAST_PROOF_BYTES = 16;

/** What a login with the right password has, and one with a wrong password has not. */
export interface Proof {
  readonly honest: readonly Turn[];
  /** The first request that only the right password gets a yes to. */
  readonly turn: Answered;
  /** Its values that the client made, and that are not the same with a wrong password. */
  readonly fields: readonly OpaqueField<WireRequest>[];
  /** Whether someone without the password sends or is told these bytes. */
  isPublic(bytes: Buffer): boolean;
}

export async function findProof(system: Driver, account: Account): Promise<Proof> {
  const { line } = system;
  const wrong = await take(line, () => system.tryLogin({ ...account, password: system.newPassword() }));
  await setUp("have a wrong password refused", async () => ensure(wrong.result.refusal, "It logs in."));
  const { turns: honest } = await take(line, () => setUp("log in", () => system.login(account)));
  const seenWithout = decodedBytes([...requestsOf(wrong.turns), ...answersOf(wrong.turns)]);
  const isPublic = (bytes: Buffer) => seenWithout.includes(bytes);

  for (const [at, turn] of honest.entries()) {
    const [{ response }, without] = [turn, answerTo(wrong.turns, turn)];
    const told = decodedBytes(answersOf(honest.slice(0, at)));
    const fields = opaqueIn(turn.request).filter(
      ({ bytes }) => bytes.length >= LEAST_PROOF_BYTES && !isPublic(bytes) && !told.includes(bytes),
    );
    // A WebSocket's answer is an exchange of its own, so a message that it sends never gets a yes.
    if (response && fields.length > 0 && (!without || learnYes(response, without))) {
      return { honest, turn: { ...turn, response }, fields, isPublic };
    }
  }
  throw new Skip("feature", "No request of a login can be told to carry its proof.");
}
