import { describe, expect, test } from "vitest";
import { verifyAssertion } from "../../src/crypto/index.js";
import { seededKey } from "../../src/vectors/cases/rsa-keys.js";
import { signed } from "../../src/vectors/cases/signed-objects.js";
import vectors from "../../vectors/verify-assertion.json" with { type: "json" };

const EMAIL = "ann@example.org";
const AUDIENCE = "https://site.example";
const now = 1_700_000_000_000;
const BOTH = { allow2047BitKeys: true, allowShortSignatures: true };
const [full, short, shorter] = await Promise.all([2048, 2047, 2046].map((bits) => seededKey("a quirk", bits)));

/** Signs until the signature starts with a zero byte, and drops that, as browserid-crypto does. */
function signedShort(key, claims) {
  for (let attempt = 0; ; attempt++) {
    const [header, body, signature] = signed(key, { ...claims, attempt }).split(".");
    const bytes = Buffer.from(signature, "base64url");
    if (bytes[0] === 0) return `${header}.${body}.${bytes.subarray(1).toString("base64url")}`;
  }
}

function verifierOf({ issuer = full, user = full, certify = signed, assert = signed }) {
  const claims = { iss: "a", iat: now, exp: now + 1, "public-key": user.publicKey, principal: { email: EMAIL } };
  const backed = `${certify(issuer, claims)}~${assert(user, { aud: AUDIENCE, exp: now + 1 })}`;
  return (options) => verifyAssertion(backed, AUDIENCE, { issuer: "a", issuerKey: issuer.publicKey, now }, options);
}

describe.each(["issuer", "user"])("the %s's key", (whose) => {
  test("may have 2,047 bits only if the site allows it", async () => {
    const verify = verifierOf({ [whose]: short });
    expect(await verify({ allow2047BitKeys: true })).toBe(EMAIL);
    for (const options of [undefined, { allow2047BitKeys: false, allowShortSignatures: true }]) {
      await expect(verify(options)).rejects.toThrow("it has 2,047 bits");
    }
  });

  test("may never have 2,046", async () => {
    await expect(verifierOf({ [whose]: shorter })(BOTH)).rejects.toMatchObject({ code: "invalid-public-key" });
  });
});

test.each(["certify", "assert"])(
  "a signature to %s may lack its zero byte only if the site allows it",
  async (step) => {
    const verify = verifierOf({ [step]: signedShort });
    expect(await verify({ allowShortSignatures: true })).toBe(EMAIL);
    await expect(verify({ allow2047BitKeys: true })).rejects.toThrow("wrong signature");
  },
);

test("the options change the verdict on no other vector", async () => {
  const changed = [];
  for (const { comment, result, assertion, audience, ...trust } of vectors.testGroups.flatMap(({ tests }) => tests)) {
    const email = await verifyAssertion(assertion, audience, trust, BOTH).catch(() => undefined);
    if ((email !== undefined) !== (result === "valid")) changed.push(comment);
  }
  expect(changed).toEqual([expect.stringContaining("2,047 bits"), expect.stringContaining("zero")]);
});
