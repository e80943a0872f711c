import { spawnSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeAuthority, makeTestCertificate } from "../../src/harness/network/test-certificate.js";
import { scratchFolder } from "../support/keywrap.js";

function strictVerdict(leaf, anchor) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "anchor.pem"), anchor.cert);
  const flags = "verify -x509_strict -purpose sslserver -verify_ip 127.0.0.1 -trusted anchor.pem".split(" ");
  const { stdout, stderr } = spawnSync("openssl", flags, { cwd, input: leaf.cert, encoding: "utf8" });
  return stdout + stderr;
}

test("the certificate is a server's leaf, and can be its own trust anchor", async () => {
  const leaf = await makeTestCertificate({ host: "127.0.0.9" });
  const parsed = new X509Certificate(leaf.cert);
  expect([parsed.ca, parsed.keyUsage]).toEqual([false, ["1.3.6.1.5.5.7.3.1"]]);
  expect([parsed.checkHost("localhost"), ...["::1", "127.0.0.9"].map((ip) => parsed.checkIP(ip))]).not.toContain(
    undefined,
  );
  expect(strictVerdict(leaf, leaf)).toBe("stdin: OK\n");
});

test("an authority has its owner's pin, and signs a chain that is valid", async () => {
  const owner = await makeTestCertificate();
  const signer = await makeAuthority(owner);
  expect(signer.pin).toBe(owner.pin);
  expect(strictVerdict(await makeTestCertificate({ signer }), signer)).toBe("stdin: OK\n");
});
