import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { AccountKeys } from "./account-keys.js";
import { concat, requireLength } from "./bytes.js";
import { KEY_BYTES } from "./derive.js";
import { CryptoError, requireOneOf } from "./errors.js";
import { platform } from "./platform/index.js";

export const WRAP_FORMS = ["hmac", "bare"] as const;
export type WrapForm = (typeof WRAP_FORMS)[number];
export type WrappingKeys = Pick<AccountKeys, "PWK" | "MAC">;

export const IV_BYTES = 16;
const BODY_BYTES = 1 + IV_BYTES + KEY_BYTES;
const FORMS = { hmac: { firstByte: 0x01, length: BODY_BYTES + 32 }, bare: { firstByte: 0x02, length: BODY_BYTES } };

/** The form that the first byte and the length agree on, if any. */
export function wrapFormOf(WSUK: Uint8Array): WrapForm | undefined {
  return WRAP_FORMS.find((form) => WSUK[0] === FORMS[form].firstByte && WSUK.length === FORMS[form].length);
}

function requireKeys({ PWK, MAC }: WrappingKeys, form: WrapForm): void {
  requireOneOf("The form", form, FORMS);
  requireLength("PWK", PWK, KEY_BYTES);
  if (form === "hmac") requireLength("MAC", MAC, KEY_BYTES);
}

/** WSUK. The IV must be fresh. See spec/wrapping.md. */
export async function wrap(keys: WrappingKeys, IV: Uint8Array, SUK: Uint8Array, form: WrapForm): Promise<Uint8Array> {
  requireKeys(keys, form);
  requireLength("IV", IV, IV_BYTES);
  requireLength("SUK", SUK, KEY_BYTES);
  const body = concat(Uint8Array.of(FORMS[form].firstByte), IV, await platform.aesCtr(keys.PWK, IV, SUK));
  return form === "bare" ? body : concat(body, hmac(sha256, keys.MAC, body));
}

/** SUK. The caller names the form: trusting the first byte would let a server strip the HMAC. */
export async function unwrap(keys: WrappingKeys, WSUK: Uint8Array, form: WrapForm): Promise<Uint8Array> {
  requireKeys(keys, form);
  if (wrapFormOf(WSUK) !== form) {
    const { firstByte, length } = FORMS[form];
    throw new CryptoError("invalid-wrap", `A WSUK of the ${form} form is ${length} bytes and starts with ${firstByte}`);
  }
  const body = WSUK.subarray(0, BODY_BYTES);
  if (form === "hmac" && !platform.equal(WSUK.subarray(BODY_BYTES), hmac(sha256, keys.MAC, body))) {
    throw new CryptoError("invalid-wrap", "The HMAC of the WSUK is wrong: it was altered, or made with other keys");
  }
  return platform.aesCtr(keys.PWK, body.subarray(1, 1 + IV_BYTES), body.subarray(1 + IV_BYTES));
}
