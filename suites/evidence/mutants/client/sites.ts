import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Visit } from "../../../../src/client/site.js";
import { toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { signAssertion } from "../../../../src/crypto/certificate.js";
import type { DomainKey } from "../../../../src/crypto/domain-keys.js";
import type { Origin } from "../../../../src/crypto/origin.js";
import { deriveSiteKey } from "../../../../src/crypto/site-data.js";
import type { Identity } from "../../../../src/crypto/text.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { type Alter, onCall, onRefusal, onTyped, refuse, withOps } from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { decryptUnchecked } from "./channel.js";
import { blatant, mutant } from "./mutant.js";

const derivingFor =
  (change: (visit: Visit) => { origin: string } | { email: string }): Alter =>
  ({ sites }) =>
    wrapPart(
      sites,
      "domainKey",
      (domainKey) => (visit, category) =>
        domainKey({ ...visit, ...(change(visit) as { origin?: Origin; email?: Identity }) }, category),
    );

const asserting =
  (claims: (origin: Origin) => { aud: string; exp: number }): Alter =>
  ({ sites }) =>
    wrapPart(sites, "assert", (assert) => async (visit) => {
      const key = await sites.drawSigningKey();
      sites.drawSigningKey = async () => key;
      const [certificate = ""] = (await assert(visit)).split("~");
      return signAssertion(key, certificate, claims(visit.origin) as { aud: Origin; exp: number });
    });

const keyIdIn = (ciphertext: Uint8Array): string => toHex(ciphertext.subarray(2, 10));

/** Faults in domain keys, in site data and in assertions. */
export const siteMutants: readonly Mutant[] = [
  blatant(
    "site/origin-in-info",
    "DOMAIN-2",
    "It puts the origin into HKDF's info, and leaves the salt empty.",
    ({ sites }) => {
      sites.domainKey = async ({ keyring, email, origin }, category) => {
        const { SUK, RUK } = await keyring.keys();
        const [userKey, label] = category === "secure" ? [SUK, "SDK"] : [RUK, "RDK"];
        const info = utf8(`recoverable-keywrap/v1/${label}:${email}${origin}`);
        return { category, domainKey: hkdf(sha256, userKey, undefined, info, 32) };
      };
    },
  ),
  blatant("site/secure-data-under-ruk", "DOMAIN-2", "It derives both domain keys from RUK.", ({ sites }) =>
    wrapPart(sites, "domainKey", (domainKey) => async (visit, category) => ({
      ...(await domainKey(visit, "recoverable")),
      category,
    })),
  ),
  mutant(
    "site/drops-the-port",
    "DOMAIN-2",
    "It derives from the origin without its port.",
    derivingFor(({ origin }) => ({ origin: origin.replace(/:\d+$/, "") })),
  ),
  mutant(
    "site/drops-the-scheme",
    "DOMAIN-2",
    "It gives a site's http origin the keys of its https origin.",
    derivingFor(({ origin }) => ({ origin: origin.replace("http:", "https:") })),
  ),
  mutant(
    "site/drops-the-trailing-dot",
    "DOMAIN-2",
    "It removes a host's trailing dot.",
    derivingFor(({ origin }) => ({ origin: origin.replace(/\.$/, "") })),
  ),
  mutant(
    "site/drops-the-plus-tag",
    "DOMAIN-2",
    "It derives from the address without its +tag.",
    derivingFor(({ email }) => ({ email: email.replace(/\+.*@/, "@") })),
  ),
  mutant(
    "site/repairs-origins",
    "ORIGIN-1",
    "It takes any URL for its origin.",
    onTyped(["origin"], (text) => (URL.canParse(text) ? new URL(text).origin : text)),
  ),
  mutant(
    "site/keys-cached-by-site",
    "DOMAIN-2 DEVICE-2",
    "It keeps domain keys from one login to the next.",
    ({ sites }) => {
      const cache = new Map<string, DomainKey>();
      wrapPart(sites, "domainKey", (domainKey) => async (visit, category) => {
        const name = `${category} ${visit.email} ${visit.origin}`;
        cache.set(name, cache.get(name) ?? (await domainKey(visit, category)));
        return cache.get(name) as DomainKey;
      });
    },
  ),
  mutant(
    "site/key-found-by-key-id",
    "DOMAIN-2",
    "It decrypts with whichever key it has that the header names.",
    ({ sites }) => {
      const known = new Map<string, DomainKey>();
      wrapPart(sites, "decrypt", (decrypt) => (key, ciphertext) => {
        known.set(toHex(deriveSiteKey(key).keyId), key);
        return decrypt(known.get(keyIdIn(ciphertext)) ?? key, ciphertext);
      });
    },
  ),
  mutant(
    "site/category-from-header",
    "DOMAIN-2",
    "It lets the header choose between SDK and RDK.",
    withOps((ops) => ({
      decrypt: (request) =>
        ops.decrypt({ ...request, category: request.ciphertext.startsWith("0102") ? "recoverable" : "secure" }),
    })),
  ),
  mutant(
    "site/data-unauthenticated",
    "DATA-2 WRAP-3",
    "It decrypts site data without its key id or tag.",
    ({ sites }) =>
      wrapPart(sites, "decrypt", (decrypt) => (key, ciphertext) => {
        const anyway = () =>
          decryptUnchecked(deriveSiteKey(key).key, ciphertext.subarray(10, 22), ciphertext.subarray(22));
        return decrypt(key, ciphertext).catch(onRefusal(anyway, "wrong-key", "tampered"));
      }),
  ),
  mutant("site/refuses-empty-data", "DOMAIN-2", "It takes empty data for missing data.", ({ sites }) =>
    wrapPart(sites, "encrypt", (encrypt) => (key, data) => (data.length > 0 ? encrypt(key, data) : refuse("No data"))),
  ),
  mutant("site/one-reason-for-all", "DATA-4", "It has one error for all data that does not open.", ({ sites }) =>
    wrapPart(
      sites,
      "decrypt",
      (decrypt) => (key, ciphertext) => decrypt(key, ciphertext).catch(onRefusal(() => refuse("It does not open"))),
    ),
  ),

  mutant(
    "assert/exp-in-seconds",
    "ASSERT-2",
    "It writes `exp` in seconds, as in a JWT.",
    asserting((aud) => ({ aud, exp: Math.floor(Date.now() / 1000) + 120 })),
  ),
  mutant(
    "assert/lasts-an-hour",
    "ASSERT-2",
    "Its assertions last as long as the certificate.",
    asserting((aud) => ({ aud, exp: Date.now() + 3_600_000 })),
  ),
  mutant(
    "assert/audience-without-port",
    "ASSERT-2",
    "Its audience lacks the site's port.",
    asserting((origin) => ({ aud: origin.replace(/:\d+$/, ""), exp: Date.now() + 120_000 })),
  ),
  mutant(
    "assert/one-certificate-for-all",
    "ASSERT-2",
    "It keeps its first certificate, whichever address is chosen.",
    (parts) => {
      let first: Promise<unknown> | undefined;
      onCall(parts, "signCertificate", (request, send) => {
        first ??= send(request);
        return first;
      });
    },
  ),
];
