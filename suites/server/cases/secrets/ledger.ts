import { fromHex } from "../../../../src/crypto/bytes.js";
import { PAD } from "../../../../src/crypto/srp.js";
import { ensure } from "../../../../src/harness/base/outcomes.js";
import { findAnyEncoded } from "../../../../src/harness/search/encodings.js";
import type { Proof } from "../../driver/handshake.js";
import type { Login } from "../../driver/login.js";
import type { Password } from "../../driver/password.js";
import type { Server } from "../../driver/server.js";
import { mailedCodes } from "./mailed-codes.js";

export type SecretKind = "verify code" | "staging" | "S1" | "login key" | "handshake" | "stored" | "issuer key";

export interface Secret {
  readonly kind: SecretKind;
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Leak extends Secret {
  readonly encoding: string;
}

/** Logs cut long values short, and PEM breaks them into lines. */
const PIECE_BYTES = 24;

/** The secrets that a server has seen or made, as far as the suite knows them. */
export class Ledger {
  readonly #secrets: Secret[] = [];
  /** Of each handshake, since the suite never learns b itself. */
  readonly powersOfB = new Set<bigint>();

  add(kind: SecretKind, name: string, value: Uint8Array | string): void {
    this.#secrets.push({ kind, name, bytes: typeof value === "string" ? fromHex(value) : value });
  }

  addInPieces(kind: SecretKind, name: string, bytes: Uint8Array): void {
    this.add(kind, name, bytes);
    for (let at = 0; at + PIECE_BYTES <= Math.min(bytes.length, 4 * PIECE_BYTES); at += PIECE_BYTES) {
      this.add(kind, `part of ${name}`, bytes.subarray(at, at + PIECE_BYTES));
    }
  }

  addPassword({ method, S1, credentials: { WSUK, srp, token } }: Password, from: string): void {
    this.addInPieces("stored", `the WSUK of ${from}`, fromHex(WSUK));
    if (srp) this.addInPieces("stored", `the verifier of ${from}`, fromHex(srp.v));
    if (token) this.add("stored", `the token hash of ${from}`, token.hash);
    if (method === "token") this.add("S1", `the S1 of ${from}`, S1);
  }

  addProof({ S, K }: Proof, of: string): void {
    this.addInPieces("handshake", `the S of ${of}`, PAD(S));
    this.add("login key", `the K of ${of}`, K);
  }

  addLogin({ K, keys }: Login, of: string): void {
    for (const [name, key] of Object.entries({ K, ...keys })) this.add("login key", `the ${name} of ${of}`, key);
  }

  /** Those of other checks too, which have been through more than any one tour. */
  addMailedCodes(server: Server): void {
    for (const code of mailedCodes(server, "verify")) this.add("verify code", "a verify code", code);
    for (const code of mailedCodes(server, "reset")) this.add("staging", "a reset code", code);
  }

  leaksIn(text: Buffer, isSought: (secret: Secret) => boolean = () => true): Promise<Leak[]> {
    return findAnyEncoded(text, this.#secrets.filter(isSought));
  }

  async expectNoneInOutput(printed: Buffer): Promise<void> {
    const [leak] = await this.leaksIn(printed);
    ensure(!leak, `The server's output holds ${leak?.name}, as ${leak?.encoding}.`);
  }
}
