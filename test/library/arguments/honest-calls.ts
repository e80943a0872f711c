import { signAssertion, signCertificate } from "../../../src/crypto/certificate.js";
import { generatePrivateKey, importSigningKey } from "../../../src/crypto/rsa.js";
import { lastCode } from "../../support/serve.js";

const ADDRESS = "owner@example.org";
const SECOND = "second@example.org";
const ORIGIN = "https://example.com";
const PIN = "ab".repeat(32);
const bytes = (length) => Uint8Array.from({ length }, (_, i) => i + 1);

async function backedAssertion(now) {
  const key = await importSigningKey(await generatePrivateKey());
  const claims = { iss: "issuer", iat: now, exp: now + 1000, email: ADDRESS, publicKey: key.publicKey };
  const assertion = await signAssertion(key, await signCertificate(key, claims), { aud: ORIGIN, exp: now + 1000 });
  return { assertion, audience: ORIGIN, trust: { issuer: "issuer", issuerKey: key.publicKey, now } };
}

/**
 * For each function that a user can reach, its arguments by name, with every option given. `results` holds what the
 * calls before it gave. A name that ends in `?` may be left out. So may each field of `options`, if not `required`.
 */
export function honestCalls({ url, sink }, oldOrigin) {
  const account = { accountId: ADDRESS, address: ADDRESS, password: "first" };
  const keys = { PWK: bytes(32), MAC: bytes(32) };
  const domainKey = { category: "secure", domainKey: bytes(32) };
  const ciphertext = (results) => ({ category: "secure", ciphertext: results["site.encrypt"] });
  const common = { only: ["a"], skip: ["b"], seed: "1", strict: true, timeout: 5 };
  const adapter = () => ({ options: { ...common, command: ["node", "adapter.js"] } });
  return {
    KeywrapError: () => ({ code: "mine", message: "No", "options?": {} }),
    ServerError: () => ({ problem: { status: 409, code: "conflict", "title?": "A", "detail?": "B" }, sealed: true }),

    parseIdentity: () => ({ typed: "Ann" }),
    parsePassword: () => ({ typed: "first" }),
    parseOrigin: () => ({ text: ORIGIN }),
    originOfUrl: () => ({ url: `${ORIGIN}/a` }),
    stretch: () => ({ accountId: "ann", password: "first", kdf: "test", "options?": { onProgress() {} } }),
    deriveAccountKeys: () => ({ C: bytes(32) }),
    wrap: () => ({ keys, IV: bytes(16), SUK: bytes(32), form: "hmac" }),
    unwrap: (results) => ({ keys, WSUK: results.wrap, form: "hmac" }),
    deriveDomainKey: () => ({ key: { category: "secure", userKey: bytes(32) }, email: ADDRESS, origin: ORIGIN }),
    encryptSiteData: () => ({ key: domainKey, nonce: bytes(12), data: bytes(3) }),
    decryptSiteData: (results) => ({ key: domainKey, ciphertext: results.encryptSiteData }),
    verifyAssertion: async () => ({
      ...(await backedAssertion(Date.now())),
      "options?": { allow2047BitKeys: false, allowShortSignatures: false },
    }),

    createClient: () => ({
      options: {
        ...{ url, method: "srp-rfc5054", wrap: "hmac", kdf: "test", floor: "test", pins: [] },
        stretch: async () => bytes(32),
      },
    }),
    "createClient.create": () => ({ account }),
    "createClient.login": () => ({ account: { accountId: ADDRESS, password: "first" } }),
    "login.verifyAddress": () => ({ address: ADDRESS, code: lastCode(sink, "verify", ADDRESS) }),
    "login.keys": () => ({}),
    "login.changePassword": () => ({ secret: { password: "first" } }),
    "login.listAddresses": () => ({}),
    "login.addAddress": () => ({ address: SECOND, flags: { recovery: false } }),
    "login.markAddress": () => ({ address: SECOND, flags: { recovery: true } }),
    "login.removeAddress": () => ({ address: SECOND }),
    "login.site": () => ({ email: ADDRESS, origin: ORIGIN, "options?": { askConsent: () => true } }),
    "site.assert": () => ({}),
    "site.movedFrom": () => ({ oldOrigin }),
    "site.encrypt": () => ({ category: "secure", data: bytes(3) }),
    "site.decrypt": ciphertext,
    "movedFrom.decrypt": async (results) => ({
      category: "secure",
      ciphertext: await results["createClient.login"].site(ADDRESS, oldOrigin).encrypt("secure", bytes(3)),
    }),
    "login.logout": () => ({}),
    "createClient.stageReset": () => ({ account }),
    "createClient.commitReset": (results) => ({
      staged: results["createClient.stageReset"],
      code: lastCode(sink, "reset", ADDRESS),
    }),
    "login.deleteAccount": async (results) => {
      Object.assign(results["createClient.login"], await results.createClient.login(account));
      return {};
    },

    testClient: adapter,
    testVectors: adapter,
    testServer: () => ({
      options: {
        ...{ ...common, concurrency: 2, depth: 2, url, start: "a", tls: false, pin: [PIN], allowRemote: false },
        ...{ smtpHost: "127.0.0.1", smtpPort: 25, mailTimeout: 5, dump: "a", restart: true },
        ...{ advanceClock: "a", signingKey: "a" },
      },
    }),
  };
}

/** The options that have no default. */
export const REQUIRED = { createClient: "url", testClient: "command", testVectors: "command" };
