import { fromHex, randomBytes, toHex, toInteger } from "../../../../src/crypto/bytes.js";
import { KEY_BYTES } from "../../../../src/crypto/derive.js";
import {
  type Agreement,
  clientAgreement,
  clientPublic,
  EPHEMERAL_BYTES,
  N,
  privateKey,
  proofs,
} from "../../../../src/crypto/srp.js";
import { parseAccountId } from "../../../../src/crypto/text.js";
import { encodedValues } from "../../../../src/harness/search/encodings.js";
import type { SrpStartResponse } from "../../../../src/protocol/messages.js";
import type { Owner } from "../../model/steps.js";
import type { Holdings } from "./holdings.js";
import type { Test } from "./oracles.js";

/** Tries to log in with the account ID alone. Gives the tests of a guess that the server's answers allow. */
export async function probe({ scene, loot, ownKeys }: Holdings, who: Owner): Promise<Test[]> {
  const { caller, setting } = scene;
  const I = parseAccountId(scene.accountId(who));
  const { method } = setting;
  if (method === "token") {
    const guesses = [new Uint8Array(KEY_BYTES), ownKeys.S1];
    loot.add(...guesses.map((S1) => ({ use: "S1", value: toHex(S1), who, source: "a made-up S1" }) as const));
    return [];
  }
  const transcriptOf = ({ s, B }: SrpStartResponse, A: bigint) => ({ I, s: fromHex(s), A, B: toInteger(fromHex(B)) });

  for (const A of [0n, N]) {
    const { line } =
      (await caller.handshake(method, I, (start) => ({ A, ...proofs(transcriptOf(start, A), 0n) }))) ?? {};
    if (line) loot.lines.push({ who, line, source: `A = ${A ? "N" : 0} with the proof for S = 0` });
  }

  const a = toInteger(randomBytes(EPHEMERAL_BYTES));
  const A = clientPublic(a);
  let agree: ((SRPpw: Uint8Array) => Agreement) | undefined;
  const outcome = await caller.handshake(method, I, (start) => {
    const transcript = transcriptOf(start, A);
    agree = (SRPpw) => clientAgreement(method, transcript, { a, x: privateKey(I, SRPpw, transcript.s) });
    return { A, ...agree(ownKeys.SRPpw) };
  });
  if (outcome?.line) loot.lines.push({ who, line: outcome.line, source: "a wrong password" });
  const values = outcome ? encodedValues(outcome.answer, KEY_BYTES).map((value) => toHex(value)) : [];
  if (values.length === 0) return [];
  return [
    ({ SRPpw }) => {
      const { K, M1, M2 } = agree?.(SRPpw) ?? {};
      return [K, M1, M2].some((value) => value && values.includes(toHex(value)))
        ? "the answer to a wrong proof"
        : undefined;
    },
  ];
}
