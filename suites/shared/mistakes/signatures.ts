import { constants, createPublicKey, hash, verify } from "node:crypto";
import { utf8 } from "../../../src/crypto/bytes.js";
import { type PublicKey, toJwk } from "../../../src/crypto/rsa.js";
import { decodeSignedObject } from "../../../src/crypto/signed-object.js";

/** The first two parts of a signed object, in base64url. */
type Parts = readonly [header: string, claims: string];

interface Signing {
  /** Completes "The signature …". */
  readonly is: string;
  over?(parts: Parts): Uint8Array;
  readonly hashName?: string;
  readonly padding?: number;
}

const joined = (parts: readonly string[]): Uint8Array => utf8(parts.join("."));
const decoded = (part: string): Buffer => Buffer.from(part, "base64url");

const WRONG_SIGNINGS: readonly Signing[] = [
  {
    is: "is over the SHA-256 of header.claims, so it is hashed twice",
    over: (parts) => hash("sha256", joined(parts), "buffer"),
  },
  { is: "is over the hex of the SHA-256 of header.claims", over: (parts) => utf8(hash("sha256", joined(parts))) },
  { is: "is over the claims alone", over: ([, claims]) => utf8(claims) },
  { is: "is over the JSON of the claims alone", over: ([, claims]) => decoded(claims) },
  { is: "is over the two parts without their dot", over: (parts) => utf8(parts.join("")) },
  { is: "is over the JSON, not its base64url", over: (parts) => joined(parts.map((part) => String(decoded(part)))) },
  { is: "is over padded base64", over: (parts) => joined(parts.map((part) => decoded(part).toString("base64"))) },
  { is: "has PSS padding", padding: constants.RSA_PKCS1_PSS_PADDING },
  ...["1", "384", "512"].map((bits) => ({ is: `is made with SHA-${bits}`, hashName: `sha${bits}` })),
];

/** Names the way of signing under which a signed object verifies, if it does not under the right one. */
export function explainSignature(text: string, publicKey: PublicKey): string | undefined {
  const signature = decodeSignedObject(text)?.signature;
  if (!signature) return undefined;
  const [header = "", claims = ""] = text.split(".");
  const key = createPublicKey({ format: "jwk", key: toJwk(publicKey) });
  const fits = ({ over = joined, hashName = "sha256", padding }: Omit<Signing, "is">): boolean =>
    verify(hashName, over([header, claims]), { key, padding }, signature);
  const found = !fits({}) && WRONG_SIGNINGS.find(fits);
  if (!found) return undefined;
  return `The signature ${found.is}. Give header.claims, as sent, to RSA PKCS #1 v1.5 with SHA-256.`;
}
