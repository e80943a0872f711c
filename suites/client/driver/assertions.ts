import { type Trust, verifyAssertion, verifyCertificate } from "../../../src/crypto/certificate.js";
import { parseOrigin } from "../../../src/crypto/origin.js";
import { decodeSignedObject } from "../../../src/crypto/signed-object.js";
import { parseIdentity } from "../../../src/crypto/text.js";
import { ensure, ensureEqual, messageOf, Violation } from "../../../src/harness/base/outcomes.js";
import { explainSignature } from "../../shared/mistakes/signatures.js";
import { aboutTime } from "../../shared/times.js";
import type { LifeContext } from "./context.js";
import type { Device } from "./device.js";

const LONGEST_MS = 10 * 60 * 1000;

const details = { requirement: "ASSERT-2" };

export async function expectAssertion(
  context: LifeContext,
  device: Device,
  email: string,
  origin: string,
): Promise<void> {
  const issuer = await context.issuer();
  await requireAcceptable((await device.do("assert", { email, origin })).assertion, issuer, email, origin);
}

async function explainSigning(backedAssertion: string, trust: Trust): Promise<string | undefined> {
  const [certificate = "", assertion = ""] = backedAssertion.split("~");
  const claims = await verifyCertificate(certificate, trust).catch(() => undefined);
  return claims && explainSignature(assertion, claims.publicKey);
}

/** Requires an assertion that the site at `origin` would accept for `email`. See spec/certificates.md#assertions. */
export async function requireAcceptable(
  assertion: string,
  issuer: Omit<Trust, "now">,
  email: string,
  origin: string,
): Promise<void> {
  const now = Date.now();
  const exp = Number(decodeSignedObject(assertion.slice(assertion.indexOf("~") + 1))?.claims.exp);
  const aboutExp = { ...aboutTime(exp, { now, ahead: LONGEST_MS }), ...details };
  const trust = { ...issuer, now };
  const proved = await verifyAssertion(assertion, parseOrigin(origin), trust).catch(async (error) => {
    const message = `The site at ${origin} would refuse the client's assertion. ${messageOf(error)}.`;
    const diagnosis = await explainSigning(assertion, trust);
    const about = exp < now && !diagnosis ? aboutExp : { ...details, diagnosis };
    throw new Violation(message, { ...about, cause: messageOf(error) });
  });
  ensureEqual(proved, parseIdentity(email), "The assertion proves another address than the user chose.", details);
  ensure(exp - now <= LONGEST_MS, "The assertion can be replayed for over 10 minutes.", aboutExp);
}
