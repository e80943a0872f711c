import { base64urlnopad } from "@scure/base";
import { concat, fromInteger, isObject, toInteger } from "./bytes.js";
import { CryptoError } from "./errors.js";

/** BrowserID's form of an RSA public key: n and e in decimal. */
export interface PublicKey {
  readonly algorithm: "RS";
  readonly n: string;
  readonly e: string;
}

export interface SigningKey {
  readonly publicKey: PublicKey;
  sign(data: Uint8Array): Promise<Uint8Array>;
}

/** What browserid-crypto makes, and a site may choose to accept. See spec/certificates.md#lenient-sites. */
export interface Leniency {
  /** For the issuer's key and the user's. */
  readonly allow2047BitKeys?: boolean;
  /** Signatures without their leading zero bytes. */
  readonly allowShortSignatures?: boolean;
}

const RS256 = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
const DECIMAL = /^[1-9][0-9]{0,1233}$/;

const fromJwkInteger = (text = ""): string => toInteger(base64urlnopad.decode(text)).toString();
const toJwkInteger = (decimal: string): string => base64urlnopad.encode(fromInteger(BigInt(decimal)));

function isOddBetween(text: unknown, lowest: bigint, limit: bigint): text is string {
  if (typeof text !== "string" || !DECIMAL.test(text)) return false;
  const value = BigInt(text);
  return value % 2n === 1n && value >= lowest && value < limit;
}

/** See spec/certificates.md#public-keys. */
export function parsePublicKey(key: unknown, { allow2047BitKeys }: Leniency = {}): PublicKey {
  const refuse = (why: string) => new CryptoError("invalid-public-key", `The public key's ${why}`);
  if (!isObject(key) || key.algorithm !== "RS") throw refuse('algorithm must be "RS"');
  if (!isOddBetween(key.n, allow2047BitKeys ? 1n << 2046n : 1n << 2047n, 1n << 4096n)) {
    const seen = isOddBetween(key.n, 1n << 2046n, 1n << 2047n) ? ": it has 2,047 bits" : "";
    throw refuse(`n must be odd, 2,048 to 4,096 bits, in decimal${seen}`);
  }
  if (!isOddBetween(key.e, 3n, 1n << 32n)) throw refuse("e must be odd, 3 to 2^32 − 1, in decimal");
  return { algorithm: "RS", n: key.n, e: key.e };
}

/** A new private key of 2,048 bits, in a form that can be stored. */
export async function generatePrivateKey(): Promise<JsonWebKey> {
  const parameters = { ...RS256, modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) };
  const { privateKey } = await crypto.subtle.generateKey(parameters, true, ["sign"]);
  return crypto.subtle.exportKey("jwk", privateKey);
}

export async function importSigningKey(privateKey: JsonWebKey): Promise<SigningKey> {
  const key = await crypto.subtle.importKey("jwk", privateKey, RS256, false, ["sign"]);
  return {
    publicKey: parsePublicKey({ algorithm: "RS", n: fromJwkInteger(privateKey.n), e: fromJwkInteger(privateKey.e) }),
    sign: async (data) => new Uint8Array(await crypto.subtle.sign(RS256, key, new Uint8Array(data))),
  };
}

export function toJwk({ n, e }: PublicKey): Record<"kty" | "n" | "e", string> {
  return { kty: "RSA", n: toJwkInteger(n), e: toJwkInteger(e) };
}

export const signatureLength = ({ n }: PublicKey): number => fromInteger(BigInt(n)).length;

export function withLeadingZeros(publicKey: PublicKey, signature: Uint8Array): Uint8Array {
  return concat(new Uint8Array(Math.max(0, signatureLength(publicKey) - signature.length)), signature);
}

export async function verifySignature(publicKey: PublicKey, data: Uint8Array, signature: Uint8Array): Promise<boolean> {
  if (signature.length !== signatureLength(publicKey)) return false;
  const key = await crypto.subtle.importKey("jwk", toJwk(publicKey), RS256, false, ["verify"]);
  return crypto.subtle.verify(RS256, key, new Uint8Array(signature), new Uint8Array(data));
}
