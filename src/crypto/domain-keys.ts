import { requireLength } from "./bytes.js";
import { derive, KEY_BYTES } from "./derive.js";
import { requireOneOf } from "./errors.js";
import type { Origin } from "./origin.js";
import type { Identity } from "./text.js";

export const CATEGORIES = ["secure", "recoverable"] as const;
export type Category = (typeof CATEGORIES)[number];

/** SUK or RUK. */
export interface UserKey {
  readonly category: Category;
  readonly userKey: Uint8Array;
}

/** SDK or RDK. */
export interface DomainKey {
  readonly category: Category;
  readonly domainKey: Uint8Array;
}

const LABELS = { secure: "SDK:", recoverable: "RDK:" } as const;

/** SDK or RDK for one (email, origin) pair. See spec/domain-keys.md. */
export function deriveDomainKey({ category, userKey }: UserKey, email: Identity, origin: Origin): DomainKey {
  requireOneOf("The category", category, LABELS);
  requireLength("The user key", userKey, KEY_BYTES);
  return { category, domainKey: derive(userKey, LABELS[category] + email, { salt: origin }) };
}
