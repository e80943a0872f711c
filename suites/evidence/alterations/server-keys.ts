import { generateKeyPair } from "node:crypto";
import { promisify } from "node:util";
import { importSigningKey, type SigningKey } from "../../../src/crypto/rsa.js";
import type { Parts } from "../../../src/server/parts.js";

/** Not a whole number of bytes, so about one signature in 12 starts with a zero byte, and a sample soon meets one. */
const MODULUS_BITS = 2052;

let drawn: Promise<JsonWebKey> | undefined;

/** A private key that is not the embedded reference's. One serves the process, since making it is slow. */
export function otherIssuerKey(): Promise<JsonWebKey> {
  drawn ??= promisify(generateKeyPair)("rsa", { modulusLength: MODULUS_BITS }).then(({ privateKey }) =>
    privateKey.export({ format: "jwk" }),
  );
  return drawn;
}

/** Has the server publish and sign with that key. */
export async function useIssuerKey({ secrets }: Parts): Promise<SigningKey> {
  return Object.assign(secrets.signingKey, await importSigningKey(await otherIssuerKey()));
}
