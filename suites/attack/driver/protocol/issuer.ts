import { createPrivateKey } from "node:crypto";
import { parseJson } from "../../../../src/crypto/bytes.js";
import {
  signAssertion,
  signCertificate,
  verifyAssertion,
  verifyCertificate,
} from "../../../../src/crypto/certificate.js";
import { KeywrapError } from "../../../../src/crypto/errors.js";
import { parseOrigin } from "../../../../src/crypto/origin.js";
import { generatePrivateKey, importSigningKey, type PublicKey, type SigningKey } from "../../../../src/crypto/rsa.js";
import { decodeSignedObject } from "../../../../src/crypto/signed-object.js";
import { parseAddress } from "../../../../src/crypto/text.js";
import { CouldNotRun, messageOf } from "../../../../src/harness/base/outcomes.js";
import { needHook } from "../../../../src/harness/processes/hooks.js";
import type { ServerTarget } from "../../../../src/harness/targets/server-target.js";
import { ISSUER_PATH } from "../../../../src/protocol/routes.js";
import { parseMessage } from "../../../../src/protocol/validate.js";

export const CERTIFICATE_SECONDS = 3600;

// Making an RSA key takes as long as several histories, so all attackers of one process share theirs.
let sharedKey: Promise<SigningKey> | undefined;

export function attackersKey(): Promise<SigningKey> {
  sharedKey ??= generatePrivateKey().then(importSigningKey);
  return sharedKey;
}

const unlessInvalid = (error: unknown): undefined => {
  if (!(error instanceof KeywrapError)) throw error;
  return undefined;
};

/** The server's certificates, as a site judges them and as a thief of its key forges them. */
export class Issuer {
  #publicKey?: PublicKey;
  #stolenKey?: Promise<SigningKey>;

  constructor(readonly server: ServerTarget) {}

  async forge(address: string, signal: AbortSignal): Promise<string> {
    this.#stolenKey ??= this.#steal(await this.#published(signal));
    const iat = Date.now();
    const claims = { iss: this.server.discovery.issuer, iat, exp: iat + 1000 * CERTIFICATE_SECONDS };
    const { publicKey } = await attackersKey();
    return signCertificate(await this.#stolenKey, { ...claims, email: parseAddress(address), publicKey });
  }

  /** The address that a certificate is good for, and with `origin` the one as which it logs the attacker in there. */
  async addressProved(certificate: string, signal: AbortSignal, origin?: string): Promise<string | undefined> {
    // The server's clock may have been moved, and the times are the server suite's to judge.
    const now = Number(decodeSignedObject(certificate)?.claims.iat);
    const trust = { issuer: this.server.discovery.issuer, issuerKey: await this.#published(signal), now };
    if (!origin) return (await verifyCertificate(certificate, trust).catch(unlessInvalid))?.email;
    const aud = parseOrigin(origin);
    const assertion = await signAssertion(await attackersKey(), certificate, { aud, exp: now + 60_000 });
    return verifyAssertion(assertion, aud, trust).catch(unlessInvalid);
  }

  async #published(signal: AbortSignal): Promise<PublicKey> {
    if (this.#publicKey) return this.#publicKey;
    const { body } = await this.server.send({ method: "GET", path: ISSUER_PATH }, signal);
    const refuse = (fault: string) => new CouldNotRun(`${ISSUER_PATH} is malformed: ${fault}.`);
    this.#publicKey = parseMessage("IssuerDocument", parseJson(body), refuse)["public-key"];
    return this.#publicKey;
  }

  async #steal(published: PublicKey): Promise<SigningKey> {
    const text = (await needHook(this.server.hooks, "signingKey")()).trim();
    try {
      const key = createPrivateKey(text.startsWith("{") ? { key: JSON.parse(text), format: "jwk" } : text);
      const stolen = await importSigningKey(key.export({ format: "jwk" }));
      if (stolen.publicKey.n === published.n) return stolen;
      throw new Error(`it is not the key at ${ISSUER_PATH}`);
    } catch (error) {
      throw new CouldNotRun(`The --signing-key hook printed no usable key: ${messageOf(error)}.`);
    }
  }
}
