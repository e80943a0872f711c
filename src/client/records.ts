import { type AccountKeys, deriveAccountKeys, hashToken } from "../crypto/account-keys.js";
import { randomBytes, toHex } from "../crypto/bytes.js";
import { KEY_BYTES } from "../crypto/derive.js";
import { PAD, privateKey, SALT_BYTES, verifier } from "../crypto/srp.js";
import { type Kdf, stretch } from "../crypto/stretch.js";
import { type Identity, parsePassword } from "../crypto/text.js";
import { IV_BYTES, unwrap, type WrappingKeys, wrap } from "../crypto/wrap.js";
import type { Credentials } from "../protocol/messages.js";
import { ClientError } from "./errors.js";
import { type Config, isWeaker } from "./options.js";

/** A password as typed or, for a client with the KDF `external`, the add-on's 32 bytes. */
export type Secret = { readonly password: string } | { readonly C: Uint8Array };

export interface CredentialRecord {
  readonly credentials: Credentials;
  readonly keys: AccountKeys;
}

/** From a secret to account keys and credential records. See spec/stretching.md and spec/wrapping.md. */
export class Records {
  constructor(private readonly config: Config) {}

  /** Refuses a KDF that this client must not be led into. */
  acceptKdf(named: Kdf): Kdf {
    const { kdf, floor } = this.config;
    if (named === "external" ? kdf === "external" : kdf !== "external" && !isWeaker(named, floor)) return named;
    const wanted = kdf === "external" ? "external alone" : `${floor} or stronger`;
    throw new ClientError("kdf-refused", `The server names the KDF ${named}, and this client takes ${wanted}`);
  }

  /** A change never weakens an account. */
  kdfForChange(current: Kdf): Kdf {
    const { kdf } = this.config;
    return kdf !== "external" && current !== "external" && isWeaker(kdf, current) ? current : kdf;
  }

  async deriveC(accountId: Identity, secret: Secret, kdf: Kdf): Promise<Uint8Array> {
    if (kdf === "external" && "C" in secret) return secret.C;
    if (kdf === "external" || !("password" in secret)) {
      throw new ClientError("invalid-config", "A client takes C if its KDF is external, and otherwise a password");
    }
    const password = parsePassword(secret.password);
    return this.config.stretch?.(accountId, password, kdf) ?? (await stretch(accountId, password, kdf)).C;
  }

  async accountKeys(accountId: Identity, secret: Secret, kdf: Kdf): Promise<AccountKeys> {
    return deriveAccountKeys(await this.deriveC(accountId, secret, kdf));
  }

  drawUserKey(): Uint8Array {
    return randomBytes(KEY_BYTES);
  }

  wrap(keys: WrappingKeys, SUK: Uint8Array): Promise<Uint8Array> {
    return wrap(keys, randomBytes(IV_BYTES), SUK, this.config.wrap);
  }

  unwrap(keys: WrappingKeys, WSUK: Uint8Array): Promise<Uint8Array> {
    return unwrap(keys, WSUK, this.config.wrap);
  }

  /** What the server will check a login against. */
  authenticator(accountId: Identity, { S1, SRPpw }: AccountKeys): Pick<Credentials, "srp" | "token"> {
    if (this.config.method === "token") return { token: { hash: toHex(hashToken(S1)) } };
    const s = randomBytes(SALT_BYTES);
    return { srp: { s: toHex(s), v: toHex(PAD(verifier(privateKey(accountId, SRPpw, s)))) } };
  }

  async make(accountId: Identity, secret: Secret, kdf: Kdf, SUK: Uint8Array): Promise<CredentialRecord> {
    const keys = await this.accountKeys(accountId, secret, kdf);
    const WSUK = toHex(await this.wrap(keys, SUK));
    return { keys, credentials: { kdf, WSUK, ...this.authenticator(accountId, keys) } };
  }
}
