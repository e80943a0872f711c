import { H, PAD, type SrpMethod } from "../../../../src/crypto/srp.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { findEncoded } from "../../../../src/harness/search/encodings.js";
import { deriveChannelKeys } from "../../../../src/protocol/channel.js";
import { wholeAnswer } from "../../../shared/secrets/whole-answer.js";
import { expectRefusal, type Reply } from "../../driver/reply.js";
import type { Account, Server } from "../../driver/server.js";

/** Enough to test passwords with, and too long to turn up by chance. */
const PART_BYTES = 8;
/** A field that changes at random passes for a leak once in at most 4 tries, so in all of these once in 4 billion. */
const CONFIRMATIONS = 16;

/** Sends a wrong M1, and looks for all or either end of each value that follows from S. */
async function refusalOf(account: Account, method: SrpMethod, isNear: boolean, isRepeated: boolean): Promise<Reply> {
  const handshake = await account.startHandshake(method);
  const { A, S, K, M1, M2 } = handshake.prove(account.password);
  const wrong = M1.map((byte, index) => (isNear && index < M1.length - 1 ? byte : byte ^ 0xff));
  const first = await expectRefusal(handshake.finish({ A, M1: wrong }), "invalid-proof", "a wrong M1");
  const replies = isRepeated ? [first, await handshake.finish({ A, M1: wrong })] : [first];
  const answers = Buffer.concat(replies.map(wholeAnswer));
  const secrets = {
    S: PAD(S),
    K,
    "H(K)": H(K),
    // An answer may quote the request, and with it most of the right M1.
    ...(!isNear && { "the expected M1": M1 }),
    "H(M1)": H(M1),
    M2,
    "an M2 over the wrong M1": H(PAD(A), wrong, K),
    ...deriveChannelKeys(K),
  };
  for (const [name, secret] of Object.entries(secrets)) {
    const parts = [secret, secret.subarray(0, PART_BYTES), secret.subarray(-PART_BYTES)];
    ensure(
      !parts.some((part) => findEncoded(answers, part)),
      `The refusal of a wrong M1 holds ${name}, or part of it.`,
    );
  }
  return first;
}

const fieldsOf = ({ value, headers }: Reply): Map<string, string> =>
  new Map([
    ...Object.entries(Object(value)).map(([name, inner]) => [`the field ${name}`, JSON.stringify(inner)] as const),
    ...Object.entries(headers).map(([name, inner]) => [`the header ${name}`, String(inner)] as const),
  ]);

/** What is alike for two proofs that are wrong in every byte, and not for one between them that is nearly right. */
async function tellsOfNearness(server: Server, method: SrpMethod, isStaggered = false): Promise<string[]> {
  const account = await server.newAccount({ method });
  async function attempt(isNear: boolean, isRepeated = false): Promise<Map<string, string>> {
    // Shifts whatever takes turns, such as the name of the machine that answers.
    for (let extra = isStaggered ? server.random.below(4) : 0; extra > 0; extra--)
      await server.api.post("srpFinish", {});
    return fieldsOf(await refusalOf(account, method, isNear, isRepeated));
  }
  const [before, near, after] = [await attempt(false), await attempt(true), await attempt(false, true)];
  return [...new Set([...before.keys(), ...near.keys()])].filter(
    (name) => before.get(name) === after.get(name) && before.get(name) !== near.get(name),
  );
}

export async function expectNothingOfS(server: Server, method: SrpMethod): Promise<void> {
  let tells = await tellsOfNearness(server, method);
  for (let turn = 1; turn < CONFIRMATIONS && tells.length > 0; turn++) {
    const again = await tellsOfNearness(server, method, true);
    tells = tells.filter((name) => again.includes(name));
  }
  ensure(tells.length === 0, `In the refusal of a wrong M1, ${tells[0]} tells how much of it was right.`);
}
