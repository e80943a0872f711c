import { constants, createPrivateKey, sign } from "node:crypto";
import { fromInteger, toInteger } from "../../../../src/crypto/bytes.js";
import type { CertificateClaims } from "../../../../src/crypto/certificate.js";
import { importSigningKey, type PublicKey } from "../../../../src/crypto/rsa.js";
import { decodeSignedObject, signObject } from "../../../../src/crypto/signed-object.js";
import type { Address } from "../../../../src/crypto/text.js";
import type { SignCertificateRequest } from "../../../../src/protocol/messages.js";
import type { Parts } from "../../../../src/server/parts.js";
import type { Account } from "../../../../src/server/store/accounts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { otherIssuerKey, useIssuerKey } from "../../alterations/server-keys.js";
import { insteadOf, refuse } from "../../alterations/server-surgery.js";
import { isVerifiedAnywhere } from "./addresses.js";
import type { Fault } from "./fault.js";

const claiming =
  (change: (claims: CertificateClaims, request: SignCertificateRequest) => Partial<CertificateClaims>) =>
  ({ certificates }: Parts) =>
    wrapPart(certificates, "claims", (claims) => (request) => {
      const honest = claims(request);
      return { ...honest, ...change(honest, request) };
    });

/** Signs again, with these claims on top of the honest ones. */
const addingClaims =
  (extra: (request: SignCertificateRequest, account: Account) => object) =>
  ({ certificates, logins, secrets }: Parts) =>
    wrapPart(certificates, "sign", (honest) => async (loginId, request) => {
      const claims = decodeSignedObject((await honest(loginId, request)).certificate)?.claims;
      return {
        certificate: await signObject(secrets.signingKey, { ...claims, ...extra(request, logins.account(loginId)) }),
      };
    });

const alsoCertifying = (passes: (parts: Parts, instance: string, address: string) => unknown) => (parts: Parts) =>
  wrapPart(parts.certificates, "requireVerified", (requireVerified) => (instance, address) => {
    if (!passes(parts, instance, address)) requireVerified(instance, address);
  });

const keeping =
  (keyOf: (request: SignCertificateRequest) => unknown) =>
  ({ certificates }: Parts) => {
    const kept = new Map<string, { certificate: string }>();
    wrapPart(certificates, "sign", (sign) => async (loginId, request) => {
      const fresh = await sign(loginId, request);
      const key = JSON.stringify([loginId, keyOf(request)]);
      if (!kept.has(key)) kept.set(key, fresh);
      return kept.get(key) ?? fresh;
    });
  };

export const certificateFaults: Fault[] = [
  {
    id: "certificate/issuer-key-is-in-hex",
    fault: "The issuer's n is published in hex.",
    breaks: ["CERT-2"],
    alter: ({ certificates, secrets: { signingKey } }) =>
      wrapPart(certificates, "issuerDocument", () => () => ({
        "public-key": { ...signingKey.publicKey, n: BigInt(signingKey.publicKey.n).toString(16) },
      })),
  },
  {
    id: "certificate/published-key-is-stale",
    fault: "It publishes one key and signs with another.",
    breaks: ["CERT-2"],
    async alter({ certificates }) {
      const { publicKey } = await importSigningKey(await otherIssuerKey());
      wrapPart(certificates, "issuerDocument", () => () => ({ "public-key": publicKey }));
    },
  },
  {
    id: "certificate/is-signed-with-pss",
    fault: "It names RS256 and signs with RSASSA-PSS.",
    breaks: ["CERT-3"],
    async alter(parts) {
      const key = createPrivateKey({ key: { ...(await otherIssuerKey()) }, format: "jwk" });
      const signingKey = await useIssuerKey(parts);
      wrapPart(signingKey, "sign", () => async (data) => {
        return sign("sha256", data, { key, padding: constants.RSA_PKCS1_PSS_PADDING });
      });
    },
  },
  {
    id: "certificate/signature-is-an-integer",
    fault: "A signature is written without its leading zeros.",
    breaks: ["CERT-3"],
    async alter(parts) {
      wrapPart(await useIssuerKey(parts), "sign", (sign) => async (data) => fromInteger(toInteger(await sign(data))));
    },
  },
  {
    id: "certificate/names-the-account-id",
    fault: "The principal is the account ID, whichever address was asked for.",
    breaks: ["CERT-3"],
    alter: addingClaims((_request, { accountId }) => ({ principal: { email: accountId as Address } })),
  },
  {
    id: "certificate/needs-a-recovery-address",
    fault: "It certifies only addresses that are marked for recovery.",
    breaks: ["CERT-3"],
    alter: ({ certificates, store }) =>
      wrapPart(certificates, "requireVerified", (requireVerified) => (instance, address) => {
        requireVerified(instance, address);
        if (!store.addresses.find(instance, address)?.recovery) refuse("address-unverified");
      }),
  },
  {
    id: "certificate/takes-2048-bits-alone",
    fault: "It refuses a user's key of more than 2,048 bits.",
    breaks: ["CERT-3"],
    alter: claiming(({ publicKey }) => (BigInt(publicKey.n) >> 2048n ? refuse("invalid-request") : {})),
  },
  {
    id: "certificate/copies-the-key-object",
    fault: "The request's key goes into the certificate whole, with any field that it has.",
    breaks: ["CERT-3"],
    alter: claiming((_claims, { publicKey }) => ({ publicKey })),
  },
  {
    id: "certificate/times-are-seconds",
    fault: "iat and exp are in seconds, as in a JWT.",
    breaks: ["CERT-4"],
    alter: claiming(({ iat, exp }) => ({ iat: Math.floor(iat / 1000), exp: Math.floor(exp / 1000) })),
  },
  {
    id: "certificate/is-dated-in-local-time",
    fault: "iat is local time read as UTC, an hour ahead.",
    breaks: ["CERT-4"],
    // With the hook, a late date could be the work of an earlier run.
    withoutHooks: ["advanceClock"],
    alter: claiming(({ iat, exp }) => ({ iat: iat + 3_600_000, exp: exp + 3_600_000 })),
  },
  {
    id: "certificate/always-lasts-the-longest",
    fault: "It ignores the lifetime that was asked for.",
    breaks: ["CERT-4"],
    alter: (parts) =>
      claiming(({ iat }) => ({ exp: iat + 1000 * parts.settings.discovery.lifetimes.certificateSeconds }))(parts),
  },
  {
    id: "certificate/lifetime-has-no-cap",
    fault: "A certificate lasts as long as the request asks.",
    breaks: ["CERT-4"],
    alter: claiming(({ iat }, { lifetimeSeconds }) => ({ exp: iat + 1000 * lifetimeSeconds })),
  },
  {
    id: "certificate/for-unverified-address",
    fault: "It certifies any address that the account has added.",
    breaks: ["CERT-5"],
    alter: alsoCertifying(({ store }, instance, address) => store.addresses.find(instance, address)),
  },
  {
    id: "certificate/for-foreign-address",
    fault: "It certifies an address that any account has verified.",
    breaks: ["CERT-5"],
    alter: alsoCertifying((parts, _instance, address) => isVerifiedAnywhere(parts, address)),
  },
  {
    id: "certificate/for-removed-id",
    fault: "It certifies the account ID, even after that address was removed.",
    breaks: ["CERT-5", "ADDR-11"],
    alter: alsoCertifying(({ store }, instance, address) => store.accounts.byInstance(instance)?.accountId === address),
  },
  {
    id: "certificate/key-is-not-checked",
    fault: "It certifies any n and e that match the schema.",
    breaks: ["CERT-6"],
    alter: ({ input }) => wrapPart(input, "publicKey", () => (key) => key as PublicKey),
  },
  {
    id: "certificate/crashes-on-a-bad-key",
    fault: "The exception of its RSA library for a bad key is not caught.",
    breaks: ["CERT-6"],
    alter: ({ input }) =>
      wrapPart(input, "publicKey", (publicKey) => (key) => {
        const crash = () => refuse("internal");
        return insteadOf("invalid-request", () => publicKey(key), crash);
      }),
  },
  {
    id: "certificate/is-kept-for-the-login",
    fault: "A login that repeats a request gets the certificate that it got before.",
    breaks: ["CERT-4"],
    alter: keeping((request) => request),
  },
  {
    id: "certificate/is-kept-by-its-key",
    fault: "It keeps a login's certificates by key and lifetime, and so answers with another address's.",
    breaks: ["CERT-3"],
    alter: keeping(({ publicKey, lifetimeSeconds }) => [publicKey, lifetimeSeconds]),
  },
];
