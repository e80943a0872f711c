import { fromInteger, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { CryptoError } from "../../../../src/crypto/errors.js";
import { GROUP_HASH, g, H, MULTIPLIERS, N, PAD, power, type Transcript } from "../../../../src/crypto/srp.js";
import type { Value } from "../../../srp/model/formulas/terms.js";
import { type Proofs, REFERENCE_SRP, type SrpParts } from "../../selftest/srp-adapter.js";

/** The places where a mutant's arithmetic can leave the reference's. */
export interface Faults {
  readonly k?: bigint;
  /** What becomes of a value before it is used. */
  readonly spoil?: Partial<Record<Value, (bytes: Uint8Array) => Uint8Array>>;
  readonly text?: (text: string) => Uint8Array;
  /** Whether the peer's A or B is taken. */
  readonly accepts?: (value: bigint) => boolean;
  readonly power?: (base: bigint, exponent: bigint) => bigint;
}

/** The formulas of spec/srp.md, written out so that a fault can go between any two steps. */
export function faultyParts(faults: Faults): SrpParts {
  const { k = MULTIPLIERS["srp-rfc5054"], text = utf8, accepts = (value) => value % N !== 0n } = faults;
  const use = (name: Value, bytes: Uint8Array): Uint8Array => faults.spoil?.[name]?.(bytes) ?? bytes;
  const element = (name: Value, value: bigint) => use(name, value < N ? PAD(value) : fromInteger(value));

  function agree({ I, s, ...sent }: Transcript, peer: bigint, S: (u: bigint) => bigint): Proofs {
    if (!accepts(peer)) throw new CryptoError("invalid-srp-value", "The peer's public value is not allowed");
    const [A, B] = [element("A", sent.A), element("B", sent.B)];
    const K = use("K", H(element("S", S(toInteger(use("u", H(A, B)))))));
    const M1 = use("M1", H(GROUP_HASH, use("H(I)", H(text(I))), use("s", s), A, B, K));
    return { K, M1, M2: use("M2", H(A, M1, K)) };
  }

  const stored = (v: bigint): bigint => toInteger(element("v", v));
  return {
    ...REFERENCE_SRP,
    privateKey: (I, P, s) => toInteger(use("x", H(use("s", s), use("inner", H(text(`${I}:${P}`)))))),
    serverPublic: (v, b) => (k * stored(v) + power(g, b)) % N,
    client: (transcript, { a, x }) =>
      agree(transcript, transcript.B, (u) =>
        (faults.power ?? power)(transcript.B - ((k * stored(power(g, x))) % N), a + u * x),
      ),
    server: (transcript, { b, v }) =>
      agree(transcript, transcript.A, (u) => power(transcript.A * power(stored(v), u), b)),
  };
}

export const stripped = (bytes: Uint8Array): Uint8Array => fromInteger(toInteger(bytes));
