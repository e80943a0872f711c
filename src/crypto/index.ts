// The public face of the crypto core, `keywrap-conformance/crypto`. See docs/library.md.
export type { AccountKeys } from "./account-keys.js";
export type { Trust } from "./certificate.js";
export * from "./checked.js";
export type { Category, DomainKey, UserKey } from "./domain-keys.js";
export { KeywrapError } from "./errors.js";
export type { Origin } from "./origin.js";
export type { PublicKey } from "./rsa.js";
export type { PasswordKdf, Stretched } from "./stretch.js";
export type { Address, Identity, Password } from "./text.js";
export type { WrapForm, WrappingKeys } from "./wrap.js";
