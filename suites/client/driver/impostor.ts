import { X509Certificate } from "node:crypto";
import { makeTestCertificate, type TestCertificate } from "../../../src/harness/network/test-certificate.js";
import { serverCertificate } from "./test-server.js";

const publicKeyIn = ({ publicKey }: X509Certificate): Buffer => publicKey.export({ type: "spki", format: "der" });

/** The first certificate with the key of the second. Its signature no longer holds, which no pin depends on. */
export function withKeyOf(model: TestCertificate, owner: TestCertificate): TestCertificate {
  const certificate = new X509Certificate(model.cert);
  const bytes = Buffer.from(certificate.raw);
  // Both keys are on one curve, and so of one length.
  publicKeyIn(new X509Certificate(owner.cert)).copy(bytes, bytes.indexOf(publicKeyIn(certificate)));
  return { ...owner, cert: new X509Certificate(bytes).toString() };
}

let shared: Promise<TestCertificate> | undefined;

/** The server's certificate with another key in it: the same names, serial number, dates and signature. */
export function impostorCertificate(): Promise<TestCertificate> {
  shared ??= Promise.all([serverCertificate(), makeTestCertificate()]).then(([pinned, own]) => withKeyOf(pinned, own));
  return shared;
}
