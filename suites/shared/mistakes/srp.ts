import { concat, fromHex, fromInteger, toHex, toInteger, utf8 } from "../../../src/crypto/bytes.js";
import { GROUP_HASH, g, H, MULTIPLIERS, N, PAD, power, type SrpMethod } from "../../../src/crypto/srp.js";
import { compute, type Fields, type LibraryOp, type RequestOf, type VectorCase } from "../../../src/vectors/format.js";
import { integerOf } from "../../../src/vectors/reference.js";
import { refuseUnless } from "../../../src/vectors/second/refuse.js";
import {
  always,
  fitted,
  type Mistake,
  mistake,
  signed,
  withoutLeadingZeros,
  withoutSign,
  withSignByte,
} from "./mistake.js";

type Bytes = Uint8Array;
type ProofInputs = Record<"I" | "hashOfI" | "s" | "A" | "B" | "S" | "K", Bytes>;

/** The choices in spec/srp.md, for a mistake to replace one of. */
const FORMULAS = {
  /** Every named value passes through this on its way into a hash or a result. */
  carry: (_name: string, value: Bytes): Bytes => value,
  write: (value: Bytes): string => toHex(value),
  k: (method: SrpMethod): bigint => MULTIPLIERS[method],
  secret: (I: string, SRPpw: string): Bytes => utf8(`${I}:${SRPpw}`),
  x: (s: Bytes, inner: Bytes): Bytes => H(s, inner),
  B: (kv: bigint, gb: bigint): bigint => (kv + gb) % N,
  base: (B: bigint, kv: bigint): bigint => B - (kv % N),
  u: (A: Bytes, B: Bytes): Bytes => H(A, B),
  K: (S: Bytes): Bytes => H(S),
  M1: ({ hashOfI, s, A, B, K }: ProofInputs): Bytes => H(GROUP_HASH, hashOfI, s, A, B, K),
  M2: ({ A, K }: ProofInputs, M1: Bytes): Bytes => H(A, M1, K),
  inRange: (value: bigint): boolean => value > 0n && value < N,
  sameProof: (sent: string, right: string): boolean => sent === right,
};

const wide = (value: bigint): Bytes => (value >> 2048n ? fromInteger(value) : PAD(value));

function library(changes: Partial<typeof FORMULAS>): Mistake["handlers"] {
  const { carry, write, ...f } = { ...FORMULAS, ...changes };
  const xOf = ({ accountId, SRPpw, s }: RequestOf<"srpVerifier">): bigint =>
    toInteger(carry("x", f.x(carry("s", fromHex(s)), carry("H(I:password)", H(f.secret(accountId, SRPpw))))));

  function agree(
    request: { accountId: string; s: string },
    publicA: bigint,
    publicB: bigint,
    secretOf: (u: bigint) => bigint,
  ) {
    const [A, B] = [carry("A", wide(publicA)), carry("B", wide(publicB))];
    const S = carry("S", PAD(secretOf(toInteger(carry("u", f.u(A, B))))));
    const K = carry("K", f.K(S));
    const inputs = {
      I: utf8(request.accountId),
      hashOfI: carry("H(I)", H(utf8(request.accountId))),
      s: carry("s", fromHex(request.s)),
      A,
      B,
      S,
      K,
    };
    const M1 = carry("M1", f.M1(inputs));
    return { A: write(A), B: write(B), K: write(K), M1: write(M1), M2: write(carry("M2", f.M2(inputs, M1))) };
  }

  return {
    srpVerifier: (request) => ({ v: write(carry("v", PAD(power(g, xOf(request))))) }),
    srpClient(request) {
      const [a, B, x] = [integerOf(request.a), integerOf(request.B), xOf(request)];
      refuseUnless(f.inRange(B));
      return agree(request, power(g, a), B, (u) => power(f.base(B, f.k(request.method) * power(g, x)), a + u * x));
    },
    srpServer(request) {
      const [v, b, A] = [integerOf(request.v), integerOf(request.b), integerOf(request.A)];
      refuseUnless(f.inRange(A));
      const agreed = agree(request, A, f.B(f.k(request.method) * v, power(g, b)), (u) => power(A * power(v, u), b));
      refuseUnless(f.sameProof(request.M1, agreed.M1));
      return agreed;
    },
  };
}

const VERIFIER = ["srpVerifier"] as const;
const CLIENT = ["srpClient"] as const;
const SERVER = ["srpServer"] as const;
const WITH_X = [...CLIENT, ...VERIFIER] as const;
const BOTH = [...CLIENT, ...SERVER] as const;

function ofSrp(
  id: string,
  ops: readonly LibraryOp[],
  does: string,
  changes: Partial<typeof FORMULAS>,
  breaks = "SRP-1",
): Mistake {
  const handlers = library(changes);
  const itsProof = async (vector: VectorCase) => {
    const { M1 } = (await compute(library({ ...changes, sameProof: () => true }), "srpServer", vector)) as Fields;
    return { M1 };
  };
  return {
    ...mistake(`srp/${id}`, breaks, does, Object.fromEntries(ops.map((op) => [op, handlers[op]]))),
    probe: { op: "srpServer", changes: itsProof },
  };
}

const only = (wanted: string, change: (value: Bytes) => Bytes): Partial<typeof FORMULAS> => ({
  carry: (name, value) => (name === wanted ? change(value) : value),
});

const losingZero = (id: string, name: string, ops: readonly LibraryOp[]): Mistake =>
  ofSrp(
    `zero-lost-from-${id}`,
    ops,
    `drops a leading zero byte of ${name}: keep it at its full width`,
    only(name, withoutLeadingZeros),
  );

/** x and u are only used as numbers, so a lost zero shows only if the rest moves up. */
const shifting = (name: string, ops: readonly LibraryOp[]): Mistake =>
  ofSrp(
    `zero-lost-from-${name}`,
    ops,
    `drops a leading zero byte of ${name}, and pads on the right`,
    only(name, (value) => fromHex(fitted(toHex(withoutLeadingZeros(value)), 32))),
  );

/** For the ops with x, s is hashed twice, and either place may be the only one with the mistake. */
function ofSalt(id: string, does: string, change: (s: Bytes) => Bytes): Mistake[] {
  return [
    ofSrp(id, [...BOTH, ...VERIFIER], does, only("s", change)),
    {
      ...ofSrp(`${id}-in-m1`, CLIENT, does, { M1: (inputs) => FORMULAS.M1({ ...inputs, s: change(inputs.s) }) }),
      where: "in M1 alone",
    },
    { ...ofSrp(`${id}-in-x`, CLIENT, does, { x: (s, inner) => H(change(s), inner) }), where: "in x alone" },
  ];
}

/** A negative exponent inverts, which is the same as adding N − 1. */
const signedExponent = (name: string, ops: readonly LibraryOp[]): Mistake =>
  ofSrp(
    `signed-${name}`,
    ops,
    `reads ${name} as a signed number: read it as unsigned`,
    only(name, (value) => (signed(value) < 0n ? PAD(N - 1n + signed(value)) : value)),
  );

const asHex = (...values: Bytes[]): Bytes => utf8(toHex(concat(...values)));
const PADDED_GROUP_HASH = fromInteger(toInteger(H(PAD(N))) ^ toInteger(H(PAD(g))), 32);
const unchecked = { inRange: () => true };

export const srpMistakes: Mistake[] = [
  losingZero("salt", "s", [...BOTH, ...VERIFIER]),
  losingZero("inner-hash", "H(I:password)", WITH_X),
  losingZero("identity-hash", "H(I)", BOTH),
  losingZero("v", "v", VERIFIER),
  losingZero("a", "A", BOTH),
  losingZero("b", "B", BOTH),
  losingZero("shared-secret", "S", BOTH),
  losingZero("k", "K", BOTH),
  losingZero("m1", "M1", BOTH),
  losingZero("m2", "M2", BOTH),
  shifting("x", WITH_X),
  shifting("u", BOTH),
  ofSrp(
    "unpadded",
    [...BOTH, ...VERIFIER],
    "passes every value through a big integer, and so drops leading zero bytes",
    {
      carry: (_name, value) => withoutLeadingZeros(value),
    },
  ),
  ofSrp("unpadded-in-u", BOTH, "does not pad A and B in u", {
    u: (A, B) => H(withoutLeadingZeros(A), withoutLeadingZeros(B)),
  }),
  ofSrp("unpadded-in-m1", BOTH, "does not pad A and B in M1", {
    M1: (inputs) => FORMULAS.M1({ ...inputs, A: withoutLeadingZeros(inputs.A), B: withoutLeadingZeros(inputs.B) }),
  }),
  ofSrp(
    "odd-length-hex",
    [...BOTH, ...VERIFIER],
    "writes a value as a number in hex, without its leading zero digits",
    {
      write: (value) => toInteger(value).toString(16),
    },
  ),
  ofSrp(
    "odd-length-hex-decoded",
    BOTH,
    "decodes odd-length hex of S, and so loses its last digit",
    only("S", (value) => Buffer.from(toInteger(value).toString(16), "hex")),
  ),
  ofSrp("account-id-latin-1", WITH_X, "hashes the account ID as Latin-1, not UTF-8", {
    secret: (I, SRPpw) => Buffer.from(`${I}:${SRPpw}`, "latin1"),
  }),
  ofSrp("negative-base-absolute", CLIENT, "takes the absolute value of a negative B - kv, where it has to add N", {
    base: (B, kv) => (B < kv % N ? (kv % N) - B : B - kv),
  }),
  ofSrp("negative-base-wraps", CLIENT, "lets a negative B - kv wrap round at 2^2048, where it has to add N", {
    base: (B, kv) => BigInt.asUintN(2048, B - (kv % N)),
  }),
  ofSrp("sum-not-reduced", SERVER, "reduces kv and g^b, but not their sum B", { B: (kv, gb) => (kv % N) + gb }),
  ...always(
    ...ofSalt("signed-salt", "reads s as a signed number: keep it as bytes", withoutSign),
    ...ofSalt(
      "sign-byte-in-salt",
      "hashes s with a sign byte before it, as Java's toByteArray() writes it",
      withSignByte,
    ),
    ofSrp(
      "sign-byte-in-shared-secret",
      BOTH,
      "hashes S with a sign byte before it, as Java's toByteArray() writes it",
      only("S", withSignByte),
    ),
    ofSrp("u-in-other-order", BOTH, "computes u as H(B, A), not H(A, B)", { u: (A, B) => H(B, A) }),
    ofSrp("m1-of-unhashed-identity", BOTH, "puts the account ID into M1 as it is, not H(I)", {
      M1: ({ I, s, A, B, K }) => H(GROUP_HASH, I, s, A, B, K),
    }),
    signedExponent("x", WITH_X),
    signedExponent("u", BOTH),
    ofSrp("b-not-reduced", SERVER, "does not reduce B modulo N", { B: (kv, gb) => kv + gb }),
    ofSrp("plain-k-for-both", BOTH, "does not pad g in k, which is right for srp-plain-k only", {
      k: () => MULTIPLIERS["srp-plain-k"],
    }),
    ofSrp("padded-k-for-both", BOTH, "pads g in k, which is right for srp-rfc5054 only", {
      k: () => MULTIPLIERS["srp-rfc5054"],
    }),
    ofSrp("k-is-3", BOTH, "takes k = 3, as SRP-6 does", { k: () => 3n }),
    ofSrp("raw-password", WITH_X, "takes the bytes of SRPpw as the password, not its hex digits", {
      secret: (I, SRPpw) => concat(utf8(`${I}:`), fromHex(SRPpw)),
    }),
    ofSrp("upper-case-password", WITH_X, "writes SRPpw in upper-case hex", {
      secret: (I, SRPpw) => utf8(`${I}:${SRPpw.toUpperCase()}`),
    }),
    ofSrp("x-without-identity", WITH_X, "leaves the account ID out of x", { secret: (_I, SRPpw) => utf8(`:${SRPpw}`) }),
    ofSrp("x-of-hex", WITH_X, "hashes hex text for x, not bytes", { x: (s, inner) => H(asHex(s, inner)) }),
    ofSrp(
      "little-endian-x",
      WITH_X,
      "reads x as a little-endian number",
      only("x", (value) => value.toReversed()),
    ),
    ofSrp("u-of-hex", BOTH, "hashes the hex text of A and B for u, not their bytes", { u: (A, B) => H(asHex(A, B)) }),
    ofSrp("key-of-hex", BOTH, "hashes the hex text of S for K, not its bytes", { K: (S) => H(asHex(S)) }),
    ofSrp("key-is-s", BOTH, "takes S itself as K", { K: (S) => S }),
    ofSrp("m1-of-a-b-s", BOTH, "computes M1 as H(A, B, S)", { M1: ({ A, B, S }) => H(A, B, S) }),
    ofSrp("m1-of-a-b-k", BOTH, "computes M1 as H(A, B, K)", { M1: ({ A, B, K }) => H(A, B, K) }),
    ofSrp("m1-pads-g", BOTH, "pads g in M1's H(N) xor H(g)", {
      M1: ({ hashOfI, s, A, B, K }) => H(PADDED_GROUP_HASH, hashOfI, s, A, B, K),
    }),
    ofSrp("m2-of-s", BOTH, "computes M2 with S in place of K", { M2: ({ A, S }, M1) => H(A, M1, S) }),
  ),

  ofSrp("any-b", CLIENT, "accepts any B, even a multiple of N", unchecked, "SRP-2"),
  ofSrp("any-a", SERVER, "accepts any A, even a multiple of N, which needs no password", unchecked, "SRP-2"),
  ofSrp(
    "any-a-with-empty-s",
    SERVER,
    "accepts any A, and hashes S = 0 as no bytes",
    {
      ...unchecked,
      ...only("S", (value) => (value.some(Boolean) ? value : new Uint8Array())),
    },
    "SRP-2",
  ),
  ofSrp(
    "only-zero-refused",
    BOTH,
    "refuses 0 as A or B, but not N or 2N",
    { inRange: (value) => value !== 0n },
    "SRP-2",
  ),
  ofSrp(
    "oversized-reduced",
    BOTH,
    "refuses multiples of N as A or B, but not other values above N",
    { inRange: (value) => value % N !== 0n },
    "SRP-2",
  ),
  ofSrp("m1-unchecked", SERVER, "gives K and M2 without checking M1", { sameProof: () => true }, "SRP-2"),
  ofSrp(
    "short-m1",
    SERVER,
    "compares only as much of M1 as it is given",
    { sameProof: (sent, right) => right.startsWith(sent) },
    "SRP-2",
  ),
  ofSrp(
    "m1-of-20-bytes",
    SERVER,
    "compares only 20 bytes of M1, the size of SHA-1",
    { sameProof: (sent, right) => sent.startsWith(right.slice(0, 40)) },
    "SRP-2",
  ),
];
