import { hashToken } from "../../crypto/account-keys.js";
import { fromHex, randomBytes, toHex } from "../../crypto/bytes.js";
import { KEY_BYTES } from "../../crypto/derive.js";
import { platform } from "../../crypto/platform/index.js";
import type {
  Credentials,
  TokenFinishRequest,
  TokenFinishResponse,
  TokenStartRequest,
  TokenStartResponse,
} from "../../protocol/messages.js";
import { ProblemError } from "../../protocol/problems.js";
import type { Input } from "../input.js";
import type { Logins } from "../logins.js";
import type { Rates } from "../rates.js";
import type { Store } from "../store/index.js";

interface Needs {
  readonly store: Pick<Store, "accounts">;
  readonly rates: Pick<Rates, "failedLogins">;
  readonly input: Input;
  readonly logins: Logins;
}

/** See spec/token.md. */
export class TokenOperations {
  constructor(private readonly needs: Needs) {}

  start(request: TokenStartRequest): TokenStartResponse {
    const { input, store } = this.needs;
    input.requireOffered("methods", "token");
    const credentials = store.accounts.byId(input.accountId(request.accountId))?.credentials;
    return { kdf: credentials?.token ? credentials.kdf : "standard" };
  }

  isProved(credentials: Credentials | undefined, S1: string): boolean {
    return platform.equal(hashToken(fromHex(S1)), fromHex(credentials?.token?.hash ?? ""));
  }

  drawKey(): Uint8Array {
    return randomBytes(KEY_BYTES);
  }

  finish(request: TokenFinishRequest): TokenFinishResponse {
    const { input, store, logins, rates } = this.needs;
    input.requireOffered("methods", "token");
    const accountId = input.accountId(request.accountId);
    rates.failedLogins.admit(accountId);
    logins.table.admit();
    const account = store.accounts.byId(accountId);
    if (!this.isProved(account?.credentials, request.S1) || !account) {
      rates.failedLogins.spend(accountId);
      throw new ProblemError("invalid-proof");
    }
    const K = this.drawKey();
    return { loginId: logins.open(account, K), K: toHex(K) };
  }
}
