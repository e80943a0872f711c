import { type CertificateClaims, signCertificate } from "../../crypto/certificate.js";
import type { IssuerDocument, SignCertificateRequest, SignCertificateResponse } from "../../protocol/messages.js";
import { ProblemError } from "../../protocol/problems.js";
import type { Clock } from "../clock.js";
import type { Input } from "../input.js";
import type { Logins } from "../logins.js";
import type { Secrets } from "../secrets.js";
import type { Settings } from "../settings.js";
import type { Store } from "../store/index.js";

interface Needs {
  readonly settings: Settings;
  readonly secrets: Pick<Secrets, "signingKey">;
  readonly clock: Clock;
  readonly store: Pick<Store, "addresses">;
  readonly input: Input;
  readonly logins: Logins;
}

/** See spec/certificates.md#signing. */
export class CertificateOperations {
  constructor(private readonly needs: Needs) {}

  issuerDocument(): IssuerDocument {
    return { "public-key": this.needs.secrets.signingKey.publicKey };
  }

  requireVerified(instance: string, address: string): void {
    if (!this.needs.store.addresses.find(instance, address)?.verified) throw new ProblemError("address-unverified");
  }

  claims(request: SignCertificateRequest): CertificateClaims {
    const { input, clock, settings } = this.needs;
    const { issuer, lifetimes } = settings.discovery;
    const iat = clock.now();
    const exp = iat + 1000 * Math.min(request.lifetimeSeconds, lifetimes.certificateSeconds);
    return {
      iss: issuer,
      iat,
      exp,
      email: input.address(request.address),
      publicKey: input.publicKey(request.publicKey),
    };
  }

  async sign(loginId: string, request: SignCertificateRequest): Promise<SignCertificateResponse> {
    const { instance } = this.needs.logins.activeAccount(loginId);
    const claims = this.claims(request);
    this.requireVerified(instance, claims.email);
    return { certificate: await signCertificate(this.needs.secrets.signingKey, claims) };
  }
}
