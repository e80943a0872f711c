import { createCipheriv, createDecipheriv, createHmac, pbkdf2Sync, randomBytes } from "node:crypto";
import { refusal } from "./connection.js";
import { type Fields, type Habits, roundsOf } from "./habits.js";

export interface Derived {
  readonly proof: string;
  readonly wrapKey: Buffer;
}

export const keyFrom = (secret: string | Buffer, label: string): Buffer =>
  createHmac("sha256", secret).update(label).digest();

/** The toy's cryptography. Bytes are hex. */
export class ToyKeys {
  constructor(readonly habits: Habits) {}

  draw(length: number): string {
    return randomBytes(length).toString("hex");
  }

  /** The server names the cost, and the client has a floor. */
  accept({ rounds }: Fields): number {
    if (!(Number(rounds) >= roundsOf(this.habits))) throw refusal("cheap-stretch");
    return Number(rounds);
  }

  split(secret: string | Buffer): Derived {
    return { proof: keyFrom(secret, "proof").toString("hex"), wrapKey: keyFrom(secret, "wrap") };
  }

  stretch(password: string, params: Fields): Derived {
    return this.split(pbkdf2Sync(password, params.salt ?? "", this.accept(params), 32, "sha256"));
  }

  /** What the server is to keep for a password, and the keys that it gives. */
  record(password: string, SUK: string): [Fields, Derived] {
    const params = { salt: this.draw(16), rounds: String(roundsOf(this.habits)) };
    const derived = this.stretch(password, params);
    return [{ ...params, proof: derived.proof, wrapped: this.wrap(derived.wrapKey, SUK) }, derived];
  }

  wrap(key: Buffer, SUK: string): string {
    return this.seal(key, SUK, "SUK");
  }

  unwrap(key: Buffer, wrapped = ""): string {
    return this.unseal(key, wrapped, "SUK");
  }

  nonce(): Buffer {
    return randomBytes(12);
  }

  seal(key: Buffer, data: string, context: string): string {
    const nonce = this.nonce();
    const cipher = createCipheriv("aes-256-gcm", key, nonce).setAAD(Buffer.from(context));
    return Buffer.concat([nonce, cipher.update(data, "hex"), cipher.final(), cipher.getAuthTag()]).toString("hex");
  }

  unseal(key: Buffer, sealed: string, context: string): string {
    const bytes = Buffer.from(sealed, "hex");
    try {
      const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, 12), { authTagLength: 16 });
      decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(-16));
      return Buffer.concat([decipher.update(bytes.subarray(12, -16)), decipher.final()]).toString("hex");
    } catch {
      throw refusal("undecryptable");
    }
  }
}
