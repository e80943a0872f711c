import { hashToken } from "../../../src/crypto/account-keys.js";
import { toHex } from "../../../src/crypto/bytes.js";
import { PAD, SALT_BYTES, verifier } from "../../../src/crypto/srp.js";
import type { Kdf } from "../../../src/crypto/stretch.js";
import type { WrapForm } from "../../../src/crypto/wrap.js";
import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import type { Credentials } from "../../../src/protocol/messages.js";
import type { Method } from "../../../src/protocol/routes.js";

/** What stands in for a password. A server sees nothing of how x, S1 and WSUK were derived, so they are just drawn. */
export interface Password {
  readonly method: Method;
  readonly credentials: Credentials;
  readonly s: Uint8Array;
  readonly x: bigint;
  readonly v: bigint;
  readonly S1: Uint8Array;
}

export interface PasswordOptions {
  readonly method?: Method;
  readonly kdf?: Kdf;
  readonly wrap?: WrapForm;
  readonly s?: Uint8Array;
  readonly x?: bigint;
}

/** Half of a real x, which halves the cost of the searches for leading zeros. */
export const X_BYTES = 16;

export function drawPassword(random: SeededRandom, options: PasswordOptions & { method: Method }): Password {
  const { method, kdf = "standard", wrap, s = random.bytes(SALT_BYTES), x = random.integer(X_BYTES) } = options;
  const WSUK = wrap === "bare" ? `02${random.hex(48)}` : `01${random.hex(80)}`;
  const S1 = random.bytes(32);
  const v = method === "token" ? 0n : verifier(x);
  const record =
    method === "token" ? { token: { hash: toHex(hashToken(S1)) } } : { srp: { s: toHex(s), v: toHex(PAD(v)) } };
  return { method, credentials: { kdf, WSUK, ...record }, s, x, v, S1 };
}
