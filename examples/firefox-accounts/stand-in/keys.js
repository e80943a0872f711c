import { createHash, createHmac, hkdfSync, randomBytes, scryptSync } from "node:crypto";

// The server's half of the "onepw" protocol. Bytes are hex throughout.

/** The real server's N is 65,536. The stand-in guards nothing, so it saves the time. */
const SCRYPT = { N: 16, r: 8, p: 1 };

const bytes = (hex) => Buffer.from(hex, "hex");
export const randomHex = (length) => randomBytes(length).toString("hex");
export const sha256 = (hex) => createHash("sha256").update(bytes(hex)).digest("hex");

export function xor(a, b) {
  const pad = bytes(b);
  return bytes(a)
    .map((byte, i) => byte ^ pad[i])
    .toString("hex");
}

/** `count` keys of 32 bytes. */
function derive(key, label, count) {
  const output = hkdfSync("sha256", bytes(key), "", `identity.mozilla.com/picl/v1/${label}`, 32 * count);
  return Buffer.from(output).toString("hex").match(/.{64}/g);
}

export function stretchAuthPW(authPW, authSalt) {
  const stretched = scryptSync(bytes(authPW), bytes(authSalt), 32, SCRYPT).toString("hex");
  const [[verifyHash], [wrapwrapKey]] = [derive(stretched, "verifyHash", 1), derive(stretched, "wrapwrapKey", 1)];
  return { verifyHash, wrapwrapKey };
}

/** The client gets `data`, and derives the rest as here. */
export function drawToken(kind) {
  const data = randomHex(32);
  const [id, hawkKey, requestKey] = derive(data, kind, 3);
  return { data, id, hawkKey, requestKey };
}

/** kA and wrap(kB), readable only with the keyFetchToken. */
export function bundleKeys(requestKey, kA, wrapKb) {
  const [hmacKey, ...pad] = derive(requestKey, "account/keys", 3);
  const ciphertext = xor(kA + wrapKb, pad.join(""));
  return ciphertext + createHmac("sha256", bytes(hmacKey)).update(bytes(ciphertext)).digest("hex");
}
