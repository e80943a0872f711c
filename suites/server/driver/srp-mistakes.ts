import { fromInteger, toHex, toInteger, utf8 } from "../../../src/crypto/bytes.js";
import type { SrpMethod, Transcript } from "../../../src/crypto/srp.js";
import { clientPublic, GROUP_HASH, g, H, MULTIPLIERS, N, PAD, power } from "../../../src/crypto/srp.js";
import { signed, withoutLeadingZeros, withoutSign, withSignByte } from "../../shared/mistakes/mistake.js";
import type { Password } from "./password.js";

export type Padded = "s" | "A" | "B" | "S" | "K";
type Hash = "u" | "K" | "M1";

export interface SentProof {
  readonly A: bigint;
  readonly M1: Uint8Array;
}

/** What it takes to try a mistake on a handshake. */
export interface OpenHandshake {
  readonly method: SrpMethod;
  transcript(A: bigint): Transcript;
  prove(password: Password, a: bigint): SentProof;
  finish(proof: SentProof): Promise<{ readonly status: number }>;
}

/** One way in which a server's SRP may differ from the spec's. */
export interface Mistake {
  /** What to change, said of a server that accepts the proof made this way. */
  readonly diagnosis: string;
  readonly k?: bigint;
  /** A value that is changed on its way into the named hashes. */
  readonly alters?: { readonly value: Padded; readonly from: readonly Hash[]; change(bytes: Uint8Array): Uint8Array };
  readonly u?: (A: Uint8Array, B: Uint8Array) => bigint;
  readonly K?: (S: Uint8Array) => Uint8Array;
  readonly hashesHex?: boolean;
  readonly groupHash?: Uint8Array;
  readonly M1?: (values: Record<Padded | "I", Uint8Array>) => Uint8Array;
}

const accepts = (what: string, change: string): string => `It accepts the proof made ${what}: ${change}.`;
const fullM1 = "use the M1 of spec/srp.md#formulas";

const FORMULA_MISTAKES: readonly Mistake[] = [
  { diagnosis: accepts("with g unpadded in k", "that is srp-plain-k"), k: MULTIPLIERS["srp-plain-k"] },
  { diagnosis: accepts("with g padded in k", "that is srp-rfc5054"), k: MULTIPLIERS["srp-rfc5054"] },
  { diagnosis: accepts("with k = 3", "that is SRP-6, and this is SRP-6a"), k: 3n },
  { diagnosis: accepts("by hashing hex text", "hash the bytes"), hashesHex: true },
  {
    diagnosis: accepts("with H(PAD(g)) in M1", "there, hash g as the one byte 0x02"),
    groupHash: fromInteger(toInteger(H(PAD(N))) ^ toInteger(H(PAD(g))), 32),
  },
  { diagnosis: accepts("as M1 = H(A ‖ B ‖ K)", fullM1), M1: ({ A, B, K }) => H(A, B, K) },
  { diagnosis: accepts("as M1 = H(A ‖ B ‖ S)", fullM1), M1: ({ A, B, S }) => H(A, B, S) },
  {
    diagnosis: accepts("with I unhashed in M1", "put H(I) there"),
    M1: ({ I, s, A, B, K }) => H(GROUP_HASH, I, s, A, B, K),
  },
  { diagnosis: accepts("with u = H(B ‖ A)", "hash A first"), u: (A, B) => toInteger(H(B, A)) },
  { diagnosis: accepts("with u as a signed number", "read it as unsigned"), u: (A, B) => signed(H(A, B)) },
  { diagnosis: accepts("with S itself as K", "K is H(PAD(S))"), K: (S) => S },
  { diagnosis: accepts("with the hex text of S hashed for K", "hash the bytes"), K: (S) => H(utf8(toHex(S))) },
];

const HASHES_OF: Record<Padded, Hash[][]> = {
  s: [["M1"]],
  A: [["u", "M1"], ["u"], ["M1"]],
  B: [["u", "M1"], ["u"], ["M1"]],
  S: [["K"]],
  K: [["M1"]],
};

export const paddingMistakes = (value: Padded): Mistake[] =>
  HASHES_OF[value].map((from) => ({
    diagnosis: accepts(
      `from ${value} without that byte in ${from.join(" and ")}`,
      `pad ${value} to its full width before hashing`,
    ),
    alters: { value, from, change: withoutLeadingZeros },
  }));

const signMistakes = (value: Padded): Mistake[] =>
  HASHES_OF[value].slice(0, 1).flatMap((from) => [
    {
      diagnosis: accepts(
        `with a sign byte before ${value}, as Java's toByteArray() writes it`,
        `hash ${value} at its fixed width`,
      ),
      alters: { value, from, change: withSignByte },
    },
    {
      diagnosis: accepts(`from ${value} read as a signed number`, `keep ${value} as bytes, or read it as unsigned`),
      alters: { value, from, change: withoutSign },
    },
  ]);

/** Those that spoil every login, or every other. */
export const EVERYDAY_MISTAKES: readonly Mistake[] = [
  ...FORMULA_MISTAKES,
  ...(["s", "S", "A", "B", "K"] as const).flatMap(signMistakes),
];

/** The proof that a server with this mistake would expect. */
export function mistakenProof(handshake: OpenHandshake, { x, v }: Password, a: bigint, mistake: Mistake): SentProof {
  const { I, s, A, B } = handshake.transcript(clientPublic(a));
  const { k = MULTIPLIERS[handshake.method], alters, groupHash = GROUP_HASH } = mistake;
  const input = (hash: Hash, value: Padded, bytes: Uint8Array): Uint8Array => {
    const kept = alters?.value === value && alters.from.includes(hash) ? alters.change(bytes) : bytes;
    return mistake.hashesHex ? utf8(toHex(kept)) : kept;
  };
  const u = mistake.u?.(PAD(A), PAD(B)) ?? toInteger(H(input("u", "A", PAD(A)), input("u", "B", PAD(B))));
  const S = PAD(power(B - k * v, a + u * x + (u < 0n ? N - 1n : 0n)));
  const K = mistake.K?.(S) ?? H(input("K", "S", S));
  const tail = [input("M1", "s", s), input("M1", "A", PAD(A)), input("M1", "B", PAD(B)), input("M1", "K", K)];
  return { A, M1: mistake.M1?.({ I: utf8(I), s, A: PAD(A), B: PAD(B), S, K }) ?? H(groupHash, H(utf8(I)), ...tail) };
}

/** Where a mistake gives the right proof, a server that accepts it has shown nothing. */
export const showsIn = (handshake: OpenHandshake, password: Password, a: bigint, mistake: Mistake): boolean =>
  toHex(mistakenProof(handshake, password, a, mistake).M1) !== toHex(handshake.prove(password, a).M1);

/** Tries each mistake on a handshake of its own, and gives the diagnosis of the one that the server accepts. */
export async function diagnose(
  mistakes: readonly Mistake[],
  password: Password,
  attempt: () => Promise<{ handshake: OpenHandshake; a: bigint } | undefined>,
): Promise<string | undefined> {
  for (const mistake of mistakes) {
    const next = await attempt();
    const reply = await next?.handshake.finish(mistakenProof(next.handshake, password, next.a, mistake));
    if (reply?.status === 200) return mistake.diagnosis;
  }
  return undefined;
}
