import { X509Certificate } from "node:crypto";
import { pinOf } from "../../protocol/pins.js";
import { LOOPBACK } from "./loopback.js";

/** In PEM. */
export interface TestCertificate {
  readonly cert: string;
  readonly key: string;
  readonly pin: string;
}

/** A new key and a certificate for loopback: self-signed, unless `signer` is given. */
export async function makeTestCertificate(signer?: TestCertificate): Promise<TestCertificate> {
  // Loaded late, since most runs need no TLS.
  const { generate } = await import("selfsigned");
  const names = [{ type: 2, value: "localhost" } as const, { type: 7, ip: LOOPBACK } as const];
  const { cert, private: key } = await generate(
    [{ name: "commonName", value: signer ? "localhost" : "keywrap test" }],
    {
      keyType: "ec",
      algorithm: "sha256",
      extensions: [
        { name: "basicConstraints", cA: !signer },
        { name: "subjectAltName", altNames: names },
      ],
      ca: signer,
    },
  );
  return { cert, key, pin: pinOf(new X509Certificate(cert)) };
}
