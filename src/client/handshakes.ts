import type { AccountKeys } from "../crypto/account-keys.js";
import { fromHex, randomBytes, toHex, toInteger } from "../crypto/bytes.js";
import { platform } from "../crypto/platform/index.js";
import {
  type Agreement,
  clientAgreement,
  clientPublic,
  EPHEMERAL_BYTES,
  PAD,
  privateKey,
  type SrpMethod,
} from "../crypto/srp.js";
import type { Kdf } from "../crypto/stretch.js";
import type { Identity } from "../crypto/text.js";
import type { SrpStartResponse } from "../protocol/messages.js";
import { ClientError } from "./errors.js";
import type { Config } from "./options.js";
import type { Records, Secret } from "./records.js";
import type { Wire } from "./wire.js";

/** What a finished handshake leaves. */
export interface Established {
  readonly accountId: Identity;
  readonly loginId: string;
  readonly K: Uint8Array;
  readonly kdf: Kdf;
  readonly keys: AccountKeys;
}

interface Needs {
  readonly config: Pick<Config, "method">;
  readonly wire: Wire;
  readonly records: Records;
}

/** See spec/srp.md#the-handshake and spec/token.md. */
export class Handshakes {
  constructor(private readonly needs: Needs) {}

  run(accountId: Identity, secret: Secret): Promise<Established> {
    const { method } = this.needs.config;
    return method === "token" ? this.token(accountId, secret) : this.srp(method, accountId, secret);
  }

  drawEphemeral(): bigint {
    return toInteger(randomBytes(EPHEMERAL_BYTES));
  }

  agree(method: SrpMethod, I: Identity, SRPpw: Uint8Array, start: SrpStartResponse): Agreement & { A: bigint } {
    const a = this.drawEphemeral();
    const transcript = { I, s: fromHex(start.s), A: clientPublic(a), B: toInteger(fromHex(start.B)) };
    return { A: transcript.A, ...clientAgreement(method, transcript, { a, x: privateKey(I, SRPpw, transcript.s) }) };
  }

  requireServerProof({ M2 }: Agreement, proof: string): void {
    if (platform.equal(M2, fromHex(proof))) return;
    throw new ClientError("wrong-server-proof", "The server does not hold this account's verifier");
  }

  async srp(method: SrpMethod, accountId: Identity, secret: Secret): Promise<Established> {
    const { wire, records } = this.needs;
    const start = await wire.call("srpStart", { accountId, method });
    const kdf = records.acceptKdf(start.kdf);
    const keys = await records.accountKeys(accountId, secret, kdf);
    const agreement = this.agree(method, accountId, keys.SRPpw, start);
    const proof = { handshakeId: start.handshakeId, A: toHex(PAD(agreement.A)), M1: toHex(agreement.M1) };
    const { loginId, M2 } = await wire.call("srpFinish", proof);
    this.requireServerProof(agreement, M2);
    return { accountId, loginId, K: agreement.K, kdf, keys };
  }

  async token(accountId: Identity, secret: Secret): Promise<Established> {
    const { wire, records } = this.needs;
    const kdf = records.acceptKdf((await wire.call("tokenStart", { accountId })).kdf);
    const keys = await records.accountKeys(accountId, secret, kdf);
    const { loginId, K } = await wire.call("tokenFinish", { accountId, S1: toHex(keys.S1) });
    return { accountId, loginId, K: fromHex(K), kdf, keys };
  }
}
