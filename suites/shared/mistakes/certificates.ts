import { decodeSignedObject } from "../../../src/crypto/signed-object.js";
import type { RequestOf } from "../../../src/vectors/format.js";
import { reference } from "../../../src/vectors/reference.js";
import {
  type AssertionRule,
  type CertificateRule,
  conclude,
  examineAssertion,
  examineCertificate,
} from "../../../src/vectors/second/certificates.js";
import { always, type Mistake, mistake } from "./mistake.js";

const certificateWithout = (id: string, does: string, ...waived: CertificateRule[]): Mistake =>
  mistake(`certificate/${id}`, "CERT-1", does, {
    verifyCertificate: (request) => conclude(examineCertificate(request), waived),
  });

const assertionWithout = (id: string, does: string, ...waived: AssertionRule[]): Mistake =>
  mistake(`assertion/${id}`, "ASSERT-1", does, {
    verifyAssertion: (request) => conclude(examineAssertion(request), waived),
  });

const claimsOf = (text = ""): Record<string, unknown> => decodeSignedObject(text)?.claims ?? {};

/** Overlooks the rule when `forgives` says so. */
function lenient(
  id: string,
  does: string,
  rule: CertificateRule,
  forgives: (claims: Record<string, unknown>, request: RequestOf<"verifyCertificate">) => boolean,
): Mistake {
  return mistake(`certificate/${id}`, "CERT-1", does, {
    verifyCertificate: (request) =>
      conclude(examineCertificate(request), forgives(claimsOf(request.certificate), request) ? [rule] : []),
  });
}

function matchingAudience(id: string, does: string, matches: (aud: string, audience: string) => boolean): Mistake {
  return mistake(`assertion/${id}`, "ASSERT-1", does, {
    verifyAssertion(request) {
      const { aud } = claimsOf(request.assertion.split("~")[1]);
      return conclude(
        examineAssertion(request),
        typeof aud === "string" && matches(aud, request.audience) ? ["audience"] : [],
      );
    },
  });
}

const sameIn =
  (part: "origin" | "hostname") =>
  (aud: string, audience: string): boolean =>
    URL.canParse(aud) && new URL(aud)[part] === new URL(audience)[part];

export const certificateMistakes: Mistake[] = [
  ...always({
    ...mistake("certificate/seconds", "CERT-1", "compares the times with a clock in seconds, not milliseconds", {
      verifyCertificate: (request) => reference.verifyCertificate({ ...request, now: request.now / 1000 }),
    }),
    probe: { op: "verifyCertificate", changes: ({ now }) => ({ now: 1000 * Number(now) }) },
  }),
  certificateWithout("signature-unchecked", "does not check a certificate's signature", "signature", "signatureLength"),
  certificateWithout("short-signature", "reads a signature as a number, whatever its length", "signatureLength"),
  certificateWithout("alg-unchecked", "does not look at alg", "alg"),
  certificateWithout(
    "lenient-base64",
    "decodes base64url leniently, and ignores what follows the third part",
    "base64url",
  ),
  certificateWithout("never-expires", "does not check a certificate's expiry, or reads exp as seconds", "unexpired"),
  certificateWithout("no-lifetime-cap", "puts no cap on a certificate's lifetime", "lifetimeCap"),
  certificateWithout("expires-before-issue", "does not require exp to follow iat", "positiveLifetime"),
  certificateWithout("from-the-future", "accepts a certificate that is dated in the future", "notFromTheFuture"),
  certificateWithout("times-coerced", "takes strings and fractions for times", "wholeExpiry", "wholeIssue"),
  certificateWithout("issuer-unchecked", "does not compare iss", "issuer"),
  certificateWithout("address-unchecked", "does not require the address in its wire form", "address"),
  certificateWithout("any-certified-key", "does not check the certified key", "certifiedKey"),
  certificateWithout("any-issuer-key", "does not check the size and form of the issuer's key", "issuerKey"),
  lenient(
    "valid-at-exp",
    "accepts a certificate at the very moment of exp",
    "unexpired",
    ({ exp }, { now }) => exp === now,
  ),
  lenient(
    "cap-from-now",
    "caps what is left of a certificate's lifetime, not the whole",
    "lifetimeCap",
    ({ exp }, { now }) => Number(exp) - now <= 86_400_000,
  ),
  lenient("issuer-by-suffix", "accepts an issuer that ends with the trusted one", "issuer", ({ iss }, { issuer }) =>
    String(iss).endsWith(issuer),
  ),
  mistake("certificate/alg-none", "CERT-1", "lets alg none stand for no signature", {
    verifyCertificate(request) {
      const unsigned = decodeSignedObject(request.certificate)?.header.alg === "none";
      return conclude(examineCertificate(request), unsigned ? ["alg", "signature", "signatureLength"] : []);
    },
  }),
  mistake("certificate/no-clock-skew", "CERT-1", "allows no clock skew in iat", {
    verifyCertificate(request) {
      const examined = examineCertificate(request);
      return conclude({
        ...examined,
        holds: { ...examined.holds, notFromTheFuture: Number(claimsOf(request.certificate).iat) <= request.now },
      });
    },
  }),

  assertionWithout("signature-unchecked", "does not check an assertion's signature", "signature", "signatureLength"),
  assertionWithout("short-signature", "reads a signature as a number, whatever its length", "signatureLength"),
  assertionWithout("never-expires", "does not check an assertion's expiry, or reads exp as seconds", "unexpired"),
  assertionWithout("audience-unchecked", "does not compare aud", "audience"),
  assertionWithout("certificate-unchecked", "does not verify the certificate that backs an assertion", "certificate"),
  assertionWithout("extra-parts", "ignores what follows the first assertion", "oneCertificate"),
  matchingAudience("audience-by-prefix", "accepts an aud that starts with the site's origin", (aud, audience) =>
    aud.startsWith(audience),
  ),
  matchingAudience("audience-by-host", "compares only the host of aud", sameIn("hostname")),
  matchingAudience("audience-repaired", "repairs aud with a URL parser", sameIn("origin")),
  mistake(
    "assertion/address-from-assertion",
    "ASSERT-1",
    "takes the address from the assertion, where a user can name anyone's",
    {
      async verifyAssertion(request) {
        const { principal } = claimsOf(request.assertion.split("~")[1]);
        return { ...(await reference.verifyAssertion(request)), ...(principal as object) };
      },
    },
  ),
];
