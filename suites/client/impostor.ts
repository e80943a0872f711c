import { X509Certificate } from "node:crypto";
import { makeTestCertificate, type TestCertificate } from "../../src/harness/test-certificate.js";
import { serverCertificate } from "./test-server.js";

const publicKeyIn = ({ publicKey }: X509Certificate): Buffer => publicKey.export({ type: "spki", format: "der" });

async function makeTwin(): Promise<TestCertificate> {
  const [pinned, own] = [new X509Certificate((await serverCertificate()).cert), await makeTestCertificate()];
  const twin = Buffer.from(pinned.raw);
  // Both keys are on one curve, and so of one length.
  publicKeyIn(new X509Certificate(own.cert)).copy(twin, twin.indexOf(publicKeyIn(pinned)));
  return { ...own, cert: new X509Certificate(twin).toString() };
}

let shared: Promise<TestCertificate> | undefined;

/** The server's certificate with another key in it: the same names, serial number, dates and signature. */
export function impostorCertificate(): Promise<TestCertificate> {
  shared ??= makeTwin();
  return shared;
}
