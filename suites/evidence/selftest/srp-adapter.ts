import { fromHex, randomBytes, toHex, toInteger, utf8 } from "../../../src/crypto/bytes.js";
import { CryptoError } from "../../../src/crypto/errors.js";
import { platform } from "../../../src/crypto/platform/index.js";
import * as srp from "../../../src/crypto/srp.js";
import type { Identity } from "../../../src/crypto/text.js";
import type { Handlers } from "../../reference/in-process.js";
import { numberOf, type SrpOps } from "../../srp/driver/library.js";

export type Proofs = Pick<srp.Agreement, "K" | "M1" | "M2">;

/** What the adapter is made of. */
export interface SrpParts {
  secret(): bigint;
  privateKey(I: string, P: string, s: Uint8Array): bigint;
  serverPublic(v: bigint, b: bigint): bigint;
  client(transcript: srp.Transcript, secrets: { a: bigint; x: bigint }): Proofs;
  server(transcript: srp.Transcript, secrets: { b: bigint; v: bigint }): Proofs;
  equal(received: Uint8Array, expected: Uint8Array): boolean;
}

export const REFERENCE_SRP: SrpParts = {
  secret: () => toInteger(randomBytes(srp.EPHEMERAL_BYTES)),
  // `srp.privateKey` takes SRPpw alone, and a library takes any password.
  privateKey: (I, P, s) => toInteger(srp.H(s, srp.H(utf8(`${I}:${P}`)))),
  serverPublic: (v, b) => srp.serverPublic("srp-rfc5054", v, b),
  client: (transcript, secrets) => srp.clientAgreement("srp-rfc5054", transcript, secrets),
  server: srp.serverAgreement,
  equal: platform.equal,
};

export type SrpHandlers = Partial<Handlers<SrpOps>>;

/** Unlike `PAD`, it takes a value that is wider than N. */
const hexOf = (value: bigint): string => value.toString(16).padStart(2 * srp.GROUP_BYTES, "0");

function requireProof(parts: SrpParts, received: string, expected: Uint8Array): void {
  if (!parts.equal(fromHex(received), expected)) throw new CryptoError("invalid-srp-value", "The proof is wrong");
}

export function clientHandlers(parts = REFERENCE_SRP): SrpHandlers {
  let a: bigint;
  let A: bigint;
  let proofs: Proofs;
  return {
    register: ({ I, P, s }) => ({ v: hexOf(srp.verifier(parts.privateKey(I, P, fromHex(s)))) }),
    clientStart() {
      a = parts.secret();
      A = srp.clientPublic(a);
      return { A: hexOf(A) };
    },
    clientProve({ I, P, s, B }) {
      const transcript = { I: I as Identity, s: fromHex(s), A, B: numberOf(B) };
      proofs = parts.client(transcript, { a, x: parts.privateKey(I, P, transcript.s) });
      return { A: hexOf(A), M1: toHex(proofs.M1), K: toHex(proofs.K) };
    },
    clientVerify: ({ M2 }) => requireProof(parts, M2, proofs.M2),
  };
}

export function serverHandlers(parts = REFERENCE_SRP): SrpHandlers {
  let open: Omit<srp.Transcript, "A"> & { b: bigint; v: bigint };
  return {
    serverStart({ I, s, v }) {
      const secrets = { b: parts.secret(), v: numberOf(v) };
      open = { I: I as Identity, s: fromHex(s), ...secrets, B: parts.serverPublic(secrets.v, secrets.b) };
      return { B: hexOf(open.B) };
    },
    serverVerify({ A, M1 }) {
      const proofs = parts.server({ I: open.I, s: open.s, A: numberOf(A), B: open.B }, open);
      requireProof(parts, M1, proofs.M1);
      return { M2: toHex(proofs.M2), K: toHex(proofs.K) };
    },
  };
}
