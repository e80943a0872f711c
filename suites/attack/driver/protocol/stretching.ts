import { type PasswordKdf, type Stretched, stretch } from "../../../../src/crypto/stretch.js";
import type { Identity, Password } from "../../../../src/crypto/text.js";

/** Enough for the histories that run at once. */
const KEPT = 256;
const results = new Map<string, Promise<Stretched>>();

/** `stretch`, which remembers its latest results: the owners and the attacker ask for the same ones again and again. */
export function cachedStretch(accountId: Identity, password: Password, kdf: PasswordKdf): Promise<Stretched> {
  const inputs = JSON.stringify([accountId, password, kdf]);
  const result = results.get(inputs) ?? stretch(accountId, password, kdf);
  results.set(inputs, result);
  const [oldest = ""] = results.keys();
  if (results.size > KEPT) results.delete(oldest);
  return result;
}
