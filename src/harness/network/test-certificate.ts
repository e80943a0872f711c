import { createPrivateKey, createPublicKey, generateKeyPairSync, randomBytes, X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import { pinOf } from "../../protocol/pins.js";
import { LOOPBACK } from "./loopback.js";

const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
const DAY_MS = 86_400_000;

/** In PEM. */
export interface TestCertificate {
  readonly cert: string;
  readonly key: string;
  readonly pin: string;
}

interface Order {
  readonly name: string;
  readonly key: string;
  readonly signer?: TestCertificate;
  /** An authority has none. */
  readonly hosts?: readonly string[];
  readonly dates?: { readonly notBefore: Date; readonly notAfter: Date };
}

const newKey = (): string =>
  String(generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({ type: "pkcs8", format: "pem" }));

const spkiOf = (key: string) => new Uint8Array(createPublicKey(key).export({ type: "spki", format: "der" }));

async function issue({ name, key, signer, hosts, dates }: Order): Promise<TestCertificate> {
  // Loaded late, since most runs need no TLS.
  const x509 = await import("@peculiar/x509");
  const { digitalSignature, keyCertSign } = x509.KeyUsageFlags;
  const signersKey = signer?.key ?? key;
  const pkcs8 = new Uint8Array(createPrivateKey(signersKey).export({ type: "pkcs8", format: "der" }));
  const names = hosts?.map((value) => ({ type: isIP(value) ? ("ip" as const) : ("dns" as const), value }));
  const certificate = await x509.X509CertificateGenerator.create({
    serialNumber: `01${randomBytes(15).toString("hex")}`,
    subject: `CN=${name}`,
    issuer: signer ? new X509Certificate(signer.cert).subject : `CN=${name}`,
    // Clocks differ, and Apple and Chromium refuse a long life.
    ...(dates ?? { notBefore: new Date(Date.now() - DAY_MS), notAfter: new Date(Date.now() + 30 * DAY_MS) }),
    publicKey: spkiOf(key),
    signingKey: await crypto.subtle.importKey("pkcs8", pkcs8, ALGORITHM, false, ["sign"]),
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(!names, undefined, true),
      new x509.KeyUsagesExtension(names ? digitalSignature : keyCertSign, true),
      ...(names ? [new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth])] : []),
      ...(names ? [new x509.SubjectAlternativeNameExtension(names)] : []),
      await x509.SubjectKeyIdentifierExtension.create(spkiOf(key)),
      await x509.AuthorityKeyIdentifierExtension.create(spkiOf(signersKey)),
    ],
  });
  const cert = `${certificate.toString("pem")}\n`;
  return { cert, key, pin: pinOf(new X509Certificate(cert)) };
}

/** A new key and a server's certificate for loopback and `host`: self-signed, unless an authority is its `signer`. */
export function makeTestCertificate({
  signer,
  host = LOOPBACK,
}: {
  signer?: TestCertificate;
  host?: string;
} = {}): Promise<TestCertificate> {
  const hosts = [...new Set(["localhost", LOOPBACK, "::1", host])];
  return issue({ name: signer ? "localhost" : "keywrap test", key: newKey(), signer, hosts });
}

/** A certificate that may sign others. It has the key of `owner`, and so the same pin. */
export const makeAuthority = (owner: TestCertificate): Promise<TestCertificate> =>
  issue({ name: "keywrap test authority", key: owner.key });

/** Expired, and for another host. */
export function makeStaleCertificate(): Promise<TestCertificate> {
  const dates = { notBefore: new Date("2012-01-01"), notAfter: new Date("2013-01-01") };
  return issue({ name: "other.example", key: newKey(), hosts: ["other.example"], dates });
}
