// The core as the package exports it, with every argument checked, since callers write JavaScript.
// The suites and the mutants call the functions behind these: often, and at times with bad values on purpose.
import * as accountKeys from "./account-keys.js";
import { object, record, settings } from "./arguments/objects.js";
import { bytes, callback, flag, named, number, oneOf, optional, parsedBy, text, where } from "./arguments/values.js";
import * as certificates from "./certificate.js";
import * as domainKeys from "./domain-keys.js";
import * as origins from "./origin.js";
import type { OnProgress } from "./platform/types.js";
import { type Leniency, parsePublicKey } from "./rsa.js";
import * as siteData from "./site-data.js";
import * as stretching from "./stretch.js";
import * as texts from "./text.js";
import * as wrapping from "./wrap.js";

const asIdentity = parsedBy("parseIdentity", texts.parseIdentity);
const asPassword = parsedBy("parsePassword", texts.parsePassword);
const asOrigin = parsedBy("parseOrigin", origins.parseOrigin);
const asKdf = oneOf("a KDF", stretching.PASSWORD_KDFS);
const asForm = oneOf("a form of wrap", wrapping.WRAP_FORMS);
const category = oneOf("a category", domainKeys.CATEGORIES);
const asUserKey = record<domainKeys.UserKey>({ category, userKey: bytes });
const asDomainKey = record<domainKeys.DomainKey>({ category, domainKey: bytes });
const asStretchOptions = optional(settings<{ onProgress?: OnProgress }>({ onProgress: optional(callback()) }));
const asLeniency = optional(
  settings<Leniency>({ allow2047BitKeys: optional(flag), allowShortSignatures: optional(flag) }),
);

const asWrappingKeys = {
  hmac: record<wrapping.WrappingKeys>({ PWK: bytes, MAC: bytes }),
  bare: record<wrapping.WrappingKeys>({ PWK: bytes, MAC: (name, MAC = new Uint8Array()) => bytes(name, MAC) }),
};

const asTrust = (leniency?: Leniency) =>
  record<certificates.Trust>({
    issuer: where(text, "the issuer's name, but it is empty", Boolean),
    issuerKey(name, value) {
      const key = object(name, value);
      return named(name, () => parsePublicKey(key, leniency));
    },
    now: number("milliseconds since 1970", (now) => now >= 0),
  });

/** An account ID or address in its one form. See spec/text.md#identities. */
export const parseIdentity: typeof texts.parseIdentity = (typed) =>
  texts.parseIdentity(text("The typed identity", typed));

/** See spec/text.md#passwords. */
export const parsePassword: typeof texts.parsePassword = (typed) =>
  texts.parsePassword(text("The typed password", typed));

/** Accepts an origin in its ASCII serialization, and repairs nothing. See spec/domain-keys.md#origins. */
export const parseOrigin: typeof origins.parseOrigin = (origin) =>
  origins.parseOrigin(text("The origin's text", origin));

/** See spec/domain-keys.md#from-a-url-to-an-origin. */
export const originOfUrl: typeof origins.originOfUrl = (url) => origins.originOfUrl(text("url", url));

/** See spec/stretching.md. Progress ends with 1, which is all that Node reports. */
export const stretch: typeof stretching.stretch = async (accountId, password, kdf, options) =>
  stretching.stretch(
    asIdentity("accountId", accountId),
    asPassword("password", password),
    asKdf("kdf", kdf),
    asStretchOptions("options", options),
  );

/** See spec/stretching.md#account-keys. */
export const deriveAccountKeys: typeof accountKeys.deriveAccountKeys = (C) =>
  accountKeys.deriveAccountKeys(bytes("C", C));

/** WSUK. The IV must be fresh. See spec/wrapping.md. */
export const wrap: typeof wrapping.wrap = async (keys, IV, SUK, form) =>
  wrapping.wrap(asWrappingKeys[asForm("form", form)]("keys", keys), bytes("IV", IV), bytes("SUK", SUK), form);

/** SUK. The caller names the form: trusting the first byte would let a server strip the HMAC. */
export const unwrap: typeof wrapping.unwrap = async (keys, WSUK, form) =>
  wrapping.unwrap(asWrappingKeys[asForm("form", form)]("keys", keys), bytes("WSUK", WSUK), form);

/** SDK or RDK for one (email, origin) pair. See spec/domain-keys.md. */
export const deriveDomainKey: typeof domainKeys.deriveDomainKey = (key, email, origin) =>
  domainKeys.deriveDomainKey(asUserKey("key", key), asIdentity("email", email), asOrigin("origin", origin));

/** The nonce must be fresh. See spec/site-data.md. */
export const encryptSiteData: typeof siteData.encryptSiteData = async (key, nonce, data) =>
  siteData.encryptSiteData(asDomainKey("key", key), bytes("nonce", nonce), bytes("data", data));

/** See spec/site-data.md. */
export const decryptSiteData: typeof siteData.decryptSiteData = async (key, ciphertext) =>
  siteData.decryptSiteData(asDomainKey("key", key), bytes("ciphertext", ciphertext));

/** Gives the address that the backed assertion proves to the site at `audience`. */
export const verifyAssertion: typeof certificates.verifyAssertion = async (assertion, audience, trust, options) => {
  const leniency = asLeniency("options", options);
  return certificates.verifyAssertion(
    text("assertion", assertion),
    asOrigin("audience", audience),
    asTrust(leniency)("trust", trust),
    leniency,
  );
};
