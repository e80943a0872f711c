import { isObject } from "./bytes.js";
import { CryptoError } from "./errors.js";
import type { Origin } from "./origin.js";
import {
  type Leniency,
  type PublicKey,
  parsePublicKey,
  type SigningKey,
  verifySignature,
  withLeadingZeros,
} from "./rsa.js";
import { decodeSignedObject, signObject } from "./signed-object.js";
import { type Address, parseAddress } from "./text.js";

export const MAX_CERTIFICATE_MS = 24 * 60 * 60 * 1000;
/** How far a verifier's clock may lag behind the issuer's. */
export const CLOCK_SKEW_MS = 5 * 60 * 1000;

export interface CertificateClaims {
  readonly iss: string;
  /** Milliseconds since 1970, as is `exp`. */
  readonly iat: number;
  readonly exp: number;
  readonly email: Address;
  readonly publicKey: PublicKey;
}

/** Whom a verifier trusts, and its time in milliseconds. */
export interface Trust {
  readonly issuer: string;
  readonly issuerKey: PublicKey;
  readonly now: number;
}

type Kind = "certificate" | "assertion";

const refusal = (kind: Kind, why: string): CryptoError => new CryptoError(`invalid-${kind}`, `The ${kind} ${why}`);
const isTime = (value: unknown): value is number => Number.isSafeInteger(value);

async function verifiedClaims(
  kind: Kind,
  text: string,
  key: PublicKey,
  { allowShortSignatures }: Leniency,
): Promise<Record<string, unknown>> {
  const object = decodeSignedObject(text);
  if (!object) throw refusal(kind, "is not three parts of unpadded base64url with JSON in the first two");
  if (object.header.alg !== "RS256") throw refusal(kind, "does not name RS256");
  const signature = allowShortSignatures ? withLeadingZeros(key, object.signature) : object.signature;
  if (!(await verifySignature(key, object.signedBytes, signature))) throw refusal(kind, "has a wrong signature");
  return object.claims;
}

/** See spec/certificates.md#certificates. */
export function signCertificate(key: SigningKey, claims: CertificateClaims): Promise<string> {
  const { iss, iat, exp, email, publicKey } = claims;
  return signObject(key, { iss, iat, exp, "public-key": publicKey, principal: { email } });
}

export async function verifyCertificate(
  certificate: string,
  trust: Trust,
  leniency: Leniency = {},
): Promise<CertificateClaims> {
  const claims = await verifiedClaims("certificate", certificate, parsePublicKey(trust.issuerKey, leniency), leniency);
  const { iss, iat, exp, principal } = claims;
  if (iss !== trust.issuer) throw refusal("certificate", `was not issued by ${trust.issuer}`);
  if (!isTime(iat) || !isTime(exp)) throw refusal("certificate", "needs iat and exp as whole milliseconds");
  if (exp <= iat || exp - iat > MAX_CERTIFICATE_MS) throw refusal("certificate", "must last between 1 ms and 24 hours");
  if (trust.now >= exp) throw refusal("certificate", "has expired");
  if (iat > trust.now + CLOCK_SKEW_MS) {
    const isInSeconds = Math.abs(1000 * trust.now - iat) <= MAX_CERTIFICATE_MS;
    throw refusal("certificate", `is dated in the future${isInSeconds ? ": now is in seconds, not milliseconds" : ""}`);
  }
  if (!isObject(principal) || typeof principal.email !== "string") throw refusal("certificate", "names no address");
  const email = parseAddress(principal.email);
  if (email !== principal.email) throw refusal("certificate", "names an address that is not in its wire form");
  return { iss, iat, exp, email, publicKey: parsePublicKey(claims["public-key"], leniency) };
}

/** A backed assertion. See spec/certificates.md#assertions. */
export async function signAssertion(
  key: SigningKey,
  certificate: string,
  { aud, exp }: { aud: Origin; exp: number },
): Promise<string> {
  return `${certificate}~${await signObject(key, { exp, aud })}`;
}

/** Gives the address that the backed assertion proves to the site at `audience`. */
export async function verifyAssertion(
  backedAssertion: string,
  audience: Origin,
  trust: Trust,
  options: Leniency = {},
): Promise<Address> {
  const [certificate, assertion, ...rest] = backedAssertion.split("~");
  if (!certificate || !assertion || rest.length > 0) throw refusal("assertion", "must follow one certificate and a ~");
  const { email, publicKey } = await verifyCertificate(certificate, trust, options);
  const { aud, exp } = await verifiedClaims("assertion", assertion, publicKey, options);
  if (aud !== audience) throw refusal("assertion", `is not for ${audience}`);
  if (!isTime(exp)) throw refusal("assertion", "needs exp as whole milliseconds");
  if (trust.now >= exp) throw refusal("assertion", "has expired");
  return email;
}
