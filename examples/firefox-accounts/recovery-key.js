import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { Refusal } from "./failures.js";

const CIPHER = "aes-256-gcm";
const TAG = { authTagLength: 16 };

/**
 * The part of account recovery that the client leaves to the app: an ID for the server, and kB in a JWE. Mozilla's pages
 * salt both with the uid from the reset mail's link. An adapter is told only the mail's code, so the address serves here.
 */
export class RecoveryKey {
  #key;

  constructor(email, text = randomBytes(20).toString("hex")) {
    const derive = (label, length) => Buffer.from(hkdfSync("sha256", text, email.toLowerCase(), label, length));
    this.text = text;
    this.id = derive("fxa recovery fingerprint", 16).toString("hex");
    this.#key = derive("fxa recovery encrypt key", 32);
  }

  seal(keys) {
    const header = Buffer.from(JSON.stringify({ alg: "dir", enc: "A256GCM", kid: this.id })).toString("base64url");
    const iv = randomBytes(12);
    const cipher = createCipheriv(CIPHER, this.#key, iv, TAG).setAAD(Buffer.from(header));
    const ciphertext = Buffer.concat([cipher.update(JSON.stringify(keys)), cipher.final()]);
    return [header, "", ...[iv, ciphertext, cipher.getAuthTag()].map((part) => part.toString("base64url"))].join(".");
  }

  open(jwe) {
    try {
      const [header, _noKey, ...parts] = jwe.split(".");
      const [iv, ciphertext, tag] = parts.map((part) => Buffer.from(part, "base64url"));
      const decipher = createDecipheriv(CIPHER, this.#key, iv, TAG).setAAD(Buffer.from(header)).setAuthTag(tag);
      return JSON.parse(Buffer.concat([decipher.update(ciphertext), decipher.final()]));
    } catch {
      throw new Refusal("The recovery key does not open what the server sent.");
    }
  }
}
