import type { Category } from "../../../src/crypto/domain-keys.js";
import type { Result } from "./device.js";

/** A password as typed or, with the KDF `external`, C in hex. */
export type Secret = { readonly password: string } | { readonly C: string };
/** What `login` takes. */
export type Claim = { readonly accountId: string } & Secret;

export type UserKeys = Result<"keys">;

/** Which of a user's keys a site asks for. */
export interface Place {
  readonly category: Category;
  readonly email: string;
  readonly origin: string;
}

/** What a site has stored. */
export interface Note {
  readonly stored: Place & { readonly ciphertext: string };
  readonly data: string;
}
