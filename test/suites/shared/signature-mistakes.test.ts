import { constants, generateKeyPairSync, hash, sign } from "node:crypto";
import { expect, test } from "vitest";
import { toInteger } from "../../../src/crypto/bytes.js";
import { explainSignature } from "../../../suites/shared/mistakes/signatures.js";

const { privateKey: key } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const n = String(toInteger(Buffer.from(key.export({ format: "jwk" }).n, "base64url")));
const JSONS = ['{"alg":"RS256"}', '{"exp":10}'];
const encoded = (form) => JSONS.map((json) => Buffer.from(json).toString(form));
const [header, claims] = encoded("base64url");
const signed = `${header}.${claims}`;
const signing = (data, hashName = "sha256", padding = undefined) => sign(hashName, Buffer.from(data), { key, padding });
const explain = (signature) =>
  explainSignature(`${signed}.${signature.toString("base64url")}`, { algorithm: "RS", n, e: "65537" });

test.each([
  ["hashed twice", signing(hash("sha256", signed, "buffer"))],
  ["the hex of", signing(hash("sha256", signed))],
  ["over the claims alone", signing(claims)],
  ["the JSON of the claims", signing(JSONS[1])],
  ["without their dot", signing(header + claims)],
  ["not its base64url", signing(JSONS.join("."))],
  ["padded base64", signing(encoded("base64").join("."))],
  ["PSS", signing(signed, "sha256", constants.RSA_PKCS1_PSS_PADDING)],
  ["with SHA-1", signing(signed, "sha1")],
  ["with SHA-512", signing(signed, "sha512")],
])("a signature is diagnosed: %s", (words, signature) => {
  expect(explain(signature)).toContain(words);
});

test.each([
  ["a right signature", signing(signed)],
  ["one of other text", signing("other")],
  ["an empty one", Buffer.alloc(0)],
  ["one above n", Buffer.alloc(256, 255)],
  ["too long a one", Buffer.alloc(300, 1)],
])("%s gets no diagnosis", (_what, signature) => {
  expect(explain(signature)).toBeUndefined();
});
