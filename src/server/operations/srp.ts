import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { fromHex, randomBytes, toHex, toInteger, utf8 } from "../../crypto/bytes.js";
import { platform } from "../../crypto/platform/index.js";
import {
  type Agreement,
  EPHEMERAL_BYTES,
  GROUP_BYTES,
  N,
  PAD,
  type SrpMethod,
  serverAgreement,
  serverPublic,
} from "../../crypto/srp.js";
import type { Identity } from "../../crypto/text.js";
import type {
  SrpFinishRequest,
  SrpFinishResponse,
  SrpStartRequest,
  SrpStartResponse,
} from "../../protocol/messages.js";
import { ProblemError } from "../../protocol/problems.js";
import type { Clock } from "../clock.js";
import { ExpiringTable } from "../expiring-table.js";
import type { Input } from "../input.js";
import type { Logins } from "../logins.js";
import type { Rates } from "../rates.js";
import type { Secrets } from "../secrets.js";
import type { Settings } from "../settings.js";
import type { Binding } from "../store/accounts.js";
import type { Store } from "../store/index.js";

export interface Handshake {
  readonly accountId: Identity;
  /** A decoy has none. */
  readonly binding?: Binding;
  readonly s: Uint8Array;
  readonly v: bigint;
  readonly b: bigint;
  readonly B: bigint;
}

interface Needs {
  readonly settings: Settings;
  readonly secrets: Pick<Secrets, "decoySecret">;
  readonly clock: Clock;
  readonly store: Pick<Store, "accounts">;
  readonly rates: Pick<Rates, "failedLogins">;
  readonly input: Input;
  readonly logins: Logins;
}

/** See spec/srp.md#the-handshake. A decoy takes the same steps as a real handshake. */
export class SrpOperations {
  readonly handshakes: ExpiringTable<Handshake>;

  constructor(private readonly needs: Needs) {
    const { discovery, quotas } = needs.settings;
    const limits = { seconds: discovery.lifetimes.handshakeSeconds, total: quotas.openHandshakes };
    const what = "open handshakes";
    this.handshakes = new ExpiringTable({ what, ...limits, perAccount: quotas.keptPerAccount }, needs.clock);
  }

  decoySalt(accountId: string): Uint8Array {
    return hmac(sha256, this.needs.secrets.decoySecret, utf8(accountId));
  }

  ephemeral(method: SrpMethod, v: bigint): Pick<Handshake, "b" | "B"> {
    const b = toInteger(randomBytes(EPHEMERAL_BYTES));
    return { b, B: serverPublic(method, v, b) };
  }

  start(request: SrpStartRequest): SrpStartResponse {
    const { input, store } = this.needs;
    const accountId = input.accountId(request.accountId);
    input.requireOffered("methods", request.method);
    this.handshakes.admit();

    const account = store.accounts.byId(accountId);
    const record = account?.credentials.srp;
    const s = record ? fromHex(record.s) : this.decoySalt(accountId);
    const v = record ? toInteger(fromHex(record.v)) : toInteger(randomBytes(GROUP_BYTES)) % N;
    const { b, B } = this.ephemeral(request.method, v);
    const binding = record && { accountId, instance: account.instance, generation: account.generation };
    const handshakeId = this.handshakes.add({ accountId, binding, s, v, b, B });
    return { handshakeId, s: toHex(s), B: toHex(PAD(B)), kdf: record ? account.credentials.kdf : "standard" };
  }

  /** A 429 has to leave the handshake unspent. */
  spend(handshakeId: string): Handshake {
    const handshake = this.handshakes.get(handshakeId);
    if (!handshake) throw new ProblemError("invalid-handshake");
    this.needs.rates.failedLogins.admit(handshake.accountId);
    this.needs.logins.table.admit();
    this.handshakes.delete(handshakeId);
    return handshake;
  }

  agree({ accountId, s, v, b, B }: Handshake, A: bigint): Agreement {
    if (A === 0n || A >= N) throw new ProblemError("invalid-request", "A must lie between 1 and N − 1");
    return serverAgreement({ I: accountId, s, A, B }, { b, v });
  }

  isProved({ M1 }: Agreement, proof: string): boolean {
    return platform.equal(M1, fromHex(proof));
  }

  finish({ handshakeId, A, M1 }: SrpFinishRequest): SrpFinishResponse {
    const { store, logins, rates } = this.needs;
    const handshake = this.spend(handshakeId);
    const agreement = this.agree(handshake, toInteger(fromHex(A)));
    const account = handshake.binding && store.accounts.current(handshake.binding);
    if (!this.isProved(agreement, M1) || !account) {
      rates.failedLogins.spend(handshake.accountId);
      throw new ProblemError("invalid-proof");
    }
    return { loginId: logins.open(account, agreement.K), M2: toHex(agreement.M2) };
  }
}
