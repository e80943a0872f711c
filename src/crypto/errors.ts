import { isOrdinaryObject, mismatch } from "./arguments/kinds.js";

/** Why a function of the crypto core refused its input. */
export type CryptoErrorCode =
  | "invalid-text"
  | "invalid-address"
  | "invalid-origin"
  | "invalid-argument"
  | "invalid-length"
  | "invalid-wrap"
  | "invalid-srp-value"
  | "invalid-site-data"
  | "wrong-key"
  | "tampered"
  | "invalid-public-key"
  | "invalid-certificate"
  | "invalid-assertion";

function requireErrorArguments(code: unknown, message: unknown, options: unknown = {}): void {
  const refuse = (...fault: Parameters<typeof mismatch>) => new CryptoError("invalid-argument", mismatch(...fault));
  if (typeof code !== "string") throw refuse("code", "a string", code);
  if (typeof message !== "string") throw refuse("message", "a string", message);
  // An Error has a `cause`, so the types take one.
  if (!isOrdinaryObject(options) && !(options instanceof Error)) throw refuse("options", "an object", options);
}

/** A deliberate refusal. Programs branch on `code`; `message` is for people. */
export class KeywrapError<Code extends string = string> extends Error {
  override readonly name: string = "KeywrapError";

  constructor(
    readonly code: Code,
    message: string,
    options?: ErrorOptions,
  ) {
    requireErrorArguments(code, message, options);
    super(message, options);
  }
}

export class CryptoError extends KeywrapError<CryptoErrorCode> {
  override readonly name = "CryptoError";
}

/** A misspelt name would otherwise go into a key. */
export function requireOneOf(what: string, name: string, table: object): void {
  if (Object.hasOwn(table, name)) return;
  throw new CryptoError("invalid-argument", `${what} must be one of ${Object.keys(table).join(", ")}`);
}
