export type { Category } from "../crypto/domain-keys.js";
export { KeywrapError } from "../crypto/errors.js";
export { createClient } from "./checked.js";
export type { Client, StagedReset } from "./client.js";
export { ServerError } from "./errors.js";
export type { Login } from "./login.js";
export type { ClientOptions } from "./options.js";
export type { Secret } from "./records.js";
export type { AskConsent, Site } from "./site.js";
