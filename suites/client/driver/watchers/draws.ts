import { fromHex, toHex } from "../../../../src/crypto/bytes.js";
import { unwrap, wrapFormOf } from "../../../../src/crypto/wrap.js";
import type { Credentials } from "../../../../src/protocol/messages.js";
import type { Call } from "../call.js";
import { keysFor } from "../records.js";
import type { WatchedOp } from "./watcher.js";

/** What a client draws. `A` stands for a. */
export const DRAWN = {
  IV: { id: "iv", what: "IV", requirement: "WRAP-6" },
  SUK: { id: "suk", what: "new SUK", requirement: "WRAP-6" },
  RUK: { id: "ruk", what: "RUK", requirement: "WRAP-6" },
  s: { id: "salt", what: "SRP salt", requirement: "SRP-14" },
  A: { id: "ephemeral", what: "A", requirement: "SRP-14" },
  nonce: { id: "site-data-nonce", what: "nonce for site data", requirement: "DATA-3" },
} as const;

export type DrawnKind = keyof typeof DRAWN;

export const DRAW_ANEW =
  "Draw every byte from the platform's cryptographic generator, each time: no constant, counter or cache.";

/** The random values of one request or result, in hex. */
export interface Draws {
  readonly values: Partial<Record<DrawnKind, string>>;
  /** The same for a request that is only sent again. */
  readonly sentAs?: string;
  readonly call?: Call;
  readonly record?: Credentials;
}

export const drawsInRecord = ({ WSUK, srp }: Credentials): Draws["values"] => ({ IV: WSUK.slice(2, 34), s: srp?.s });

/** A costly stretch is made only for a KDF that the suite asked for. */
async function sukIn({ kdf, WSUK }: Credentials, { claim, settings }: WatchedOp): Promise<string | undefined> {
  const form = wrapFormOf(fromHex(WSUK));
  if (!claim || !form || kdf !== settings.kdf) return undefined;
  return unwrap(await keysFor(claim, kdf), fromHex(WSUK), form).then(toHex, () => undefined);
}

async function drawsInCall(call: Call, op: WatchedOp): Promise<Draws[]> {
  const finish = call.messageIfTo("srpFinish");
  if (finish) return [{ values: { A: finish.A }, sentAs: finish.handshakeId, call }];
  const [create, staging] = [call.messageIfTo("create"), call.messageIfTo("stageReset")];
  const founding = create ?? staging;
  const record = (founding ?? call.messageIfTo("changePassword"))?.credentials;
  if (!record) return [];
  const values = { ...drawsInRecord(record), RUK: create?.RUK, SUK: founding && (await sukIn(record, op)) };
  return [
    { values, sentAs: JSON.stringify([call.route, founding?.accountId, record.WSUK, record.srp?.v]), call, record },
  ];
}

export async function drawsIn(op: WatchedOp): Promise<Draws[]> {
  const draws: Draws[] = [];
  for (const call of op.calls) draws.push(...(await drawsInCall(call, op)));
  const { ciphertext } = (op.reply.result ?? {}) as { ciphertext?: string };
  if (op.op === "encrypt" && ciphertext) draws.push({ values: { nonce: ciphertext.toLowerCase().slice(20, 44) } });
  return draws;
}

export const valuesOf = ({ values }: Pick<Draws, "values">): [DrawnKind, string][] =>
  Object.entries(values).filter(([, value]) => value) as [DrawnKind, string][];
