import { verifyCertificate } from "../../../../src/crypto/certificate.js";
import { CryptoError } from "../../../../src/crypto/errors.js";
import { type PublicKey, parsePublicKey } from "../../../../src/crypto/rsa.js";
import { decodeSignedObject } from "../../../../src/crypto/signed-object.js";
import { ensureEqual, setUp, Violation, type ViolationDetails } from "../../../../src/harness/base/outcomes.js";
import type { SignCertificateRequest } from "../../../../src/protocol/messages.js";
import { ISSUER_PATH } from "../../../../src/protocol/routes.js";
import { explainSignature } from "../../../shared/mistakes/signatures.js";
import { expectSuccess } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";

function asViolation(error: unknown, details?: ViolationDetails): never {
  throw error instanceof CryptoError ? new Violation(`${error.message}.`, details) : error;
}

export async function issuerKey({ api }: Server): Promise<PublicKey> {
  const document = await expectSuccess(api.get(ISSUER_PATH, "IssuerDocument"), `GET ${ISSUER_PATH}`);
  return Promise.resolve(document["public-key"]).then(parsePublicKey).catch(asViolation);
}

/** At its own `iat`, since another check judges the time. */
export async function expectCertifies(
  server: Server,
  certificate: string,
  asked: Pick<SignCertificateRequest, "address" | "publicKey">,
  what: string,
): Promise<void> {
  const key = await setUp("fetch the issuer's key", () => issuerKey(server));
  const decoded = decodeSignedObject(certificate);
  const now = Number(decoded?.claims.iat ?? 0);
  const trust = { issuer: server.discovery.issuer, issuerKey: key, now };
  const { email, publicKey } = await verifyCertificate(certificate, trust).catch((error) =>
    asViolation(error, {
      seen: decoded && JSON.stringify({ ...decoded.header, ...decoded.claims }),
      diagnosis: explainSignature(certificate, key),
    }),
  );
  ensureEqual(email, asked.address, `After ${what}, the certificate names another address than was asked for.`);
  ensureEqual(publicKey, asked.publicKey, `After ${what}, the certificate holds another key than was sent.`);
}
